// The tree. A saved page carries its nodes, and a served one asks for them as they are opened.

/**
 * @typedef {object} TreeNode A position that a search entered. `nodes.rs` says what each text is.
 * @property {undefined} [isSearch]
 * @property {number} id
 * @property {number} level
 * @property {Branch} parent
 * @property {TreeNode[]} children
 * @property {boolean} [open]
 * @property {string} [fetched] How far it had come when its children were last asked for.
 * @property {number} size
 * @property {number} depth
 * @property {string} game
 * @property {string} purpose
 * @property {string} end
 * @property {string | undefined} bound
 * @property {boolean} counts Whether its value counts towards its parent's.
 * @property {number} beta
 * @property {number | null} value Packed, to be compared but never shown.
 * @property {string} san
 * @property {string} coordinates
 * @property {string} changes
 * @property {string} clocks
 * @property {Record<"turn" | "figures" | "value" | "window" | "estimate" | "emptyMove" | "skipped", string>} words
 *
 * @typedef {{ text: string, root: number, line: { id: number | null, name: string, move: string }[] }} Summary
 *
 * @typedef {object} SearchHeading See `heading.rs`.
 * @property {number} search
 * @property {number} size
 * @property {boolean} finished
 * @property {string | null} scheme
 * @property {boolean} playsRounds
 * @property {boolean} sortsRootMoves
 * @property {boolean} isFromNoTree
 * @property {string | null} best
 * @property {string | null} played
 * @property {{ figures: string, words: string, least: number | null, most: number | null } | null} value
 * @property {Summary | null} [summary]
 *
 * @typedef {object} SearchBranch
 * @property {true} isSearch
 * @property {number} level
 * @property {TreeNode[]} children The roots of its trees.
 * @property {boolean} [open]
 * @property {string} [fetched]
 * @property {boolean} [isWorkedOut] Whether its summary has all that further search can add.
 *
 * @typedef {SearchHeading & SearchBranch} Search
 * @typedef {Search | TreeNode} Branch
 * @typedef {[number, number, number, number, number[], number, number, number | null, number[]]} PageNode
 * @typedef {{ phrases: string[], nodes: PageNode[] }} PageNodes
 * @typedef {{ searches: SearchHeading[], sheets: ScoreSheet[], notes: string[] }} SearchList
 */

const pageData = JSON.parse(part("data").textContent ?? "");
const about = pageData.about;
/** @type {(SearchList & { nodes: PageNodes, answers: { first: number, packed: string }[] }) | null} */
const saved = pageData.saved;
const isServed = !saved;

/** @type {Map<number, TreeNode>} The nodes that the page has, by id. */
const nodes = new Map();
/** @type {Map<number, Search>} By number. */
const searches = new Map();

/**
 * The server's answer, or null if there is no such thing.
 * @param {string} path
 * @returns {Promise<any>}
 */
