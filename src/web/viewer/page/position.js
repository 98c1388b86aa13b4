// The board of the node on show: the last move and the next, an answer's line, and the possibility masks.

/** More arrows than this hide the men. */
const MOST_ARROWS = 3;

const board = new Board(part("board"));
const maskChoice = /** @type {HTMLSelectElement} */ (part("masks"));
/** @type {TreeNode} The node on show. For a search that is the root of the tree that decided it. */
let shown;
let isFlipped = false;
/** @type {number | undefined} The man whose own mask is on show. */
let pickedSquare;
/** @type {string[]} */
let answerLine = [];

/**
 * The squares that a man attacks: each of its rays, as far as the first man in the way.
 * @param {string[]} men
 * @param {number} from
 */
function maskOf(men, from) {
  /** @type {number[][]} */
  const rays = about.rays[men[from]][from];
  return rays.flatMap((ray) => ray.slice(0, ray.findIndex((square) => men[square]) + 1 || ray.length));
}

/** @type {(men: string[]) => number[]} The squares of the men whose masks are asked for. */
function ownersOfMask(men) {
  if (pickedSquare !== undefined && men[pickedSquare]) return [pickedSquare];
  const isWanted = (/** @type {string} */ man) => man && maskChoice.value === (isWhite(man) ? "white" : "black");
  return [...men.keys()].filter((square) => isWanted(men[square]));
}

function showBoard() {
  const node = shown;
  const { men } = positionOf(digitsOf(node));
  const owners = ownersOfMask(men);
  const mask = owners.flatMap((from) => maskOf(men, from));
  const next = onwardFrom(node);
  /** @type {[string, string][]} */
  const line = [[node.coordinates, "past"], [next?.coordinates ?? "", "best"]];
  /** @type {[string, string][]} */
  const asked = answerLine.slice(0, MOST_ARROWS).map((move, ply) => [move, ply % 2 === 0 ? "asked" : "reply"]);
  const arrows = (asked.length > 0 ? asked : line).filter(([move]) => move);
  board.draw({ men, isFlipped, arrows, marks: { moved: squaresOf(node.coordinates), mask, picked: owners.length === 1 ? owners : [] } });
  const bits = mask.reduce((bits, square) => bits | (1n << BigInt(square)), 0n);
  const told = `${new Set(mask).size} squares: ${bits.toString(16).toUpperCase().padStart(16, "0")}`;
  part("mask").textContent = owners.length > 0 ? told : "or pick a man";
  /** @type {HTMLButtonElement} */ (part("back")).disabled = node.level === 0;
  /** @type {HTMLButtonElement} */ (part("forward")).disabled = !next;
}

/** @param {string[]} moves */
function showLine(moves) {
  answerLine = moves;
  if (shown) showBoard();
}

function flipBoard() {
  isFlipped = !isFlipped;
  if (shown) showBoard();
}

part("board").onclick = (event) => {
  const square = board.squareAt(event);
  pickedSquare = square === pickedSquare ? undefined : square;
  showBoard();
};
maskChoice.onchange = () => {
  pickedSquare = undefined;
  showBoard();
};

