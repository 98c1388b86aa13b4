// The search box: a node by its id, its chessbyte, its FEN, or the moves that end its line.

/**
 * @typedef {{ id: number, ply: number, search: number }} FoundNode
 *
 * @typedef {object} Hits
 * @property {string} query
 * @property {number[]} ids
 * @property {number} at The place in `ids` of the hit on show.
 * @property {string} [sought] What the server is to look for.
 * @property {number} [next] The id from which the server has yet to look.
 */

const queryBox = /** @type {HTMLInputElement} */ (part("query"));
/** @type {Hits | undefined} */
let hits;

/** @param {string} query A chessbyte in full, or with powers for its runs. */
function chessbyteIn(query) {
  const hex = query
    .replace(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power.normalize("NFKC")} `)
    .replace(/([0-9a-f])\^\{?(\d{1,2})\}?/gi, (_, digit, run) => digit.repeat(run))
    .replace(/[\s$⟨⟩<>,]/g, "");
  return /^[0-9a-f]{64}$/i.test(hex) ? hex.toUpperCase() : undefined;
}

/** @type {(query: string) => string | undefined} A FEN's men, turn and castling rights, as far as it gives them. */
const fenIn = (query) => query.replace(/\s+/g, " ").match(/(?:[1-8KQRBNP]+\/){7}[1-8KQRBNP]+(?: [wb](?: [KQ-]+)?)?/i)?.[0];

/**
 * The nodes that the page has, whose chessbytes pass a test.
 * @param {(digits: Uint8Array) => boolean} isWanted
 */
function nodesWhere(isWanted) {
  /** @type {TreeNode[]} */
  const found = [];
  /** @type {(node: TreeNode, above: Uint8Array) => void} */
  function visit(node, above) {
    const digits = applyChanges(above.slice(), node.changes);
    if (isWanted(digits)) found.push(node);
    for (const child of node.children) visit(child, digits);
  }
  for (const search of searches.values()) {
    for (const root of search.children) visit(root, new Uint8Array(64));
  }
  return found;
}

/** @param {string} hex */
function withChessbyte(hex) {
  const wanted = Array.from(hex, (digit) => parseInt(digit, 16));
  return nodesWhere((digits) => digits.every((digit, square) => digit === wanted[square]));
}

/** @param {string} fen */
function withFen(fen) {
  const men = menOfFen(fen);
  /** @type {(digit: number, square: number) => boolean} A quick first test, which lets every mark pass. */
  const mayFit = (digit, square) => digit === MARK || MEN[digit] === (men[square] || " ");
  return nodesWhere((digits) => digits.every(mayFit) && fenOf(positionOf(digits), "").startsWith(`${fen} `));
}

/**
 * Among the nodes that the page has, once it has followed the line from the board or the root.
 * @param {string[]} moves
 */
async function endingIn(moves) {
  if (moves.length === 0) return [];
  if (shown) await unfold((await followFromBoardOrRoot(shown, moves)).node);
  const tests = moves.map(fitting);
  /** @type {(branch: Branch, count: number) => boolean} */
  const endsLine = (branch, count) => count === 0 || (!branch.isSearch && tests[count - 1](branch) && endsLine(branch.parent, count - 1));
  return [...nodes.values()].filter((node) => endsLine(node, moves.length));
}

/**
 * The nearest to the root first; of those, the present search's; and then the latest, which was searched deepest.
 * @param {FoundNode[]} found
 */
function inOrder(found) {
  const present = shown && searchOf(shown).search;
  /** @type {(node: FoundNode) => number} */
  const elsewhere = ({ search }) => Number(search !== present);
  return found.sort((a, b) => a.ply - b.ply || elsewhere(a) - elsewhere(b) || b.id - a.id).map(({ id }) => id);
}

/**
 * The hits among the nodes that the page has. A server may have more.
 * @param {string} query
 * @returns {Promise<Hits>}
 */
async function firstHits(query) {
  if (/^#?\d{1,15}$/.test(query)) {
    const node = await nodeWithId(Number(query.replace("#", "")));
    return { query, ids: node ? [node.id] : [], at: -1 };
  }
  const hex = chessbyteIn(query);
  const fen = fenIn(query);
  const moves = movesIn(query);
  const found = hex ? withChessbyte(hex) : fen ? withFen(fen) : await endingIn(moves);
  const ids = inOrder(found.map((node) => ({ id: node.id, ply: node.level, search: searchOf(node).search })));
  const sought = hex ?? fen ?? moves.join(" ");
  return { query, ids, at: -1, sought, next: isServed && sought ? 0 : undefined };
}

/**
 * Has the server look on, until it finds more, or the user types something else.
 * @param {Hits} known
 */
async function lookFurther(known) {
  const count = known.ids.length;
  while (known.next !== undefined && known.ids.length === count && known.query === queryBox.value.trim()) {
    part("found").textContent = `looking from #${known.next}…`;
    const { found, next } = await ask(`find/${encoded(known.sought ?? "")}/${known.next}`);
    known.ids = [...new Set([...known.ids, ...inOrder(found)])];
    known.next = next;
  }
}

/** @param {1 | -1} direction */
async function nextHit(direction) {
  const query = queryBox.value.trim();
  if (query !== hits?.query || hits.ids.length === 0) hits = await firstHits(query);
  if (hits.at + 1 >= hits.ids.length) await lookFurther(hits);
  const count = hits.ids.length;
  if (count === 0) {
    part("found").textContent = query && query === queryBox.value.trim() ? "not found" : "";
    return;
  }
  hits.at = direction < 0 && hits.at <= 0 ? count - 1 : (hits.at + direction) % count;
  await jump(await nodeWithId(hits.ids[hits.at]));
  part("found").textContent = `${hits.at + 1} of ${count.toLocaleString("en")}${hits.next === undefined ? "" : " so far"}`;
}