async function ask(path, method = "GET") {
  const response = await fetch(path, { method, headers: { "X-Chessbyte": "page" } });
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/**
 * Typed text as a part of a path.
 * @param {string} text
 */
function encoded(text) {
  const bytes = new TextEncoder().encode(text.slice(0, 2000));
  return btoa(String.fromCharCode(...bytes)).replaceAll("+", "-").replaceAll("/", "_");
}

/** @param {SearchHeading} heading */
function addSearch(heading) {
  const search = searches.get(heading.search) ?? { ...heading, isSearch: true, level: -1, children: [] };
  searches.set(heading.search, Object.assign(search, heading));
}

/**
 * Takes in nodes, which may bring news of some that were unfinished.
 * @param {PageNodes} more
 */
function addNodes(more) {
  for (const [id, above, size, depth, codes, counts, beta, value, phrases] of more.nodes) {
    const parent = above < 0 ? nodes.get(id + above) : searches.get(above);
    if (!parent) continue;
    const [san, coordinates, changes, clocks, turn, figures, inWords, window, estimate, emptyMove, skipped] = phrases.map((place) => more.phrases[place]);
    const known = nodes.get(id);
    /** @type {TreeNode} */
    const node = {
      id, parent, size, depth, beta, value, san, coordinates, changes, clocks,
      level: parent.level + 1,
      children: known?.children ?? [],
      counts: Boolean(counts),
      game: about.games[codes[0]],
      purpose: about.purposes[codes[1]],
      end: about.ends[codes[2]] ?? "unfinished",
      bound: ["exact", "lower", "upper"][codes[3]],
      words: { turn, figures, value: inWords, window, estimate, emptyMove, skipped },
    };
    if (known) {
      Object.assign(known, node);
    } else {
      nodes.set(id, node);
      parent.children.push(node);
    }
  }
}

/** @type {(branch: Branch) => boolean} */
const hasChildren = (branch) => (isServed ? branch.size > (branch.isSearch ? 0 : 1) : branch.children.length > 0);

/**
 * Makes sure that the page has a branch's children, as far as they have been recorded.
 * @param {Branch} branch
 */
async function unfold(branch) {
  const progress = `${branch.size} ${branch.isSearch ? branch.finished : branch.end}`;
  if (!isServed || !hasChildren(branch) || branch.fetched === progress) return;
  if (branch.isSearch) {
    // Asked for first, the summary names no root that the page will lack.
    branch.summary = await ask(`summary/${branch.search}/at-once`, "POST");
    branch.isWorkedOut = false;
    addNodes(await ask(`roots/${branch.search}`));
  } else {
    addNodes(await ask(`children/${branch.level + 1}/${branch.id}`));
  }
  branch.fetched = progress;
}

/** @param {number} id */
async function nodeWithId(id) {
  if (!isServed || nodes.has(id)) return nodes.get(id);
  /** @type {{ search: number, ids: number[] } | null} */
  const path = await ask(`line/${id}`);
  const search = path && searches.get(path.search);
  if (!search) return undefined;
  await unfold(search);
  for (const step of path.ids.slice(0, -1)) {
    const node = nodes.get(step);
    if (node) await unfold(node);
  }
  return nodes.get(id);
}

/** @type {(branch: Branch) => TreeNode[]} The nodes from a tree's root down to this one. */
const lineTo = (branch) => (branch.isSearch ? [] : [...lineTo(branch.parent), branch]);

/** @type {(branch: Branch) => Search} */
const searchOf = (branch) => (branch.isSearch ? branch : searchOf(branch.parent));

/** @type {(node: TreeNode) => number} How many nodes lie below one whose children a saved page lacks. */
const leftOut = (node) => (isServed || node.children.length > 0 ? 0 : node.size - 1);

/** @type {(node: TreeNode) => boolean} */
const isTest = (node) => node.purpose === "null-move" || node.purpose.endsWith("-test");

/** @type {(node: TreeNode) => boolean} */
const cutsOff = ({ parent, counts, value }) => !parent.isSearch && parent.end === "cut-off" && counts && -Number(value) >= parent.beta;

/**
 * The root of the tree that gave a search's result. A page that lacks it has only its last tree to offer.
 * @type {(search: Search) => TreeNode | undefined}
 */
const mainRoot = (search) => nodes.get(search.summary?.root ?? -1) ?? search.children.at(-1);

/** @type {(search: Search) => (number | null)[]} The nodes of the main line, from its root on. */
const mainLineOf = ({ summary }) => (summary ? [summary.root, ...summary.line.map(({ id }) => id)] : []);

/** @type {(node: TreeNode) => boolean} */
const isOnMainLine = (node) => mainLineOf(searchOf(node)).includes(node.id);

/**
 * The next node of the main line. Off that line it is the child whose value the node took, unless
 * no move rose above the lower bound.
 * @param {TreeNode} node
 */
async function onwardFrom(node) {
  const line = mainLineOf(searchOf(node));
  if (line.includes(node.id)) {
    const next = line[line.indexOf(node.id) + 1];
    return typeof next === "number" ? nodeWithId(next) : undefined;
  }
  await unfold(node);
  return bestChild(node);
}

/** @param {TreeNode} node */
function bestChild(node) {
  const equal = node.children.filter((child) => child.counts && child.bound !== "lower" && -Number(child.value) === node.value);
  return equal.findLast((child) => child.bound === "exact") ?? equal.at(0);
}

/**
 * @param {Uint8Array} digits
 * @param {string} changes
 */
function applyChanges(digits, changes) {
  for (let at = 0; at < changes.length; at += 3) {
    digits[parseInt(changes.slice(at, at + 2), 16)] = parseInt(changes[at + 2], 16);
  }
  return digits;
}

/** @type {(node: TreeNode) => Uint8Array} The 64 digits of a node's chessbyte. */
const digitsOf = (node) => lineTo(node).reduce((digits, step) => applyChanges(digits, step.changes), /** @type {Uint8Array} */ (new Uint8Array(64)));

/** @type {(digits: Uint8Array) => string} */
const hexOf = (digits) => Array.from(digits, (digit) => digit.toString(16).toUpperCase()).join("");

