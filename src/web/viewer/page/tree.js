
// The collapsible tree. Only the rows in view exist in the page.

const ROW_HEIGHT = 24;
const INDENT = 18;
const tree = byId("tree");

/** The rows that open nodes expose, in order. */
let visible = [];
let chosen;

/** A node's children, with the tests last: they are many, and would bury the moves. */
function listed(node) {
  return [...node.children.filter((child) => !isTest(child)), ...node.children.filter(isTest)];
}

function listVisible() {
  visible = [];
  const add = (node) => {
    visible.push(node);
    if (node.open) listed(node).forEach(add);
  };
  searches.forEach(add);
  byId("rows").style.height = `${visible.length * ROW_HEIGHT}px`;
}

function tagsOf(node) {
  const tags = [];
  if (!["root", "move"].includes(node.purpose)) tags.push([isTest(node) ? "test" : node.purpose, node.purpose, about.arrivals[node.purpose]]);
  if (node.parent.game === "forced" && !["preliminary", "null-move"].includes(node.purpose)) tags.push(["forced", "forced", glossary.get("forced game")]);
  if (cutsOff(node)) tags.push(["cut", "cuts off", "It reached the upper bound, so no move after it was needed"]);
  if (!["searched", "cut-off", "empty-move"].includes(node.end)) tags.push(["", node.end, about.endings[node.end] ?? "The trace does not reach its end"]);
  if (leftOut(node) > 0) tags.push(["", "more left out", "This page does not hold the nodes below it"]);
  return tags;
}

const headingTags = ({ instead }) => (instead ? [["cut", `game: ${instead.name}`, "The recorded game has this move instead"]] : []);

function nameOf(node) {
  if (node.heading) return node.played ?? `Search ${node.search}`;
  if (node.purpose !== "root") return node.san || (node.purpose === "null-move" ? "pass" : "again");
  if (node.game === "forced" && node.parent.sortsRootMoves) return node === node.parent.children[0] ? "Sorting the moves" : "Preparing a search";
  if (node.game === "forced") return "Forced game";
  const same = node.parent.children.filter((root) => root.depth === node.depth);
  return `Depth ${node.depth}` + (same.length > 1 ? `, ${node.game === "active" || node.parent.playsRounds ? "round" : "try"} ${same.indexOf(node) + 1}` : "");
}

function searchValue({ value, bound, finished }) {
  if (value === null) return finished ? "" : "unfinished";
  return ({ lower: "≥ ", upper: "≤ " }[bound] ?? "") + valueText(value);
}

function drawRow(node, index) {
  const [tags, principal] = [node.heading ? headingTags(node) : tagsOf(node), isPrincipal(node)];
  const row = element("div", `row ${node.heading ? "search" : ""} ${principal ? "pv" : ""} ${isTest(node) ? "test" : ""}`);
  const toggle = element("span", "toggle", !hasChildren(node) ? "" : node.open ? "▾" : "▸");
  row.append(
    toggle,
    element("span", "move", nameOf(node) + (principal && node.level > 0 ? " ★" : "")),
    element("span", "value", node.heading ? searchValue(node) : moversText(node)),
    ...(node.heading ? [element("span", "quiet", [node.played && `search ${node.search}`, node.scheme].filter(Boolean).join(" · "))] : []),
    ...tags.map(([kind, text, meaning]) => explained(element("span", `tag ${kind}`, text), meaning)),
    explained(element("span", "size", node.size > 1 ? node.size.toLocaleString("en") : ""), "How many positions were entered from here on"),
  );
  Object.assign(row, { id: `row-${index}`, role: "treeitem", ariaLevel: node.level + 2, ariaSelected: node === chosen });
  if (hasChildren(node)) row.ariaExpanded = Boolean(node.open);
  Object.assign(row.style, { top: `${index * ROW_HEIGHT}px`, paddingLeft: `${6 + (node.level + 1) * INDENT}px` });
  row.onclick = (event) =>
    inTurn(async () => {
      const toggles = event.target === toggle || node === chosen;
      await jump(node, toggles ? !node.open : node.open);
      if (node.heading && !toggles) await askAboutTheGame(node);
    });
  return row;
}

function draw() {
  const first = Math.floor(tree.scrollTop / ROW_HEIGHT);
  const inView = visible.slice(first, first + Math.ceil(tree.clientHeight / ROW_HEIGHT) + 1);
  byId("rows").replaceChildren(...inView.map((node, index) => drawRow(node, first + index)));
}

/** Shows a node. The address follows it, but Back does not stop at every step. */
async function choose(node, open = node?.open) {
  if (!node) return;
  await unfold(node);
  if (node.heading && bestChild(node)) await unfold(bestChild(node));
  chosen = Object.assign(node, { open });
  for (let above = node.parent; above; above = above.parent) above.open = true;
  listVisible();
  const index = visible.indexOf(node);
  const [lowest, highest] = [(index + 3) * ROW_HEIGHT - tree.clientHeight, (index - 2) * ROW_HEIGHT];
  tree.scrollTop = Math.min(Math.max(tree.scrollTop, lowest), highest);
  tree.setAttribute("aria-activedescendant", `row-${index}`);
  showReply();
  draw();
  showDetail(node);
  // Browsers refuse changes of address that come as fast as a held key.
  clearTimeout(addressing);
  addressing = setTimeout(keepAddress, 100);
}

let addressing;
const addressOf = (node) => (node.heading ? `#search=${node.search}` : `#node=${node.id}`);
const keepAddress = () => history.replaceState(null, "", addressOf(chosen));

/** As `choose`, and Back returns to the node before. */
async function jump(node, open = node?.open) {
  if (node && chosen && node !== chosen) {
    clearTimeout(addressing);
    keepAddress();
    history.pushState(null, "", addressOf(node));
  }
  await choose(node, open);
}

async function addressed(hash = location.hash) {
  const [, kind, number] = hash.match(/^#(node|search)=(\d{1,15})$/) ?? [];
  return kind === "node" ? nodeWithId(Number(number)) : searches.get(Number(number));
}

const step = (count) => choose(visible[Math.min(Math.max(visible.indexOf(chosen) + count, 0), visible.length - 1)]);

async function chooseBest() {
  await unfold(chosen);
  await jump(bestChild(chosen));
}
