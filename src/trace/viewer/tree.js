
// The collapsible tree, the keyboard and the search box. Only the rows in view exist in the page.

const ROW_HEIGHT = 24;
const INDENT = 18;
const tree = byId("tree");

/** The rows that open nodes expose, in order. */
let visible = [];
let chosen;
let hits = { query: null, nodes: [], at: -1 };

const isTest = (node) => ["safety-test", "activity-test", "null-move"].includes(node.purpose);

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

/** The value for the side that made the move, as a reader of a list of moves expects. */
function moversValue(node) {
  if (!node.value) return "";
  // After an activity test's pass, the side to move is the one that made the move.
  const own = node.purpose === "root" || node.purpose === "activity-test";
  return own ? node.value.text : node.value.opposite;
}

function tagsOf(node) {
  const tags = [];
  if (isTest(node)) tags.push(["test", node.purpose]);
  else if (!["root", "move"].includes(node.purpose)) tags.push([node.purpose, node.purpose]);
  if (node.parent.game === "forced") tags.push(["forced", "forced"]);
  if (cutsOff(node)) tags.push(["cut", "cuts off"]);
  if (!["searched", "cut-off", "empty-move"].includes(node.end)) tags.push(["", node.end]);
  if (node.leftOut > 0) tags.push(["", "more left out"]);
  return tags;
}

function nameOf(node) {
  if (node.heading) return `Search ${node.search}`;
  if (node.purpose !== "root") return node.san || "pass";
  if (node.game === "forced") return "Forced game";
  const same = node.parent.children.filter((root) => root.depth === node.depth);
  return `Depth ${node.depth}` + (same.length > 1 ? `, ${node.game === "active" ? "round" : "try"} ${same.indexOf(node) + 1}` : "");
}

function drawRow(node, index) {
  const tags = node.heading ? [] : tagsOf(node);
  const row = element("div", `row ${node.heading ? "search" : ""} ${node.principal ? "pv" : ""} ${isTest(node) ? "test" : ""}`);
  const toggle = element("span", "toggle", node.children.length === 0 ? "" : node.open ? "▾" : "▸");
  row.append(
    toggle,
    element("span", "move", nameOf(node) + (node.principal && node.level > 0 ? " ★" : "")),
    node.heading ? element("span", "quiet", [node.scheme, node.fen].filter(Boolean).join(" · ")) : element("span", "value", moversValue(node)),
    ...tags.map(([kind, text]) => element("span", `tag ${kind}`, text)),
    element("span", "size", node.size > 1 ? node.size.toLocaleString("en") : ""),
  );
  Object.assign(row, { id: `row-${index}`, role: "treeitem", ariaLevel: node.level + 2, ariaSelected: node === chosen });
  if (node.children.length > 0) row.ariaExpanded = Boolean(node.open);
  Object.assign(row.style, { top: `${index * ROW_HEIGHT}px`, paddingLeft: `${6 + (node.level + 1) * INDENT}px` });
  row.onclick = (event) => choose(node, event.target === toggle || node === chosen ? !node.open : node.open);
  return row;
}

function draw() {
  const first = Math.floor(tree.scrollTop / ROW_HEIGHT);
  const inView = visible.slice(first, first + Math.ceil(tree.clientHeight / ROW_HEIGHT) + 1);
  byId("rows").replaceChildren(...inView.map((node, index) => drawRow(node, first + index)));
}

function choose(node, open = node?.open) {
  if (!node) return;
  chosen = Object.assign(node, { open });
  for (let above = node.parent; above; above = above.parent) above.open = true;
  listVisible();
  const index = visible.indexOf(node);
  const [lowest, highest] = [(index + 3) * ROW_HEIGHT - tree.clientHeight, (index - 2) * ROW_HEIGHT];
  tree.scrollTop = Math.min(Math.max(tree.scrollTop, lowest), highest);
  tree.setAttribute("aria-activedescendant", `row-${index}`);
  draw();
  showDetail(node);
}

function step(count) {
  choose(visible[Math.min(Math.max(visible.indexOf(chosen) + count, 0), visible.length - 1)]);
}

function nextHit(direction) {
  const query = byId("query").value.trim();
  if (query !== hits.query) {
    // The nearest to the root first, and of those the latest, which was searched deepest.
    hits = { query, nodes: find(query).sort((a, b) => a.level - b.level || b.id - a.id), at: direction > 0 ? -1 : 0 };
  }
  const count = hits.nodes.length;
  hits.at = count > 0 ? (hits.at + direction + count) % count : -1;
  byId("found").textContent = count > 0 ? `${hits.at + 1} of ${count.toLocaleString("en")}` : query && "not found";
  choose(hits.nodes[hits.at]);
}

function switchTheme() {
  const root = document.documentElement.dataset;
  const dark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = dark ? "light" : "dark";
}

const pageOfRows = () => Math.floor(tree.clientHeight / ROW_HEIGHT);
const KEYS = {
  "ArrowDown": () => step(1),
  "ArrowUp": () => step(-1),
  "PageDown": () => step(pageOfRows()),
  "PageUp": () => step(-pageOfRows()),
  "Home": () => step(-visible.length),
  "End": () => step(visible.length),
  "ArrowRight": () => (chosen.open ? choose(listed(chosen)[0]) : choose(chosen, chosen.children.length > 0)),
  "ArrowLeft": () => (chosen.open && chosen.children.length > 0 ? choose(chosen, false) : choose(chosen.parent)),
  "Enter": () => choose(chosen, !chosen.open),
  "b": () => choose(bestChild(chosen)),
  "n": () => nextHit(1),
  "N": () => nextHit(-1),
  "t": switchTheme,
  "/": () => byId("query").select(),
};

document.onkeydown = (event) => {
  if (event.key === "Escape") return tree.focus();
  const typing = event.target === byId("query") || (event.target === byId("theme") && event.key === "Enter");
  if (typing || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
};
byId("find").onsubmit = (event) => {
  event.preventDefault();
  nextHit(1);
  if (hits.at >= 0) tree.focus();
};
byId("theme").onclick = switchTheme;
tree.onscroll = window.onresize = draw;

document.title = `${about.name} · chessbyte trace`;
byId("name").textContent = about.name;
byId("summary").textContent = `${nodes.length.toLocaleString("en")} nodes in ${searches.length} ${searches.length === 1 ? "search" : "searches"}`;
byId("notes").append(...about.notes.map((note) => element("p", "", note)));
choose(bestChild(searches.at(-1)), true);
choose(bestChild(chosen));
tree.focus();
