
// The panel that shows the chosen node.

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function fill(id, count, tag) {
  const parts = Array.from({ length: count }, () => element(tag));
  byId(id).append(...parts);
  return parts;
}

const hexDigits = fill("chessbyte", 64, "span");
const cells = fill("map", 256, "div");
const vertices = drawCube();

function drawCube() {
  const { width, height, places } = about.cube;
  const add = (tag, attributes, parent = byId("cube")) => {
    const part = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    Object.entries(attributes).forEach(([name, value]) => part.setAttribute(name, value));
    return part;
  };
  const edges = (bits) =>
    places.flatMap((from, vertex) => bits.filter((bit) => !(vertex & bit)).map((bit) => `M${from}L${places[vertex | bit]}`)).join("");
  byId("cube").setAttribute("viewBox", `0 0 ${width} ${height}`);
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
  const path = `${hexOf(digitsOf(node))}/${byId("form").value}`;
  byId("command").textContent = `chessbyte function ${path.replace("/", " --form ")}`;
  if (!isServed) return (byId("formula").textContent = `Ones: ${ones.join(", ")}`);
  byId("formula").classList.add("quiet");
  const form = byId("form").value;
  const text = await ask(`form/${path}`).catch((error) => error.message);
  if (node !== shown || form !== byId("form").value) return;
  Object.assign(byId("formula"), { textContent: text, className: "" });
}

const movesTo = (node) => lineTo(node).flatMap((step) => [step.san, ["activity-test", "null-move"].includes(step.purpose) && "(pass)"]).filter(Boolean);

function factOf(text) {
  const fact = element("dd");
  fact.append(...withTerms(text));
  return fact;
}

function showDetail(chosen) {
  const node = (shown = chosen.heading ? bestChild(chosen) : chosen);
  byId("detail").hidden = byId("function").hidden = !node;
  if (!node) return;
  const digits = digitsOf(node);
  const [position, ones] = [positionOf(digits), showFunction(digits, node.level > 0 ? digitsOf(node.parent) : digits)];
  const [mover, search] = [position.white ? "White" : "Black", lineTo(node)[0].parent];
  showStory(node);
  showBoard();
  showOptions(node).catch(showTrouble);
  showFormula(node, ones);
  byId("line").textContent = movesTo(node).join(" ") || "The root";
  // The search knows its root's clocks.
  byId("fen").textContent = (node.purpose === "root" && search.fen) || fenOf(position);
  const facts = {
    "Node": `#${node.id}, ${mover} to move`,
    "Why": about.arrivals[node.purpose],
    "Depth": node.depth > 0 ? `${node.depth} more, and then the forced game` : "none left: this is the forced game",
    "Bounds": `for ${mover}, a lower bound of ${valueText(node.alpha)} and an upper bound of ${valueText(node.beta)}`,
    "Value": node.bound && `for ${mover}, ${boundedText(node)}`,
    "Estimate": node.bound && node.proved !== node.value && valueText(node.value),
    "Empty move": node.emptyMove !== null && valueText(node.emptyMove),
    "Ended": about.endings[node.end] ?? "the trace does not reach the node's end",
    "Skipped": [...new Set(node.skipped)].join(", "),
    "Left out": leftOut(node) && `${leftOut(node).toLocaleString("en")} nodes below: view them with --subtree ${node.id}`,
  };
  const known = Object.entries(facts).filter(([, fact]) => fact);
  byId("facts").replaceChildren(...known.flatMap(([name, fact]) => [explained(element("dt", glossary.has(name.toLowerCase()) ? "term" : "", name), glossary.get(name.toLowerCase())), factOf(fact)]));
}

async function copy(button) {
  const source = byId(button.dataset.copy);
  const mark = (text) => (button.textContent = text);
  // Without leave to use the clipboard, the text is at least selected.
  getSelection().selectAllChildren(source);
  await navigator.clipboard?.writeText(source.textContent).then(() => mark("Copied"), () => mark("Press Ctrl-C"));
  setTimeout(mark, 1500, "Copy");
}
