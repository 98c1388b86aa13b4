// A game against the program. The server knows the rules; this page keeps the moves.
// The block keeps its names apart from the viewer's, with which it is checked.
{
  /**
   * @typedef {{ scheme: string, depth: number, side: string }} Terms
   * @typedef {{ move: string, value: string, depth: number, nodes: number, m20_seconds: number | null, search: number | null }} Thought
   * @typedef {{ terms: Terms, moves: string[], thoughts: Record<number, Thought> }} Game Thoughts are by the place of their move.
   *
   * @typedef {object} State
   * @property {string} fen
   * @property {string} turn
   * @property {boolean} check
   * @property {{ number: number, side: string, san: string, coordinates: string }[]} played It begins with any moves that were given at the start.
   * @property {[string, string][]} moves The legal ones, in standard notation and in coordinates.
   * @property {string | null} outcome
   * @property {string} pgn
   */

  /** @type {{ schemes: string[], deepest: number, terms: Terms, server: number }} */
  const offer = JSON.parse(part("data").textContent ?? "");
  const STORE = `game ${offer.server}`;
  const field = (/** @type {string} */ id) => /** @type {HTMLSelectElement} */ (part(id));
  const board = new Board(part("board"));

  /** @type {Game} */
  let game = JSON.parse(sessionStorage.getItem(STORE) ?? "null") ?? { terms: offer.terms, moves: [], thoughts: {} };
  /** @type {State | undefined} Undefined while the server has yet to say what the last move led to. */
  let state;
  /** @type {number | undefined} */
  let picked;
  let isFlipped = game.terms.side === "black";

  /** @type {(path: string) => Promise<any>} */
  async function post(path) {
    const response = await fetch(path, { method: "POST", headers: { "X-Chessbyte": "page" } });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }

  /** @type {(question: string, game: Game) => Promise<any>} */
  const askOf = (question, { terms, moves }) => post(`${question}/${terms.scheme}/${terms.depth}/${terms.side}/${moves.join(",")}`);

  /** @type {(fen: string) => string[]} */
  const menOf = (fen) =>
    fen.split(" ")[0].split("/").reverse().flatMap((rank) => [...rank].flatMap((letter) => (letter < "9" ? Array(Number(letter)).fill("") : letter)));

  const myMoves = () => (state && !state.outcome && state.turn === game.terms.side ? state.moves : []);
  /** @type {(from: number | undefined) => string[]} */
  const movesFrom = (from) => myMoves().map(([, move]) => move).filter((move) => squaresOf(move)[0] === from);

  /** How many moves stand once the player's last is taken back, if there is one. */
  function lengthBeforeMyMove() {
    const sides = state?.played.slice(state.played.length - game.moves.length).map(({ side }) => side) ?? [];
    return sides.includes(game.terms.side) ? sides.lastIndexOf(game.terms.side) : undefined;
  }

  function drawBoard() {
    if (!state) return;
    const men = menOf(state.fen);
    const marks = {
      moved: squaresOf(state.played.at(-1)?.coordinates ?? ""),
      picked: picked === undefined ? [] : [picked],
      target: movesFrom(picked).map((move) => squaresOf(move)[1]),
      checked: state.check ? [men.indexOf(state.turn === "white" ? "K" : "k")] : [],
    };
    board.draw({ men, isFlipped, marks, arrows: [] });
  }

  /** @type {(thought: Thought, text: string) => HTMLElement} */
  const linkToTree = ({ search }, text) =>
    Object.assign(document.createElement(search ? "a" : "span"), { textContent: text }, search && { href: `tree/#search=${search}`, target: "_blank" });

  /** @param {State} state */
  function drawMoves({ played }) {
    /** @type {HTMLLIElement[]} */
    const rows = [];
    const span = (/** @type {string} */ text) => Object.assign(document.createElement("span"), { textContent: text });
    played.forEach(({ number, side, san }, index) => {
      if (side === "white" || index === 0) rows.push(Object.assign(document.createElement("li"), { value: number }));
      const thought = game.thoughts[index - played.length + game.moves.length];
      rows.at(-1)?.append(...(side === "black" && index === 0 ? [span("…")] : []), thought ? linkToTree(thought, san) : span(san));
    });
    part("moves").replaceChildren(...rows);
    part("moves").scrollTop = part("moves").scrollHeight;
  }

  /** @type {(seconds: number) => string} */
  function roughly(seconds) {
    /** @type {[string, number][]} */
    const units = [["days", 86400], ["hours", 3600], ["minutes", 60]];
    const [unit, length] = units.find(([, length]) => seconds >= 2 * length) ?? ["seconds", 1];
    return `${Math.round(seconds / length)} ${unit}`;
  }

  function drawThought() {
    const thought = game.thoughts[game.moves.length - 1];
    if (!thought) return part("thought").replaceChildren();
    const { value, depth, nodes, m20_seconds: seconds, search } = thought;
    const then = seconds ? ` The M-20 would have taken about ${roughly(seconds)}.` : "";
    part("thought").replaceChildren(
      `It looked at ${nodes.toLocaleString("en")} positions to depth ${depth}, and puts its material and position at ${value}.${then} `,
      search ? linkToTree(thought, "See why") : "The trace is full, so this tree was not kept.",
    );
  }

  /**
   * Shows a game, and has the program move if it is its turn. What comes too late for the game on show is dropped.
   * @param {Game} next
   */
  async function show(next) {
    const before = { game, state };
    [game, state, picked] = [next, undefined, undefined];
    part("promotion").hidden = true;
    try {
      /** @type {State} */
      const now = await askOf("game", next);
      if (game !== next) return;
      state = now;
      sessionStorage.setItem(STORE, JSON.stringify(game));
      const isThinking = !now.outcome && now.turn !== game.terms.side;
      part("status").textContent = now.outcome ?? (isThinking ? `${game.terms.scheme} is thinking…` : now.check ? "Check. Your move" : "Your move");
      [field("undo").disabled, field("hurry").disabled] = [lengthBeforeMyMove() === undefined, !isThinking];
      drawBoard();
      drawMoves(now);
      drawThought();
      if (!isThinking) return;
      /** @type {Thought} */
      const thought = await askOf("reply", next);
      if (game === next) show({ ...next, moves: [...next.moves, thought.move], thoughts: { ...next.thoughts, [next.moves.length]: thought } });
    } catch (error) {
      if (game !== next) return;
      if (!state) ({ game, state } = before);
      part("status").textContent = error instanceof TypeError ? "chessbyte is not running any more" : String(error).replace("Error: ", "");
    }
  }

  /** @type {(move: string) => unknown} */
  const play = (move) => show({ ...game, moves: [...game.moves, move] });

  /** @param {Game} next It does not go on from the game that is being thought about. */
  async function startOver(next) {
    [game, state] = [next, undefined];
    await post("stop").catch(() => {});
    if (game === next) await show(next);
  }

  /** @type {(to: number | undefined) => boolean} Moves the picked man, if it can go there. */
  function moveTo(to) {
    const moves = movesFrom(picked).filter((move) => squaresOf(move)[1] === to);
    if (moves.length === 1) play(moves[0]);
    if (moves.length > 1) {
      const choices = [..."qrbn"].map((role) => Object.assign(button(glyphOf(role), () => play(moves[0].slice(0, 4) + role)), { value: role }));
      part("promotion").replaceChildren(...choices);
      part("promotion").hidden = false;
    }
    return moves.length > 0;
  }

  // A man moves by two taps, or by a drag.
  board.host.onpointerdown = (event) => {
    const square = board.squareAt(event);
    if (square !== picked && movesFrom(picked).some((move) => squaresOf(move)[1] === square)) return;
    picked = square !== picked && movesFrom(square).length > 0 ? square : undefined;
    drawBoard();
  };
  board.host.onpointerup = (event) => moveTo(board.squareAt(event));
  part("promotion").onpointerdown = (event) => (part("promotion").hidden = event.target === part("promotion"));

  part("typed").onsubmit = (event) => {
    event.preventDefault();
    const word = field("entry").value.trim();
    if (myMoves().length === 0 || !word) return;
    // One word is one move, whatever it holds.
    play(word.replace(/[^\w=-]/g, "") || "none");
    field("entry").value = "";
  };
  part("undo").onclick = () => {
    const length = lengthBeforeMyMove() ?? game.moves.length;
    const thoughts = Object.fromEntries(Object.entries(game.thoughts).filter(([place]) => Number(place) < length));
    startOver({ ...game, moves: game.moves.slice(0, length), thoughts });
  };
  part("terms").onsubmit = (event) => {
    event.preventDefault();
    const terms = { scheme: field("scheme").value, depth: Number(field("depth").value), side: field("colour").value };
    isFlipped = terms.side === "black";
    startOver({ terms, moves: [], thoughts: {} });
  };
  part("save").onclick = () => {
    const href = URL.createObjectURL(new Blob([state?.pgn ?? ""], { type: "application/x-chess-pgn" }));
    Object.assign(document.createElement("a"), { href, download: "chessbyte.pgn" }).click();
  };
  part("flip").onclick = () => {
    isFlipped = !isFlipped;
    drawBoard();
  };
  part("hurry").onclick = () => post("stop");
  part("theme").onclick = switchTheme;

  field("scheme").append(...offer.schemes.map((name) => new Option(name)));
  field("depth").append(...Array.from({ length: offer.deepest }, (_, index) => new Option(String(index + 1))));
  [field("scheme").value, field("depth").value, field("colour").value] = [game.terms.scheme, String(game.terms.depth), game.terms.side];
  show(game);
}
