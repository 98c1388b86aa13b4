
// The panel that shows the chosen node.

const ENDS = {
  "searched": "every allowed move was searched",
  "cut-off": "a move reached the upper bound",
  "empty-move": "the mover took the empty move",
  "table": "the table had its value",
  "mate": "mate",
  "draw": "drawn by the rules",
  "stopped": "the search was stopped",
  "all-losing": "every move failed the safety test",
  "mate-distance": "a nearer mate is known",
  "static-margin": "pruned: the static value is far above the bound",
  "null-move": "pruned: even a pass reached the bound",
  "razoring": "pruned: the static value is far below the bound, and the forced game did not lift it",
  "probcut": "pruned: a capture passed the bound by far, at less depth",
  "multi-cut": "pruned: the stored move and another both reach the bound",
  "line-limit": "the line is as long as it may be, so the empty move was taken",
  "unfinished": "the trace does not reach the node's end",
};

const PURPOSES = {
  "root": "the root",
  "move": "an allowed move",
  "scout": "a first look, with no room between the bounds",
  "reduced": "a first look, at less depth",
  "active": "selected as active and not losing",
  "passive": "selected as a best move that does not lose",
  "widening": "searched because no selected move held",
  "safety-test": "a test: does the move lose material?",
  "activity-test": "a test: would a second move in a row win material?",
  "null-move": "a test: is a pass good enough?",
  "singular-test": "a test of the same position: does any other move come near the stored one?",
  "singular": "searched deeper, since no other move came near it",
  "razor-test": "a test of the same position: can the forced game lift it to the bound?",
  "probcut-test": "a test: does the capture pass the bound by far, at less depth?",
  "preliminary": "the forced game after the move, by which the moves are sorted before the search",
};

const M20_PASS = "the mover passes, so that the opponent's best moves can be found and remembered";

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function fill(id, count, tag) {
  const parts = Array.from({ length: count }, () => element(tag));
  byId(id).append(...parts);
  return parts;
}

const squares = fill("board", 64, "div");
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

let isFlipped = false;
/** The node on show, which for a heading is its last whole tree. */
let shown;

function showBoard(node, { men }) {
  men.forEach((man, square) => {
    const cell = squares[square ^ (isFlipped ? 7 : 56)];
    cell.textContent = man && "♚♛♜♝♞♟"["KQRBNP".indexOf(man.toUpperCase())] + "\uFE0E";
    cell.title = squareName(square);
    cell.classList.toggle("dark", (square + (square >> 3)) % 2 === 0);
    cell.classList.toggle("white", isWhite(man));
    cell.classList.toggle("moved", node.coordinates.includes(squareName(square)));
  });
}

function flipBoard() {
  isFlipped = !isFlipped;
  if (shown) showBoard(shown, positionOf(digitsOf(shown)));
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

function showDetail(chosen) {
  const node = (shown = chosen.heading ? bestChild(chosen) : chosen);
  byId("detail").hidden = !node;
  if (!node) return;
  const digits = digitsOf(node);
  const [position, ones] = [positionOf(digits), showFunction(digits, node.level > 0 ? digitsOf(node.parent) : digits)];
  const [mover, search] = [position.white ? "White" : "Black", lineTo(node)[0].parent];
  showBoard(node, position);
  showFormula(node, ones);
  byId("line").textContent = movesTo(node).join(" ") || "The root";
  // The search knows its root's clocks.
  byId("fen").textContent = (node.purpose === "root" && search.fen) || fenOf(position);
  const facts = {
    "Node": `#${node.id}, ${mover} to move`,
    "Why": node.purpose === "null-move" && search.scheme === "m-20" ? M20_PASS : PURPOSES[node.purpose],
    "Game": node.game + (node.depth > 0 ? `, depth ${node.depth}` : ""),
    [`${mover}'s bounds`]: `${valueText(node.alpha)} to ${valueText(node.beta)}`,
    [`${mover}'s value`]: boundedText(node),
    "Empty move": node.emptyMove !== null && valueText(node.emptyMove),
    "Selection": ["active", "passive"].includes(node.children[0]?.purpose) && "recalled from the table, with no tests",
    "Ended": ENDS[node.end],
    "Not searched": node.skipped.map(([san, reason]) => `${san} (${about.reasons[reason]})`).join(", "),
    "Boolean weight": ones.length,
    "Left out": leftOut(node) && `${leftOut(node).toLocaleString("en")} nodes below: view them with --subtree ${node.id}`,
  };
  const known = Object.entries(facts).filter(([, fact]) => fact);
  byId("facts").replaceChildren(...known.flatMap(([name, fact]) => [element("dt", "", name), element("dd", "", fact)]));
}

async function copy(button) {
  const source = byId(button.dataset.copy);
  const mark = (text) => (button.textContent = text);
  // Without leave to use the clipboard, the text is at least selected.
  getSelection().selectAllChildren(source);
  await navigator.clipboard?.writeText(source.textContent).then(() => mark("Copied"), () => mark("Press Ctrl-C"));
  setTimeout(mark, 1500, "Copy");
}
