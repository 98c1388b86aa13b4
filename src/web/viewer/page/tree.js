// The collapsible tree. Only the rows in view exist in the page.

/** @typedef {{ kind: string, text: string, meaning: string | undefined }} Tag */

const ROW_HEIGHT = 24;
const INDENT = 18;
const tree = part("tree");

/** @type {Branch[]} The rows that open branches expose, in order. */
let visible = [];
/** @type {Branch | undefined} Undefined at a game's move that was not searched. */
let chosen;
/** @type {Search | undefined} The search that was last opened, until the user goes elsewhere. */
let opened;

/** @type {(branch: Branch) => TreeNode[]} The tests come last: they are many, and would bury the moves. */
const listed = ({ children }) => [...children.filter((child) => !isTest(child)), ...children.filter(isTest)];

/** In a game the tree has only the searches of the move on show. */
function listVisible() {
  visible = [];
  /** @param {Branch} branch */
  function add(branch) {
    visible.push(branch);
    if (branch.open) listed(branch).forEach(add);
  }
  for (const search of searches.values()) {
    if (turnOf(search) === turnOnShow || !turnOf(search)) add(search);
  }
  part("rows").style.height = `${visible.length * ROW_HEIGHT}px`;
}

/** @param {TreeNode} node */
function gaveResult(node) {
  const { finished, summary, isFromNoTree } = searchOf(node);
  // A summary has no line where the trace does not tell which tree it was.
  return finished && !isFromNoTree && summary?.root === node.id && summary.line.length > 0;
}

/** @param {TreeNode} node */
function tagsOf(node) {
  /** @type {Tag[]} */
  const tags = [];
  /** @type {(kind: string, text: string, meaning: string | undefined) => unknown} */
  const add = (kind, text, meaning) => tags.push({ kind, text, meaning });
  const { parent, purpose, end } = node;
  if (gaveResult(node)) add("result", "result", "The search's move and main line come from this tree");
  if (!["root", "move"].includes(purpose)) add(isTest(node) ? "test" : purpose, purpose, about.arrivals[purpose]);
  if (!parent.isSearch && parent.game === "forced" && !["preliminary", "null-move"].includes(purpose)) add("forced", "forced", glossary.get("forced game"));
  if (cutsOff(node)) add("cut", "cuts off", "It reached the upper bound, so no move after it was needed");
  if (!["searched", "cut-off", "empty-move"].includes(end)) add("", end, about.endings[end] ?? "The trace does not reach its end");
  if (leftOut(node) > 0) add("", "more left out", "This page does not hold the nodes below it");
  return tags;
}

/** @param {TreeNode} node */
function nameOfNode(node) {
  if (node.purpose !== "root") return node.san || (node.purpose === "null-move" ? "pass" : "again");
  const search = searchOf(node);
  if (node.game === "forced" && search.sortsRootMoves) return node === search.children[0] ? "Sorting the moves" : "Preparing a search";
  if (node.game === "forced") return "Forced game";
  const same = search.children.filter((root) => root.depth === node.depth);
  const kind = node.game === "active" || search.playsRounds ? "round" : "try";
  return same.length > 1 ? `Depth ${node.depth}, ${kind} ${same.indexOf(node) + 1}` : `Depth ${node.depth}`;
}

/** @param {Search} search */
function cellsOfSearch({ search, played, value, finished, scheme }) {
  return [
    element("span", "move", played ?? `Search ${search}`),
    element("span", "value", finished ? (value?.figures ?? "") : "unfinished"),
    element("span", "quiet", [played && `search ${search}`, scheme].filter(Boolean).join(" · ")),
  ];
}

/** @param {TreeNode} node */
function cellsOfNode(node) {
  const star = node.level > 0 && isOnMainLine(node) ? " ★" : "";
  return [
    element("span", "move", nameOfNode(node) + star),
    element("span", "value", node.words.figures),
    ...tagsOf(node).map(({ kind, text, meaning }) => explained(element("span", `tag ${kind}`, text), meaning)),
  ];
}

/**
 * @param {Branch} branch
 * @param {number} index
 */
function drawRow(branch, index) {
  const row = element("div", "row");
  row.classList.toggle("search", Boolean(branch.isSearch));
  row.classList.toggle("pv", !branch.isSearch && isOnMainLine(branch));
  row.classList.toggle("test", !branch.isSearch && isTest(branch));
  const toggle = element("span", "toggle", !hasChildren(branch) ? "" : branch.open ? "▾" : "▸");
  const size = element("span", "size", branch.size > 1 ? branch.size.toLocaleString("en") : "");
  row.append(toggle, ...(branch.isSearch ? cellsOfSearch(branch) : cellsOfNode(branch)), explained(size, "How many positions were entered from here on"));
  Object.assign(row, { id: `row-${index}`, role: "treeitem", ariaLevel: branch.level + 2, ariaSelected: branch === chosen });
  if (hasChildren(branch)) row.ariaExpanded = Boolean(branch.open);
  Object.assign(row.style, { top: `${index * ROW_HEIGHT}px`, paddingLeft: `${6 + (branch.level + 1) * INDENT}px` });
  row.onclick = (/** @type {Event} */ event) => {
    const toggles = event.target === toggle || branch === chosen;
    inTurn(() => jump(branch, toggles ? !branch.open : branch.open));
  };
  return row;
}

function drawTree() {
  const first = Math.floor(tree.scrollTop / ROW_HEIGHT);
  const inView = visible.slice(first, first + Math.ceil(tree.clientHeight / ROW_HEIGHT) + 1);
  part("rows").replaceChildren(...inView.map((branch, index) => drawRow(branch, first + index)));
  tree.setAttribute("aria-activedescendant", chosen ? `row-${visible.indexOf(chosen)}` : "");
}

/**
 * Shows a branch. The address follows it, but Back does not stop at every step.
 * @param {Branch | undefined} branch
 */
async function choose(branch, open = branch?.open) {
  if (!branch) return;
  await unfold(branch);
  const node = branch.isSearch ? mainRoot(branch) : branch;
  if (node) await unfold(node);
  branch.open = open;
  for (const step of lineTo(branch)) step.parent.open = true;
  const isAnother = branch !== chosen;
  show(branch, turnOf(searchOf(branch)));
  if (isAnother) scrollToRow(visible.indexOf(branch));
}

/** @param {number} index */
function scrollToRow(index) {
  const lowest = (index + 3) * ROW_HEIGHT - tree.clientHeight;
  const highest = (index - 2) * ROW_HEIGHT;
  tree.scrollTop = Math.min(Math.max(tree.scrollTop, lowest), highest);
  drawTree();
}

/**
 * Puts a branch, a game's move or both on show, with no answer.
 * @param {Branch | undefined} branch
 * @param {Turn | undefined} turn
 */
function show(branch, turn) {
  chosen = branch;
  turnOnShow = turn;
  opened = undefined;
  drawLists();
  showDetail(branch);
  showAnswer();
  keepAddressSoon();
}

function drawLists() {
  drawGames();
  listVisible();
  drawTree();
}

/**
 * As `choose`, and Back returns to what was on show before.
 * @param {Branch | undefined} branch
 */
async function jump(branch, open = branch?.open) {
  if (branch && branch !== chosen) leaveAddress();
  await choose(branch, open);
}

/** @param {number} rows */
function step(rows) {
  const index = (chosen ? visible.indexOf(chosen) : 0) + rows;
  return choose(visible[Math.min(Math.max(index, 0), visible.length - 1)]);
}

