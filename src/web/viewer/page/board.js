// A chess board with marks and arrows. It knows no rules. Squares count from 0 for a1 to 63 for h8.

/**
 * @typedef {object} Picture
 * @property {string[]} men A FEN letter or "" for each square.
 * @property {boolean} isFlipped
 * @property {Record<string, number[]>} marks The squares that get each class.
 * @property {[string, string][]} arrows Each move in coordinates, and its class.
 */

/** @type {(square: number) => string} */
const squareName = (square) => "abcdefgh"[square % 8] + (1 + (square >> 3));

/** @type {(coordinates: string) => number[]} */
const squaresOf = (coordinates) =>
  (coordinates.match(/[a-h][1-8]/g) ?? []).map((name) => name.charCodeAt(0) - 97 + 8 * (Number(name[1]) - 1));

/** @type {(man: string) => boolean} */
const isWhite = (man) => man < "a";

/** @type {(man: string) => string} */
const glyphOf = (man) => man && "♚♛♜♝♞♟"["KQRBNP".indexOf(man.toUpperCase())] + "\uFE0E";

/** @type {(id: string) => HTMLElement} */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(text: string, onclick: () => unknown, className?: string) => HTMLButtonElement} */
const button = (text, onclick, className = "") =>
  Object.assign(document.createElement("button"), { type: "button", textContent: text, onclick, className });

function switchTheme() {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = isDark ? "light" : "dark";
  try {
    localStorage.setItem("chessbyte theme", root.theme);
  } catch {
    // A browser may refuse storage. The theme then lasts until the page is left.
  }
}

try {
  const theme = localStorage.getItem("chessbyte theme");
  if (theme) document.documentElement.dataset.theme = theme;
} catch {
  // With no storage, the page starts in the system's theme.
}

class Board {
  /** @param {HTMLElement} host */
  constructor(host) {
    this.host = host;
    this.isFlipped = false;
    this.cells = Array.from({ length: 64 }, () => host.appendChild(document.createElement("div")));
    this.arrows = host.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
    this.arrows.setAttribute("viewBox", "0 0 8 8");
  }

  /**
   * Turns a square into its place among the cells, and back.
   * @param {number} index
   */
  turned(index) {
    return index ^ (this.isFlipped ? 7 : 56);
  }

  /**
   * The square under the pointer, if it is on the board.
   * @param {MouseEvent} event
   */
  squareAt({ clientX, clientY }) {
    const { left, top, width } = this.host.getBoundingClientRect();
    const [column, row] = [clientX - left, clientY - top].map((offset) => Math.floor((8 * offset) / width));
    return (column | row) >>> 3 === 0 ? this.turned(8 * row + column) : undefined;
  }

  /** @param {Picture} picture */
  draw({ men, isFlipped, marks, arrows }) {
    this.isFlipped = isFlipped;
    this.cells.forEach((cell, place) => {
      const square = this.turned(place);
      const [man, name] = [men[square], squareName(square)];
      const classes = Object.keys(marks).filter((mark) => marks[mark].includes(square));
      if ((square + (square >> 3)) % 2 === 0) classes.push("dark");
      if (man && isWhite(man)) classes.push("white");
      Object.assign(cell, { textContent: glyphOf(man), title: name, className: classes.join(" ") });
      cell.dataset.label = (place >= 56 ? name[0] : "") + (place % 8 === 0 ? name[1] : "");
    });
    this.arrows.replaceChildren(...arrows.map(([move, kind]) => this.arrow(move, kind)));
  }

  /**
   * @param {string} move
   * @param {string} kind
   */
  arrow(move, kind) {
    const [[x, y], [toX, toY]] = squaresOf(move).map((square) => [this.turned(square) % 8, this.turned(square) >> 3]);
    const [tip, angle] = [Math.hypot(toX - x, toY - y) - 0.12, (Math.atan2(toY - y, toX - x) * 180) / Math.PI];
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    path.setAttribute("d", `M.25 -.07H${tip - 0.36}V-.22L${tip} 0L${tip - 0.36} .22V.07H.25Z`);
    path.setAttribute("transform", `translate(${x + 0.5} ${y + 0.5}) rotate(${angle})`);
    path.setAttribute("class", kind);
    path.dataset.move = move;
    return path;
  }
}

