// "Why not this move?" The engine words every answer: a server on request, a saved page beforehand.

/**
 * @typedef {object} TreeNode
 * @property {number} id
 * @property {number} level
 * @property {TreeNode} parent
 * @property {TreeNode[]} children
 * @property {string} coordinates
 * @property {string} purpose
 * @property {"exact" | "lower" | "upper" | undefined} bound
 * @property {boolean} [heading]
 *
 * @typedef {{ text: string, line?: string[] }} Reply
 * @typedef {{ san: string, coordinates: string, reply?: Reply }} Choice
 * @typedef {Record<number, (Reply & { moves: string })[]>} Parcel
 */

/** @type {Map<number, Promise<Parcel>>} By the first node's id. */
const parcels = new Map();

/** @type {(packed: string) => Promise<Parcel>} */
function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/**
 * A node's legal moves. Undefined if a saved page does not hold what lies below it.
 * @param {TreeNode} node
 * @returns {Promise<Choice[] | undefined>}
 */
async function optionsAt(node) {
  if (isServed) {
    /** @type {[string, string][] | null} */
    const moves = await ask(`moves/${hexOf(digitsOf(node))}`);
    return moves?.map(([san, coordinates]) => ({ san, coordinates }));
  }
  /** @type {[number, string][]} */
  const all = saved.answers;
  const found = all.findLast(([first]) => first <= node.id);
  if (!found) return undefined;
  const parcel = parcels.get(found[0]) ?? unpack(found[1]);
  parcels.set(found[0], parcel);
  return (await parcel)[node.id]?.flatMap(({ text, line, moves }) =>
    Array.from(moves.matchAll(/(\S+) (\S+)/g), ([, san, coordinates]) => ({
      san,
      coordinates,
      reply: { text: text.replaceAll("@", san), line },
    })),
  );
}

/** @type {(line: string) => string[]} A typed line, less its move numbers. */
const movesIn = (line) => line.replace(/\d+\s*[.…]+/g, " ").split(/[\s,]+/).filter(Boolean);

/**
 * The options that a typed move may mean. It may say more or less of where the man stands than is usual.
 * @param {Choice[]} options
 * @param {string} text
 */
function meaningsOf(options, text) {
  /** @type {(move: string) => string} */
  const bare = (move) => move.replace(/[+#!?x=:-]/g, "").replace(/^[Oo0]+$/, (castling) => "O".repeat(castling.length));
  const [, role, file, rank, to, promotion] = bare(text).match(/^([KQRBN]?)([a-h]?)([1-8]?)([a-h][1-8])([QRBNqrbn]?)$/) ?? [];
  const pattern = new RegExp(`^${file || "."}${rank || "."}${to}${promotion?.toLowerCase()}`);
  /** @type {(san: string) => boolean} */
  const hasRole = (san) => (role ? san[0] === role : Boolean(file && rank) || /^[a-h]/.test(san));
  const same = options.filter(({ san }) => bare(san) === bare(text));
  return same.length > 0 ? same : options.filter(({ san, coordinates }) => hasRole(san) && pattern.test(coordinates));
}

/**
 * Goes down a line as far as it was searched. `last` is the last move that was read, and where.
 * @param {TreeNode} root
 * @param {string} line
 */
async function follow(root, line) {
  let [node, last] = [root, { node: root, text: "", meanings: /** @type {Choice[] | undefined} */ ([]) }];
  for (const text of movesIn(line)) {
    await unfold(node);
    const options = await optionsAt(node);
    const meanings = options && meaningsOf(options, text);
    last = { node, text, meanings };
    const child = node.children.findLast((it) => counts(it) && meanings?.length === 1 && it.coordinates === meanings[0].coordinates);
    if (!child) return last;
    node = child;
  }
  await unfold(node);
  return last;
}

/** @param {Reply} [reply] Without one, the last answer goes. */
function showReply(reply) {
  const points = reply?.text.split("\n") ?? [];
  part("answer").replaceChildren(...points.map(() => element("p")));
  points.forEach((point, index) => part("answer").children[index].append(...withTerms(`${point} `)));
  showLine(reply?.line ?? []);
}

/**
 * @param {TreeNode} node
 * @param {Choice} option
 */
async function askAbout(node, { san, coordinates, reply }) {
  await jump(node, true);
  showReply({ text: `Looking into ${san}…` });
  const { text, line } = reply ?? (await ask(`why/${coordinates}/${node.id}`, "POST"));
  showReply({ text, line: line?.length ? line : [coordinates] });
  part("answer").scrollIntoView({ block: "nearest" });
}

const NOT_HELD = "lies below what this page holds. See it with: chessbyte trace serve";

/**
 * @param {TreeNode} root
 * @param {string} line
 */
async function whyNot(root, line) {
  const { node, text, meanings } = await follow(root, line);
  if (meanings?.length === 1) return askAbout(node, meanings[0]);
  if (!text) return showReply({ text: "Type a move, or pick one from the list." });
  await jump(node, true);
  const choices = meanings?.map(({ coordinates }) => coordinates).join(" or ");
  showReply({ text: `${text} ${!meanings ? NOT_HELD : choices ? `may be ${choices}.` : "is not a legal move here."}` });
}

/**
 * Offers each legal move of the node on show as a question.
 * @param {TreeNode} node
 */
async function showOptions(node) {
  const options = await optionsAt(node);
  if (node !== shown) return;
  const searched = new Set(node.children.filter(counts).map((child) => child.coordinates));
  const buttons = (options ?? [])
    .sort((a, b) => a.san.localeCompare(b.san))
    .map((it) => button(it.san, () => inTurn(() => askAbout(node, it)), searched.has(it.coordinates) ? "searched" : ""));
  part("options").replaceChildren(...(options ? buttons : [`The rest ${NOT_HELD}`]));
}

