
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
  "unfinished": "the trace ends before the node does",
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
};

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

const squareName = (square) => "abcdefgh"[square % 8] + (1 + (square >> 3));
const isCorner = (square) => [0, 7, 56, 63].includes(square);
const marksTurn = (digit, square) => digit === 13 && !isCorner(square) && ![2, 5].includes(square >> 3);

function showBoard(node, digits) {
  digits.forEach((digit, square) => {
    // A mark in a corner is a rook that may castle.
    const man = digit === 13 && isCorner(square) ? (square < 8 ? 3 : 9) : digit;
    const cell = squares[square ^ 56];
    cell.textContent = man >= 1 && man <= 12 ? "♚♛♜♝♞♟"[(man - 1) % 6] + "\uFE0E" : "";
    cell.title = squareName(square);
    cell.classList.toggle("dark", (square + (square >> 3)) % 2 === 0);
    cell.classList.toggle("white", man <= 6);
    cell.classList.toggle("moved", node.coordinates.includes(squareName(square)));
  });
}

/** Returns the function's weight. */
function showFunction(digits, before) {
  let weight = 0;
  digits.forEach((digit, square) => {
    hexDigits[square].textContent = digit.toString(16).toUpperCase();
    hexDigits[square].className = digit === before[square] ? "" : "changed";
    for (let bit = 0; bit < 4; bit++) {
      const [now, then, input] = [(digit >> (3 - bit)) & 1, (before[square] >> (3 - bit)) & 1, 4 * square + bit];
      const state = ["", "gained", "lost", "one"][now + 2 * then];
      Object.assign(cells[input], { className: state, title: `${input}: ${squareName(square)}` });
      vertices[input].setAttribute("class", state);
      vertices[input].setAttribute("r", now !== then ? 17 : now ? 10 : 3);
      weight += now;
    }
  });
  return weight;
}

function showDetail(chosen) {
  const node = chosen.heading ? bestChild(chosen) : chosen;
  const digits = digitsOf(node);
  const weight = showFunction(digits, node.level > 0 ? digitsOf(node.parent) : digits);
  const mover = digits.some(marksTurn) ? "Black" : "White";
  const passes = (step) => ["activity-test", "null-move"].includes(step.purpose);
  const line = lineTo(node).flatMap((step) => [step.san, passes(step) ? "(pass)" : ""]).filter(Boolean);
  const bound = !node.value || isExact(node) ? "" : node.value.number <= node.alpha.number ? ": too low to matter" : ": enough to refute";
  showBoard(node, digits);
  byId("line").textContent = line.join(" ") || "The root";
  const facts = {
    "Node": `#${node.id}, ${mover} to move`,
    "Why": PURPOSES[node.purpose],
    "Game": node.game + (node.depth > 0 ? `, depth ${node.depth}` : ""),
    [`${mover}'s bounds`]: `${node.alpha.text} to ${node.beta.text}`,
    [`${mover}'s value`]: node.value && node.value.text + bound,
    "Empty move": node.emptyMove?.text,
    "Selection": ["active", "passive"].includes(node.children[0]?.purpose) && "recalled from the table, with no tests",
    "Ended": ENDS[node.end],
    "Not searched": node.skipped,
    "Boolean weight": weight,
    "Left out": node.leftOut && `${node.leftOut.toLocaleString("en")} nodes below: view them with --subtree ${node.id}`,
  };
  const known = Object.entries(facts).filter(([, fact]) => fact);
  byId("facts").replaceChildren(...known.flatMap(([name, fact]) => [element("dt", "", name), element("dd", "", fact)]));
}
