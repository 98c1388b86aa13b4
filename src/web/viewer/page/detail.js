
// The panel that shows the chosen node.

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function fill(id, count, tag) {
  const parts = Array.from({ length: count }, () => element(tag));
  part(id).append(...parts);
  return parts;
}

const hexDigits = fill("chessbyte", 64, "span");
const cells = fill("map", 256, "div");
const vertices = drawCube();

function drawCube() {
  const { width, height, places } = about.cube;
  const add = (tag, attributes, parent = part("cube")) => {
    const part = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    Object.entries(attributes).forEach(([name, value]) => part.setAttribute(name, value));
    return part;
  };
  const edges = (bits) =>
    places.flatMap((from, vertex) => bits.filter((bit) => !(vertex & bit)).map((bit) => `M${from}L${places[vertex | bit]}`)).join("");
  part("cube").setAttribute("viewBox", `0 0 ${width} ${height}`);
  add("path", { class: "far", d: edges([8, 16, 32]) });
  add("path", { d: edges([1, 2, 4]) });
  return places.map(([cx, cy], vertex) => {
    const circle = add("circle", { cx, cy });
    add("title", {}, circle).textContent = vertex;
    return circle;
  });
}

/** Returns the inputs at which the function is one. */
function showFunction(digits, before) {
  const ones = [];
  digits.forEach((digit, square) => {
    hexDigits[square].textContent = digit.toString(16).toUpperCase();
    hexDigits[square].className = digit === before[square] ? "" : "changed";
    for (let bit = 0; bit < 4; bit++) {
      const [now, then, input] = [(digit >> (3 - bit)) & 1, (before[square] >> (3 - bit)) & 1, 4 * square + bit];
      const state = ["", "gained", "lost", "one"][now + 2 * then];
      Object.assign(cells[input], { className: state, title: `${input}: ${squareName(square)}` });
      vertices[input].setAttribute("class", state);
      vertices[input].setAttribute("r", now !== then ? 17 : now ? 10 : 3);
      if (now) ones.push(input);
    }
  });
  return ones;
}

/** Only the server can work out a formula. */
async function showFormula(node, ones) {
  const path = `${hexOf(digitsOf(node))}/${part("form").value}`;
  part("command").textContent = `chessbyte function ${path.replace("/", " --form ")}`;
  if (!isServed) return (part("formula").textContent = `Ones: ${ones.join(", ")}`);
  part("formula").classList.add("quiet");
  const form = part("form").value;
  const text = await ask(`form/${path}`).catch((error) => error.message);
  if (node !== shown || form !== part("form").value) return;
  Object.assign(part("formula"), { textContent: text, className: "" });
}

const movesTo = (node) => lineTo(node).flatMap((step) => [step.san, ["activity-test", "null-move"].includes(step.purpose) && "(pass)"]).filter(Boolean);

function factOf(text) {
  const fact = element("dd");
  fact.append(...withTerms(text));
  return fact;
}

function showDetail(chosen) {
  const node = (shown = chosen?.isSearch ? mainRoot(chosen) : chosen);
  part("detail").hidden = !node && !turnOnShow;
  part("questions").hidden = part("facts").hidden = part("function").hidden = !node;
  if (!node) return showTurnWithoutTree();
  const digits = digitsOf(node);
  const [position, ones] = [positionOf(digits), showFunction(digits, node.level > 0 ? digitsOf(node.parent) : digits)];
  const [mover, { words }] = [position.white ? "White" : "Black", node];
  showStory(node);
  showBoard();
  showOptions(node).catch(showTrouble);
  showFormula(node, ones);
  part("line").textContent = movesTo(node).join(" ") || (turnOnShow?.played && turnOnShow.search === searchOf(node).search ? `Before ${nameOfTurn(turnOnShow)}` : "The root");
  part("fen").textContent = fenOf(position, node.clocks);
  const facts = {
    "Node": `#${node.id}, ${words.turn}`,
    "Why": about.arrivals[node.purpose],
    "Depth": node.depth > 0 ? `${node.depth} more, and then the forced game` : "none left: this is the forced game",
    "Bounds": `for ${mover}, ${words.window}`,
    "Value": words.value && `for ${mover}, ${words.value}`,
    "Estimate": words.estimate,
    "Empty move": words.emptyMove,
    "Ended": about.endings[node.end] ?? "the trace does not reach the node's end",
    "Skipped": words.skipped,
    "Left out": leftOut(node) && `${leftOut(node).toLocaleString("en")} nodes below: view them with --subtree ${node.id}`,
  };
  const known = Object.entries(facts).filter(([, fact]) => fact);
  part("facts").replaceChildren(...known.flatMap(([name, fact]) => [explained(element("dt", glossary.has(name.toLowerCase()) ? "term" : "", name), glossary.get(name.toLowerCase())), factOf(fact)]));
}

async function copy(button) {
  const source = part(button.dataset.copy);
  const mark = (text) => (button.textContent = text);
  // Without leave to use the clipboard, the text is at least selected.
  getSelection().selectAllChildren(source);
  await navigator.clipboard?.writeText(source.textContent).then(() => mark("Copied"), () => mark("Press Ctrl-C"));
  setTimeout(mark, 1500, "Copy");
}
