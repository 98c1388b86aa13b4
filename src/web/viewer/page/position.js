// The board of the node on show: the last move and the next, an answer's line, and the possibility masks.

/** More arrows than this hide the men. */
const MOST_ARROWS = 3;

const board = new Board(part("board"));
const maskChoice = /** @type {HTMLSelectElement} */ (part("masks"));
/** @type {TreeNode | undefined} The node on show. For a search that is the root of the tree that decided it. */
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

/**
 * The move that the search expects at a node, in coordinates.
 * @param {TreeNode} node
 */
function expectedMove(node) {
  const search = searchOf(node);
  const place = mainLineOf(search).indexOf(node.id);
  if (place < 0) return bestChild(node)?.coordinates;
  // A trace of an older format may give the chosen move with no line.
  return search.summary?.line[place]?.move ?? (place === 0 ? search.best : undefined);
}

/**
 * The men on show, the move that led there, and the arrows.
 * @returns {{ men: string[], last: string, arrows: [string, string][] }}
 */
function scene() {
  const gamesLast = turnOnShow?.sheet.turns[turnOnShow.ply - 1]?.played?.coordinates ?? "";
  if (!shown) {
    return { men: menOfFen(turnOnShow?.fen ?? ""), last: gamesLast, arrows: [[turnOnShow?.played?.coordinates ?? "", "past"]] };
  }
  /** @type {[string, string][]} */
  const arrows = answerLine.slice(0, MOST_ARROWS).map((move, ply) => [move, ply % 2 === 0 ? "asked" : "reply"]);
  const expected = expectedMove(shown) ?? "";
  if (arrows.length === 0) arrows.push([shown.coordinates, "past"]);
  if (!answerLine.includes(expected)) arrows.unshift([expected, "best"]);
  const isAtTurn = shown.level === 0 && turnOnShow?.search === searchOf(shown).search;
  return { men: positionOf(digitsOf(shown)).men, last: isAtTurn ? gamesLast : shown.coordinates, arrows };
}

function showBoard() {
  const { men, last, arrows } = scene();
  const owners = ownersOfMask(men);
  const mask = owners.flatMap((from) => maskOf(men, from));
  const marks = { moved: squaresOf(last), mask, picked: owners.length === 1 ? owners : [] };
  board.draw({ men, isFlipped, arrows: arrows.filter(([move]) => move), marks });
  const bits = mask.reduce((bits, square) => bits | (1n << BigInt(square)), 0n);
  const told = `${new Set(mask).size} squares: ${bits.toString(16).toUpperCase().padStart(16, "0")}`;
  part("mask").textContent = owners.length > 0 ? told : "or pick a man";
  const expected = shown && expectedMove(shown);
  enable("back", Boolean(shown?.level));
  enable("forward", Boolean(shown?.children.some(({ coordinates }) => coordinates === expected)));
}

/** @type {(id: string, isEnabled: boolean) => void} */
const enable = (id, isEnabled) => void part(id).toggleAttribute("disabled", !isEnabled);

/** @param {string[]} moves */
function showLine(moves) {
  answerLine = moves;
  showBoard();
}

function flipBoard() {
  isFlipped = !isFlipped;
  showBoard();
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

