// "Why not this move?" The engine words every answer: a server on request, a saved page beforehand.

/**
 * @typedef {{ text: string, line?: string[], searchedAt?: number }} PageAnswer See `answers.rs`.
 * @typedef {{ san: string, coordinates: string, answer?: PageAnswer }} NamedMove A saved page has the answer with it.
 * @typedef {Record<number, (PageAnswer & { moves: string })[]>} Parcel
 * @typedef {{ meant?: NamedMove, fault?: string }} MoveReading
 */

const NOT_HELD = "lies below what this page holds. See it with: chessbyte trace serve";

/** @type {NamedMove | undefined} The move whose answer is on show. */
let asked;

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
 * @returns {Promise<NamedMove[] | undefined>}
 */
async function optionsAt(node) {
  if (!saved) return (await ask(`moves/${hexOf(digitsOf(node))}`)) ?? undefined;
  const found = saved.answers.findLast(({ first }) => first <= node.id);
  if (!found) return undefined;
  const parcel = parcels.get(found.first) ?? unpack(found.packed);
  parcels.set(found.first, parcel);
  return (await parcel)[node.id]?.flatMap(({ moves, ...shared }) =>
    Array.from(moves.matchAll(/(\S+) (\S+)/g), ([, san, coordinates]) => ({
      san,
      coordinates,
      answer: { ...shared, text: shared.text.replaceAll("@", san) },
    })),
  );
}

/** @type {(line: string) => string[]} A typed line, less its move numbers. */
const movesIn = (line) => line.replace(/(?<![a-h])\d+\s*[.…]+/g, " ").split(/[\s,]+/).filter(Boolean);

/**
 * A test of whether a typed move may mean a given one. This is for a saved page, which lacks the
 * engine's own reader.
 * @param {string} text
 * @returns {(move: NamedMove) => boolean}
 */
