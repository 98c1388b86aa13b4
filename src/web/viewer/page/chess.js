
// A chessbyte's digits as men on a board, and as FEN.

const MEN = " KQRBNPkqrbnp";
const MARK = 13;
/** By corner: the right that a mark there gives. */
const CASTLINGS = [[7, "K"], [0, "Q"], [63, "k"], [56, "q"]];

/** `men` has a FEN letter or "" for each square. */
function positionOf(digits) {
  const castlings = CASTLINGS.filter(([corner]) => digits[corner] === MARK);
  const position = { men: Array.from(digits, (digit) => (MEN[digit] ?? "").trim()), white: true, castlings, passed: null };
  digits.forEach((digit, square) => {
    if (digit !== MARK) return;
    if (CASTLINGS.some(([corner]) => corner === square)) position.men[square] = square < 8 ? "R" : "r";
    else if ([2, 5].includes(square >> 3)) position.passed = square;
    else position.white = false;
  });
  return position;
}

/** `clocks` are the last two fields, which a chessbyte lacks. */
function fenOf({ men, white, castlings, passed }, clocks) {
  const rank = (index) => men.slice(8 * index, 8 * index + 8).map((man) => man || "1").join("").replace(/1+/g, (run) => run.length);
  const rights = castlings.map(([, right]) => right).join("") || "-";
  return `${[7, 6, 5, 4, 3, 2, 1, 0].map(rank).join("/")} ${white ? "w" : "b"} ${rights} ${passed === null ? "-" : squareName(passed)} ${clocks}`.trim();
}

/** A FEN letter or "" for each square. */
function menOfFen(fen) {
  const letters = fen.split(" ")[0].split("/").reverse().join("").replace(/\d/g, (run) => " ".repeat(run));
  return Array.from({ length: 64 }, (_, square) => (letters[square] ?? "").trim());
}

