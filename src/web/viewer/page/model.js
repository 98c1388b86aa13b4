
// The tree. A saved page carries its rows, and a served one asks for them as nodes are opened.

const byId = (id) => document.getElementById(id);
const saved = JSON.parse(byId("data").textContent);
const about = saved.about;
const isServed = !saved.rows;

/** The nodes that the page has, by id. */
const nodes = new Map();
/** A heading for each search, by number, with its trees as children. */
const searches = new Map();

/** Null if there is no such thing. */
async function ask(path, method = "GET") {
  const response = await fetch(path, { method, headers: { "X-Chessbyte": "page" } });
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function addSearch(search) {
  const heading = searches.get(search.search) ?? { heading: true, level: -1, children: [] };
  searches.set(search.search, Object.assign(heading, search));
}

/** Takes in a row, which may bring news of a node that was unfinished. */
function addRow([id, above, [san, coordinates], changes, codes, depth, [alpha, beta, value, emptyMove], size, skipped, worth]) {
  const parent = above < 0 ? nodes.get(id + above) : searches.get(above);
  if (!nodes.has(id)) parent.children.push(nodes.set(id, { id, parent, level: parent.level + 1, children: [] }).get(id));
  Object.assign(nodes.get(id), {
    san, coordinates, changes, depth, alpha, beta, value, emptyMove, size, skipped,
    proved: worth?.[0],
    bound: ["exact", "lower", "upper"][worth?.[1]],
    game: about.games[codes[0]],
    purpose: about.purposes[codes[1]],
    end: about.ends[codes[2]] ?? "unfinished",
  });
}

const ownSize = (node) => (node.heading ? 0 : 1);
const hasChildren = (node) => (isServed ? node.size > ownSize(node) : node.children.length > 0);
/** Changes whenever more of the node has been recorded. */
const progressOf = (node) => `${node.size} ${node.end ?? node.finished}`;
const isStale = (node) => isServed && hasChildren(node) && node.fetched !== progressOf(node);

/** Makes sure that the page has the node's children, as far as they have been recorded. */
async function unfold(node) {
  if (!isStale(node)) return;
  const fetched = progressOf(node);
  (await ask(node.heading ? `roots/${node.search}` : `children/${node.level + 1}/${node.id}`))?.forEach(addRow);
  if (node.heading) node.summary = await ask(`summary/${node.search}`, "POST");
  node.fetched = fetched;
}

async function nodeWithId(id) {
  const line = isServed && !nodes.has(id) && (await ask(`line/${id}`));
  if (searches.has(line?.search)) await unfold(searches.get(line.search));
  for (const step of line ? line.ids.slice(0, -1) : []) if (nodes.has(step)) await unfold(nodes.get(step));
  return nodes.get(id);
}

/** How many nodes lie below one whose children a saved page lacks. */
const leftOut = (node) => (isServed || node.heading || node.children.length > 0 ? 0 : node.size - 1);

const isTest = (node) => node.purpose === "null-move" || node.purpose?.endsWith("-test");
const isFirstLook = (node) => ["scout", "reduced"].includes(node.purpose);
/** Whether its value counts towards its parent's. */
const counts = (node) => hasValue(node) && node.purpose !== "root" && !isTest(node) && (!isFirstLook(node) || node.value >= node.beta);
const cutsOff = (node) => node.parent.end === "cut-off" && counts(node) && -node.value >= node.parent.beta;

/** The child whose value the node took. */
function bestChild(node) {
  if (node.heading) return nodes.get(node.summary?.root) ?? node.children.at(-1);
  const equal = node.children.filter((child) => counts(child) && -child.value === node.value);
  return equal.findLast((child) => node.level === 0 && child.coordinates === node.parent.best) ?? equal.findLast(isWithinBounds) ?? equal[0];
}

function isPrincipal(node) {
  return !node.heading && isWithinBounds(node) && (node.parent.heading || (bestChild(node.parent) === node && isPrincipal(node.parent)));
}

/** The nodes from a tree's root down to this one. */
const lineTo = (node) => (node.heading ? [] : [...lineTo(node.parent), node]);

function applyChanges(digits, changes) {
  for (let at = 0; at < changes.length; at += 3) {
    digits[parseInt(changes.slice(at, at + 2), 16)] = parseInt(changes[at + 2], 16);
  }
  return digits;
}

/** The 64 digits of a node's chessbyte. */
const digitsOf = (node) => lineTo(node).reduce((digits, step) => applyChanges(digits, step.changes), new Uint8Array(64));
const hexOf = (digits) => Array.from(digits, (digit) => digit.toString(16).toUpperCase()).join("");
