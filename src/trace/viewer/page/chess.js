
// The rules, on a chessbyte's digits: enough to draw a board and to read a typed move.

const MEN = " KQRBNPkqrbnp";
const MARK = 13;
/** By corner: the right that a mark there gives, the king's square, and the way that it goes. */
const CASTLINGS = [[7, "K", 4, 1], [0, "Q", 4, -1], [63, "k", 60, 1], [56, "q", 60, -1]];
const STRAIGHT = [[1, 0], [0, 1], [-1, 0], [0, -1]];
const SLANTED = [[1, 1], [-1, 1], [-1, -1], [1, -1]];
const LEAPS = [[1, 2], [2, 1], [2, -1], [1, -2], [-1, -2], [-2, -1], [-2, 1], [-1, 2]];
const STEPS = { K: [...STRAIGHT, ...SLANTED], Q: [...STRAIGHT, ...SLANTED], R: STRAIGHT, B: SLANTED, N: LEAPS };

const squareName = (square) => "abcdefgh"[square % 8] + (1 + (square >> 3));
const isWhite = (man) => man < "a";

/** `men` has a FEN letter or "" for each square. */
function positionOf(digits) {
  const position = { men: Array.from(digits, (digit) => (MEN[digit] ?? "").trim()), white: true, passed: null };
  position.castlings = CASTLINGS.filter(([corner]) => digits[corner] === MARK);
  digits.forEach((digit, square) => {
    if (digit !== MARK) return;
    if (CASTLINGS.some(([corner]) => corner === square)) position.men[square] = square < 8 ? "R" : "r";
    else if ([2, 5].includes(square >> 3)) position.passed = square;
    else position.white = false;
  });
  return position;
}

/** With no clocks, which a chessbyte lacks. */
function fenOf({ men, white, castlings, passed }) {
  const rank = (index) => men.slice(8 * index, 8 * index + 8).map((man) => man || "1").join("").replace(/1+/g, (run) => run.length);
  const rights = castlings.map(([, right]) => right).join("") || "-";
  return `${[7, 6, 5, 4, 3, 2, 1, 0].map(rank).join("/")} ${white ? "w" : "b"} ${rights} ${passed === null ? "-" : squareName(passed)} 0 1`;
}

function attacks(men, from) {
  const role = men[from].toUpperCase();
  return (STEPS[role] ?? (isWhite(men[from]) ? SLANTED.slice(0, 2) : SLANTED.slice(2))).flatMap(([across, up]) => {
    const ray = [];
    for (let file = (from % 8) + across, rank = (from >> 3) + up; (file | rank) >>> 3 === 0; file += across, rank += up) {
      ray.push(8 * rank + file);
      if (men[ray.at(-1)] || !"QRB".includes(role)) break;
    }
    return ray;
  });
}

const isAttacked = (men, square, byWhite) => men.some((man, from) => man && isWhite(man) === byWhite && attacks(men, from).includes(square));

function targets({ men, white, castlings, passed }, from) {
  const isEnemy = (to) => men[to] && isWhite(men[to]) !== white;
  if (men[from].toUpperCase() === "P") {
    const step = white ? 8 : -8;
    const pushes = men[from + step] ? [] : from >> 3 === (white ? 1 : 6) && !men[from + 2 * step] ? [1, 2] : [1];
    return [...pushes.map((count) => from + count * step), ...attacks(men, from).filter((to) => isEnemy(to) || to === passed)];
  }
  const mayCastle = ([corner, , king, way]) =>
    king === from && attacks(men, corner).includes(king) && [0, way].every((step) => !isAttacked(men, king + step, !white));
  return [...attacks(men, from).filter((to) => !men[to] || isEnemy(to)), ...castlings.filter(mayCastle).map(([, , king, way]) => king + 2 * way)];
}

function legalMoves(position) {
  const { men, white, passed } = position;
  return men.flatMap((man, from) => {
    if (!man || isWhite(man) !== white) return [];
    const role = man.toUpperCase();
    return targets(position, from).flatMap((to) => {
      const victim = role === "P" && to === passed ? to ^ 8 : to;
      const after = men.with(victim, "").with(from, "").with(to, man);
      if (isAttacked(after, after.indexOf(white ? "K" : "k"), !white)) return [];
      const promotions = role === "P" && [0, 7].includes(to >> 3) ? [..."qrbn"] : [""];
      return promotions.map((promotion) => ({ role, captures: Boolean(men[victim]), coordinates: squareName(from) + squareName(to) + promotion }));
    });
  });
}

/** The legal moves that a move in standard notation or in coordinates may mean. */
function readMove(position, text) {
  const home = position.white ? 1 : 8;
  const bare = text.replace(/[+#!?x=:-]/g, "").replace(/^[O0]{2,3}$/i, (castling) => `Ke${home}${castling.length > 2 ? "c" : "g"}${home}`);
  const [, role, file, rank, to, promotion] = bare.match(/^([KQRBN]?)([a-h]?)([1-8]?)([a-h][1-8])([QRBNqrbn]?)$/) ?? [];
  const pattern = new RegExp(`^${file || "."}${rank || "."}${to}${promotion?.toLowerCase()}`);
  const hasRole = (move) => move.role === (role || (file && rank ? move.role : "P"));
  return legalMoves(position).filter((move) => hasRole(move) && pattern.test(move.coordinates));
}

/** A typed line, less its move numbers. */
const movesIn = (line) => line.replace(/\d+\s*[.…]+/g, " ").split(/[\s,]+/).filter(Boolean);
