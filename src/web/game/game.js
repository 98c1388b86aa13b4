// A game against the program. The server knows the rules; this page keeps the moves.
// The block keeps its names apart from the viewer's, with which it is checked.
{
  /**
   * @typedef {{ scheme: string, depth: number, side: string }} Pairing The side is the person's.
   *
   * @typedef {object} Reply
   * @property {string} move
   * @property {string | null} stands
   * @property {number} depth The depth that was reached.
   * @property {number} askedDepth
   * @property {boolean} is_hurried
   * @property {number} nodes
   * @property {number | null} m20_seconds
   * @property {string | null} remark
   * @property {string} [tree] The address of its tree.
   * @property {string} [no_tree] Why there is none.
   *
   * @typedef {{ move: string, reply?: Reply }} Ply A move in coordinates. The person's has no reply.
   * @typedef {{ pairing: Pairing, plies: Ply[] }} Game
   *
   * @typedef {object} State
   * @property {string} fen
   * @property {string} turn
   * @property {boolean} check
   * @property {{ number: number, side: string, san: string, coordinates: string }[]} played It begins with any moves that were given at the start.
   * @property {{ coordinates: string, rook: string | null }[]} moves The legal moves.
   * @property {string | null} outcome
   * @property {string} pgn
   */

  /** @type {{ schemes: string[], deepest: number, ratings: Record<string, number[] | undefined>, pairing: Pairing, fingerprint: string }} */
  const offer = JSON.parse(part("data").textContent ?? "");
  /** A reload keeps the game, unless the server has been started again by another command. */
  const STORAGE_KEY = `game ${offer.fingerprint} ${JSON.stringify(offer.pairing)}`;
  const RETRY_MILLISECONDS = 1000;
  const PROMOTIONS = { q: "Queen", r: "Rook", b: "Bishop", n: "Knight" };

  const field = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (part(id));
  const board = new Board(part("board"));
  const stored = storedGames();

  /** The game on show. It changes only together with `state`, once the server has answered. */
  let game = stored?.game ?? { pairing: offer.pairing, plies: [] };
  /** @type {State | undefined} */
  let state;
  /** The game that a new one has replaced. */
  let lastGame = stored?.lastGame;
  /** Ends what the page is waiting for. The server stops a search when its request ends. */
  let waiting = new AbortController();
  /** @type {string | undefined} The name of the search under way, by which Move now stops it. */
  let ticket;
  /** @type {number | undefined} */
  let picked;
  let isFlipped = game.pairing.side === "black";

  // Storage. A browser may refuse it, and then a game lasts until the page is left.

  /** @returns {{ game: Game, lastGame?: Game } | null} */
  function storedGames() {
    try {
      return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "null");
    } catch {
      return null;
    }
  }

  function storeGames() {
    try {
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ game, lastGame }));
    } catch {
      // The game goes on unstored.
    }
  }

  // Asking the server.

  /** The server has understood a request, and says what is wrong with it. */
  class Refusal extends Error {}

  /** @type {(milliseconds: number) => Promise<void>} */
  const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

  /**
   * Asks until the server answers or refuses, or the signal is given.
   * @param {string} path
   * @param {AbortSignal} signal
   * @returns {Promise<any>}
   */
  async function post(path, signal) {
    for (;;) {
      try {
        const response = await fetch(path, { method: "POST", headers: { "X-Chessbyte": "page" }, signal });
        if (response.status < 500) {
          part("offline").hidden = true;
          if (!response.ok) throw new Refusal(await response.text());
          return await response.json();
        }
      } catch (error) {
        if (error instanceof Refusal || signal.aborted) throw error;
      }
      part("offline").hidden = false;
      await pause(RETRY_MILLISECONDS);
    }
  }

  /**
   * Does what the person has asked for, in place of whatever the page was waiting for.
   * @param {(signal: AbortSignal) => Promise<void>} action
   */
  async function act(action) {
    waiting.abort();
    waiting = new AbortController();
    const { signal } = waiting;
    part("fault").textContent = "";
    closePromotion();
    try {
      await action(signal);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Refusal)) throw error;
      ticket = undefined;
      part("fault").textContent = error.message;
    }
  }

  /**
   * A game as the end of a request's path. A reply that was not searched to this depth has its own.
   * @param {Game} game
   * @param {number} depth
   */
  function pathOf({ pairing, plies }, depth) {
    const words = plies.map(({ move, reply }) => {
      if (reply?.is_hurried) return `${move}:${reply.depth}`;
      if (reply && reply.askedDepth !== depth) return `${move}:${reply.askedDepth}`;
      return move;
    });
    return [offer.fingerprint, pairing.scheme, depth, pairing.side, words.join(",")].join("/");
  }

  /** @type {(game: Game) => number} The depth that a saved game's tags give. */
  const firstDepthOf = ({ pairing, plies }) => plies.find(({ reply }) => reply)?.reply?.askedDepth ?? pairing.depth;

  /** @type {(text: string) => string} */
  function base64ForPath(text) {
    const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
    return btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_");
  }

  // The course of a game.

  const isThinking = () => state !== undefined && !state.outcome && state.turn !== game.pairing.side;
  const myMoves = () => (!state || state.outcome || isThinking() ? [] : state.moves);
  /** The index of the person's last ply, or -1. */
  const myLastPly = () => game.plies.findLastIndex(({ reply }) => !reply);

  /** @type {(ply: Ply) => Game} */
  const gameWith = (ply) => ({ ...game, plies: [...game.plies, ply] });

  /** @type {(next: Game, signal: AbortSignal) => Promise<State>} */
  const stateOf = (next, signal) => post(`state/${pathOf(next, firstDepthOf(next))}`, signal);

  /**
   * Shows a game, and has the program move if it is its turn.
   * @param {Game} next
   * @param {AbortSignal} signal
   */
  async function goTo(next, signal) {
    await show(next, await stateOf(next, signal), signal);
  }

  /** @type {(next: Game, nextState: State, signal: AbortSignal) => Promise<void>} */
  async function show(next, nextState, signal) {
    game = next;
    state = nextState;
    picked = undefined;
    storeGames();
    draw(nextState);
    if (!isThinking()) return;
    const askedDepth = game.pairing.depth;
    ticket = String(Math.random());
    const reply = await post(`reply/${ticket}/${pathOf(game, askedDepth)}`, signal);
    ticket = undefined;
    await goTo(gameWith({ move: reply.move, reply: { ...reply, askedDepth } }), signal);
  }

  /** @type {(move: string) => unknown} */
  const play = (move) => act((signal) => goTo(gameWith({ move }), signal));

  function playTyped() {
    const text = field("entry").value;
    if (!text.trim()) return;
    if (myMoves().length === 0) {
      part("fault").textContent = state?.outcome ? "The game is over" : "It is not your move yet";
      return;
    }
    act(async (signal) => {
      const move = await post(`typed/${base64ForPath(text)}/${pathOf(game, game.pairing.depth)}`, signal);
      if (field("entry").value === text) field("entry").value = "";
      await goTo(gameWith({ move }), signal);
    });
  }

  /** Asks again and again, since the request to stop may overtake the one to search. */
  async function hurry() {
    const hurried = ticket;
    const { signal } = waiting;
    while (hurried && ticket === hurried && !signal.aborted) {
      await post(`stop/${hurried}`, signal).catch(() => {});
      await pause(100);
    }
  }

  /**
   * Puts another game in place of this one, which is kept if the person has moved in it.
   * @param {Game} next
   */
  function switchTo(next) {
    act(async (signal) => {
      const nextState = await stateOf(next, signal);
      if (myLastPly() >= 0) lastGame = game;
      else if (next === lastGame) lastGame = undefined;
      isFlipped = next.pairing.side === "black";
      drawPairing(next.pairing);
      await show(next, nextState, signal);
    });
  }

  function newGame() {
    const isUnderWay = myLastPly() >= 0 && !state?.outcome;
    if (isUnderWay && !confirm("Leave this game, and start a new one?")) return;
    const pairing = { scheme: field("scheme").value, depth: Number(field("depth").value), side: field("colour").value };
    switchTo({ pairing, plies: [] });
  }

  /** A search that is under way starts again at the new depth. */
  function changeDepth() {
    game.pairing = { ...game.pairing, depth: Number(field("depth").value) };
    act((signal) => goTo(game, signal));
  }

  function changeSchemeOrSide() {
    drawDepths(Number(field("depth").value));
    if (myLastPly() < 0) newGame();
    else drawNextGameNote();
  }

  function save() {
    if (!state) return;
    const href = URL.createObjectURL(new Blob([state.pgn], { type: "application/x-chess-pgn" }));
    Object.assign(document.createElement("a"), { href, download: "chessbyte.pgn" }).click();
  }

  // Drawing.

  /** @param {State} state */
  function draw(state) {
    part("status").textContent = statusOf(state);
    part("fault").textContent = "";
    field("undo").disabled = myLastPly() < 0;
    field("hurry").disabled = !isThinking();
    field("save").disabled = false;
    part("back").hidden = !lastGame;
    drawBoard();
    drawMoves(state);
    drawReply(state);
    drawNextGameNote();
  }

  /** @type {(state: State) => string} */
  function statusOf({ outcome, check }) {
    if (outcome) return outcome;
    if (isThinking()) return `${game.pairing.scheme} is thinking at depth ${game.pairing.depth}…`;
    return check ? "Check. Your move" : "Your move";
  }

  /** @param {Pairing} pairing */
  function drawPairing({ scheme, depth, side }) {
    field("scheme").value = scheme;
    drawDepths(depth);
    field("colour").value = side;
  }

  /**
   * Lists the depths, with their ratings under the scheme that is chosen.
   * @param {number} chosen
   */
  function drawDepths(chosen) {
    const ratings = offer.ratings[field("scheme").value] ?? [];
    const options = [];
    for (let depth = 1; depth <= offer.deepest; depth += 1) {
      options.push(new Option(`${depth}${ratingNote(ratings, depth)}`, String(depth), false, depth === chosen));
    }
    part("depth").replaceChildren(...options);
    part("ratings").hidden = ratings.length === 0;
  }

  /** @type {(ratings: number[], depth: number) => string} */
  function ratingNote(ratings, depth) {
    if (ratings.length === 0) return "";
    return depth <= ratings.length ? ` (about ${ratings[depth - 1]})` : ` (over ${ratings.at(-1)})`;
  }

  function drawNextGameNote() {
    const { scheme, side } = game.pairing;
    part("next-game").hidden = field("scheme").value === scheme && field("colour").value === side;
  }

  /** @type {(fen: string) => string[]} */
  function menOf(fen) {
    const ranks = fen.split(" ")[0].split("/").reverse();
    const squares = ranks.join("").replace(/\d/g, (count) => " ".repeat(Number(count)));
    return Array.from(squares, (man) => man.trim());
  }

  function drawBoard() {
    if (!state) return;
    const men = menOf(state.fen);
    const marks = {
      moved: squaresOf(state.played.at(-1)?.coordinates ?? ""),
      picked: picked === undefined ? [] : [picked],
      target: movesFrom(picked).map(({ coordinates }) => squaresOf(coordinates)[1]),
      checked: state.check ? [men.indexOf(state.turn === "white" ? "K" : "k")] : [],
    };
    board.draw({ men, isFlipped, marks, arrows: [] });
  }

  /** @type {(text: string, href?: string) => HTMLElement} */
  function textOrLink(text, href) {
    if (!href) return Object.assign(document.createElement("span"), { textContent: text });
    return Object.assign(document.createElement("a"), { textContent: text, href, target: "_blank" });
  }

  /** @param {State} state */
  function drawMoves({ played }) {
    const given = played.length - game.plies.length;
    /** @type {HTMLLIElement[]} */
    const rows = [];
    for (const [index, { number, side, san }] of played.entries()) {
      if (side === "white" || index === 0) rows.push(Object.assign(document.createElement("li"), { value: number }));
      const row = rows[rows.length - 1];
      if (side === "black" && index === 0) row.append(textOrLink("…"));
      row.append(textOrLink(san, game.plies[index - given]?.reply?.tree));
    }
    part("moves").replaceChildren(...rows);
    part("moves").scrollTop = part("moves").scrollHeight;
  }

  /** @type {(count: number, unit: string) => string} */
  const counted = (count, unit) => `${count.toLocaleString("en")} ${unit}${count === 1 ? "" : "s"}`;

  /** @type {(seconds: number) => string} */
  function roughly(seconds) {
    if (seconds < 1) return "less than a second";
    /** @type {[string, number][]} */
    const units = [["day", 86400], ["hour", 3600], ["minute", 60]];
    const [unit, length] = units.find(([, length]) => seconds >= 2 * length) ?? ["second", 1];
    return `about ${counted(Math.round(seconds / length), unit)}`;
  }

  /**
   * Tells of the program's last move, which may explain how the person's move has ended the game.
   * @param {State} state
   */
  function drawReply({ played }) {
    const index = game.plies.findLastIndex(({ reply }) => reply);
    const reply = game.plies[index]?.reply;
    if (!reply || isThinking()) return part("thought").replaceChildren();
    const { san } = played[played.length - game.plies.length + index];
    const sentences = [];
    if (reply.depth > 0 && reply.nodes > 0) sentences.push(`It looked at ${counted(reply.nodes, "position")} to depth ${reply.depth}.`);
    if (reply.stands) sentences.push(`By its reckoning ${san} ${reply.stands}.`);
    if (reply.remark) sentences.push(reply.remark);
    if (reply.m20_seconds) sentences.push(`The M-20 would have taken ${roughly(reply.m20_seconds)}.`);
    const why = reply.tree ? textOrLink("See why", reply.tree) : `Its tree was not kept: ${reply.no_tree}.`;
    part("thought").replaceChildren(`${sentences.join(" ")} `, why);
  }

  // Moving on the board: by two taps, or by a drag.

  /** @type {(from: number | undefined) => State["moves"]} */
  const movesFrom = (from) => myMoves().filter(({ coordinates }) => squaresOf(coordinates)[0] === from);

  /** @type {(from: number | undefined, to: number | undefined) => string[]} There are four if a pawn promotes. */
  function movesBetween(from, to) {
    if (to === undefined) return [];
    const moves = movesFrom(from).filter(({ coordinates, rook }) => squaresOf(coordinates)[1] === to || rook === squareName(to));
    return moves.map(({ coordinates }) => coordinates);
  }

  /** @type {{ square: number | undefined, pickedBefore: number | undefined } | undefined} Where the pointer went down. */
  let press;

  /** @param {PointerEvent} event */
  function pressBoard(event) {
    if (event.button !== 0) return;
    board.host.setPointerCapture(event.pointerId);
    const square = board.squareAt(event);
    press = { square, pickedBefore: picked };
    if (movesFrom(square).length > 0) picked = square;
    drawBoard();
  }

  /** @param {PointerEvent} event */
  function releaseBoard(event) {
    if (!press) return;
    const { square: pressed, pickedBefore } = press;
    press = undefined;
    const square = board.squareAt(event);
    const isTap = square === pressed;
    const moves = movesBetween(isTap ? pickedBefore : pressed, square);
    const isFirstTap = isTap && moves.length === 0 && picked !== pickedBefore;
    if (!isFirstTap) picked = undefined;
    drawBoard();
    if (moves.length === 1) play(moves[0]);
    if (moves.length > 1) askPromotion(moves[0].slice(0, 4));
  }

  /** @param {string} squares The pawn's move, less its promotion. */
  function askPromotion(squares) {
    const choices = Object.entries(PROMOTIONS).map(([role, name]) => {
      const choice = button(name, () => play(squares + role), game.pairing.side);
      choice.value = role;
      choice.prepend(Object.assign(textOrLink(glyphOf(role)), { ariaHidden: "true" }));
      return choice;
    });
    part("choices").replaceChildren(...choices);
    part("promotion").hidden = false;
    choices[0].focus();
  }

  function closePromotion() {
    part("promotion").hidden = true;
  }

  /** @type {(id: string, action: () => unknown) => void} */
  function onSubmit(id, action) {
    part(id).onsubmit = (event) => {
      event.preventDefault();
      action();
    };
  }

  board.host.onpointerdown = pressBoard;
  board.host.onpointerup = releaseBoard;
  part("promotion").onpointerdown = (event) => {
    if (event.target === part("promotion")) closePromotion();
  };
  // The tap that opens the box ends in a press of the mouse on it, which would take the focus away.
  part("promotion").onmousedown = (event) => event.preventDefault();
  part("cancel").onclick = closePromotion;
  document.onkeydown = (event) => {
    if (event.key === "Escape") closePromotion();
  };

  onSubmit("typed", playTyped);
  onSubmit("pairing", newGame);
  part("depth").onchange = changeDepth;
  part("scheme").onchange = changeSchemeOrSide;
  part("colour").onchange = changeSchemeOrSide;
  part("undo").onclick = () => act((signal) => goTo({ ...game, plies: game.plies.slice(0, myLastPly()) }, signal));
  part("back").onclick = () => lastGame && switchTo(lastGame);
  part("hurry").onclick = hurry;
  part("save").onclick = save;
  part("flip").onclick = () => {
    isFlipped = !isFlipped;
    drawBoard();
  };
  part("theme").onclick = switchTheme;

  part("scheme").append(...offer.schemes.map((name) => new Option(name)));
  drawPairing(game.pairing);
  act((signal) => goTo(game, signal));
}