function fitting(text) {
  /** @type {(move: string) => string} */
  const bare = (move) => move.replace(/[+#!?x×=:-]/g, "").replace(/^[Oo0]+$/, (castling) => "O".repeat(castling.length));
  const typed = bare(text)
    .replace(/[♔-♟]/g, (figurine) => "KQRBNP"[(figurine.charCodeAt(0) - "♔".charCodeAt(0)) % 6])
    .replace(/^[A-H][1-8][A-H][1-8]/, (coordinates) => coordinates.toLowerCase())
    // A small b is a file, never a bishop.
    .replace(/^[kqrnp]/, (role) => role.toUpperCase());
  const parts = typed.match(/^([KQRBNP]?)([a-h]?)([1-8]?)([a-h][1-8])([QRBNqrbn]?)$/);
  if (!parts) return ({ san }) => bare(san) === typed;
  const [, letter, file, rank, to, promotion] = parts;
  const role = letter || (file && rank ? "" : "P");
  // A pawn that names no file steps straight.
  const pattern = new RegExp(`^${file || (role === "P" ? to[0] : ".")}${rank || "."}${to}${promotion.toLowerCase()}`);
  return ({ san, coordinates }) => pattern.test(coordinates) && (!role || role === (/^[a-h]/.test(san) ? "P" : san[0]));
}

/**
 * @param {TreeNode} node
 * @param {string} text
 * @returns {Promise<MoveReading>}
 */
async function readMove(node, text) {
  if (isServed) return ask(`read/${hexOf(digitsOf(node))}/${encoded(text)}`);
  const meanings = (await optionsAt(node))?.filter(fitting(text));
  if (!meanings) return { fault: `${text} ${NOT_HELD}` };
  if (meanings.length === 0) return { fault: `${text} is not a legal move here.` };
  if (meanings.length > 1) return { fault: `${text} may be ${meanings.map(({ san }) => san).join(" or ")}.` };
  return { meant: meanings[0] };
}

/** @type {(node: TreeNode, move: NamedMove) => Promise<PageAnswer>} What the trace alone says of a move. */
const answerAtOnce = async (node, move) => move.answer ?? ask(`why/${move.coordinates}/${node.id}/at-once`, "POST");

/**
 * The node at which a move was searched. That may be in another tree of the same search.
 * @param {TreeNode} node
 * @param {NamedMove} move
 * @returns {Promise<TreeNode | undefined>}
 */
async function searchOfMove(node, move) {
  await unfold(node);
  const child = node.children.findLast(({ counts, coordinates }) => counts && coordinates === move.coordinates);
  if (child || node.level > 0) return child;
  const otherRoot = nodes.get((await answerAtOnce(node, move)).searchedAt ?? -1);
  return otherRoot && searchOfMove(otherRoot, move);
}

/**
 * Goes down a line as far as it was searched. Gives the last move that was read, and where.
 * @param {TreeNode} from
 * @param {string[]} moves One at least.
 * @returns {Promise<MoveReading & { node: TreeNode, plies: number }>}
 */
async function follow(from, moves) {
  let node = from;
  for (let plies = 0; ; plies++) {
    const reading = await readMove(node, moves[plies]);
    const next = reading.meant && plies + 1 < moves.length ? await searchOfMove(node, reading.meant) : undefined;
    if (!next) return { ...reading, node, plies };
    node = next;
  }
}

/**
 * Reads a line from the board on show, or failing that from the root of its tree.
 * @param {TreeNode} node
 * @param {string[]} moves One at least.
 */
async function followFromBoardOrRoot(node, moves) {
  const fromBoard = await follow(node, moves);
  if (node.level === 0 || (fromBoard.meant && fromBoard.plies + 1 === moves.length)) return fromBoard;
  const fromRoot = await follow(lineTo(node)[0], moves);
  /** @type {(attempt: typeof fromRoot) => number} */
  const movesRead = ({ plies, meant }) => plies + (meant ? 1 : 0);
  return movesRead(fromRoot) > movesRead(fromBoard) ? fromRoot : fromBoard;
}

/**
 * @param {PageAnswer} [given] Without one, the last answer goes.
 * @param {NamedMove} [move] The move that it is about.
 */
function showAnswer(given, move) {
  asked = move;
  const points = (given?.text.split("\n") ?? []).map((point) => {
    const paragraph = element("p");
    paragraph.append(...withTerms(`${point} `));
    return paragraph;
  });
  part("answer").replaceChildren(...points);
  part("answer").ariaBusy = "false";
  showLine(given?.line ?? (move ? [move.coordinates] : []));
}

/**
 * Shows at once what the trace says of a move at the node on show, and later what a search adds.
 * @param {TreeNode} node
 * @param {NamedMove} named
 */
async function answer(node, named) {
  const move = saved ? (await optionsAt(node))?.find(({ coordinates }) => coordinates === named.coordinates) : named;
  if (!move) return showAnswer({ text: `${named.san} ${NOT_HELD}` });
  showAnswer(await answerAtOnce(node, move), move);
  keepAddressSoon();
  if (saved) return;
  part("answer").ariaBusy = "true";
  const isWanted = () => shown === node && asked === move;
  inBackground("answer", async () => {
    const whole = isWanted() && (await ask(`why/${move.coordinates}/${node.id}`, "POST"));
    if (whole && isWanted()) showAnswer(whole, move);
  });
}

/**
 * @param {TreeNode} node
 * @param {NamedMove} move
 */
async function askAbout(node, move) {
  if (node !== chosen || move.coordinates !== asked?.coordinates) leaveAddress();
  await choose(node, true);
  await answer(node, move);
  part("answer").scrollIntoView({ block: "nearest" });
}

/**
 * @param {TreeNode} from The node on show.
 * @param {string} line
 */
async function whyNot(from, line) {
  const moves = movesIn(line);
  if (moves.length === 0) return showAnswer({ text: "Type a move, or pick one from the list." });
  const { node, meant, fault } = await followFromBoardOrRoot(from, moves);
  if (meant) return askAbout(node, meant);
  await jump(node, true);
  showAnswer({ text: fault ?? "" });
}

/**
 * Offers each legal move of the node on show as a question.
 * @param {TreeNode} node
 */
async function showOptions(node) {
  const options = await optionsAt(node);
  if (node !== shown) return;
  if (!options) return part("options").replaceChildren(`The rest ${NOT_HELD}`);
  const searched = new Set(node.children.filter((child) => child.counts).map((child) => child.coordinates));
  const buttons = options
    .sort((a, b) => a.san.localeCompare(b.san))
    .map((move) => button(move.san, () => inTurn(() => askAbout(node, move)), searched.has(move.coordinates) ? "searched" : ""));
  replaceButtons(part("options"), buttons);
}

