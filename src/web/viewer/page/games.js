// The games of a trace: their list, the value through the game on show, and its score sheet.

/**
 * @typedef {object} Turn One move of a game. See `games.rs`.
 * @property {string} fen
 * @property {number} number
 * @property {boolean} isWhite
 * @property {NamedMove | null} played
 * @property {number | null} search
 * @property {number[]} searches
 * @property {ScoreSheet} sheet
 * @property {number} ply
 *
 * @typedef {object} ScoreSheet
 * @property {number} game
 * @property {string} white
 * @property {string} black
 * @property {string} occasion
 * @property {string} result
 * @property {boolean} isGame
 * @property {Turn[]} turns
 */

/** The graph's own units. It is stretched to fit. */
const GRAPH_HEIGHT = 100;
/** A lead of so many centipawns goes three quarters of the way to the graph's edge. */
const GRAPH_CENTIPAWNS = 400;

/** @type {Map<number, ScoreSheet>} By the game's number. */
const sheets = new Map();
/** @type {Map<number, Turn>} By the search's number. */
const turnsBySearch = new Map();
/** @type {Turn | undefined} */
let turnOnShow;
/** False while the trace holds nothing but lone positions. */
let hasGames = false;

/** @param {ScoreSheet} news A game that is known, and its turns, are brought up to date in place. */
function addSheet(news) {
  const sheet = sheets.get(news.game) ?? news;
  const turns = news.turns.map((turn, ply) => Object.assign(sheet.turns[ply] ?? turn, turn, { sheet, ply }));
  sheets.set(news.game, Object.assign(sheet, news, { turns }));
  hasGames ||= sheet.isGame;
  for (const turn of turns) {
    for (const search of turn.searches) turnsBySearch.set(search, turn);
  }
  if (turnOnShow?.sheet === sheet) turnOnShow = turns[turnOnShow.ply] ?? turns.at(-1);
}

/** @type {(search: Search) => Turn | undefined} */
const turnOf = ({ search }) => (hasGames ? turnsBySearch.get(search) : undefined);

/** @type {(turn: Turn) => Search | undefined} */
const searchAt = ({ search }) => searches.get(search ?? -1);

/** @type {(turn: Turn) => string} */
const nameOfTurn = ({ number, isWhite, played }) => `${number}${isWhite ? "." : "..."} ${played?.san ?? "…"}`;

/**
 * Whether the search chose another move than the game has.
 * @param {Turn} turn
 */
function differs(turn) {
  const best = searchAt(turn)?.best;
  return Boolean(best && turn.played && best !== turn.played.coordinates);
}

const allTurns = () => (hasGames ? [...sheets.values()].flatMap(({ turns }) => turns) : []);

/** @param {Turn | undefined} turn */
async function openTurn(turn) {
  const search = turn && searchAt(turn);
  if (search) await openSearch(search);
  else if (turn) show(undefined, turn);
}

/** @param {Turn | undefined} turn As `openTurn`, and Back returns to what was on show before. */
function jumpToTurn(turn) {
  if (turn) leaveAddress();
  return openTurn(turn);
}

/** @type {(turns: Turn[]) => Turn | undefined} Where a reader would begin. */
const firstOfNote = (turns) => turns.find(differs) ?? turns.find(searchAt) ?? turns.at(0);

/** @type {(plies: number) => Turn | undefined} */
const turnAway = (plies) => turnOnShow?.sheet.turns[turnOnShow.ply + plies];

/**
 * The nearest difference from the move on show, in this game or another.
 * @param {1 | -1} direction
 */
function nearestDifference(direction) {
  const turns = allTurns();
  const here = turns.findIndex((turn) => turn === turnOnShow);
  return direction > 0 ? turns.slice(here + 1).find(differs) : turns.slice(0, Math.max(here, 0)).findLast(differs);
}

/** @param {1 | -1} direction */
function stepGame(direction) {
  const all = [...sheets.values()];
  const next = turnOnShow && all[all.indexOf(turnOnShow.sheet) + direction];
  return jumpToTurn(next && firstOfNote(next.turns));
}

function showTurnWithoutTree() {
  if (!turnOnShow) return;
  const { played, isWhite, search, sheet } = turnOnShow;
  const fact = played ? `${isWhite ? sheet.white : sheet.black} played ${nameOfTurn(turnOnShow)}. ` : "";
  const isAwaited = isServed && search !== null && !searchAt(turnOnShow)?.finished;
  showRemark(fact + (isAwaited ? "Its search has just begun." : `This ${isServed ? "trace" : "page"} has no search of that move.`));
  part("line").textContent = `Before ${nameOfTurn(turnOnShow)}`;
  showBoard();
}

/**
 * What the search made of a move, in a sentence.
 * @param {Turn} turn
 */
function verdictOn(turn) {
  const search = searchAt(turn);
  if (!search?.played) return nameOfTurn(turn);
  const choice = differs(turn) ? `${nameOfTurn(turn)}: the search chose ${search.played}` : search.played;
  return search.value ? `${choice}${differs(turn) ? ", which" : ""} ${search.value.words}` : choice;
}

function drawGames() {
  document.body.classList.toggle("in-game", Boolean(turnOnShow));
  part("game").hidden = !turnOnShow;
  if (!turnOnShow) return;
  const { sheet } = turnOnShow;
  updateList(part("games"), [...sheets.values()].map(entryOfGame));
  part("occasion").textContent = sheet.occasion;
  drawGraph(sheet);
  drawSheet(sheet);
  enable("previous-move", Boolean(turnAway(-1)));
  enable("next-move", Boolean(turnAway(1)));
  enable("previous-difference", Boolean(nearestDifference(-1)));
  enable("next-difference", Boolean(nearestDifference(1)));
}

/** @param {ScoreSheet} sheet */
function entryOfGame(sheet) {
  const entry = button("", () => inTurn(() => jumpToTurn(firstOfNote(sheet.turns))));
  const searched = sheet.turns.filter((turn) => searchAt(turn)?.finished).length;
  const differing = sheet.turns.filter(differs).length;
  const counts = `${searched} searched` + (differing > 0 ? `, ${differing} ${differing === 1 ? "differs" : "differ"}` : "");
  entry.append(
    element("span", "names", `${sheets.size > 1 ? `${sheet.game}. ` : ""}${sheet.white} – ${sheet.black}`),
    element("span", "quiet", [sheet.result, counts].filter(Boolean).join(" · ")),
  );
  entry.id = `game-${sheet.game}`;
  entry.ariaCurrent = String(sheet === turnOnShow?.sheet);
  return entry;
}

/** @param {ScoreSheet} sheet */
function drawSheet({ game, turns }) {
  /** @type {HTMLElement[]} */
  const cells = [];
  for (const turn of turns) {
    if (turn.isWhite || turn.ply === 0) cells.push(element("span", "quiet", `${turn.number}.`));
    if (!turn.isWhite && turn.ply === 0) cells.push(element("span", "gap", "…"));
    const search = searchAt(turn);
    const cell = button(turn.played?.san ?? "…", () => inTurn(() => jumpToTurn(turn)), search?.finished ? "searched" : "");
    if (differs(turn)) {
      cell.classList.add("differs");
      cell.append(element("small", "", ` ≠ ${search?.played?.split(" ").at(-1) ?? ""}`));
    }
    Object.assign(cell, { id: `move-${game}-${turn.ply}`, title: verdictOn(turn) });
    cell.ariaCurrent = String(turn === turnOnShow);
    cell.tabIndex = turn === turnOnShow ? 0 : -1;
    cells.push(cell);
  }
  updateList(part("sheet"), cells);
}

/**
 * Replaces only the entries that have changed, so that a click or a scroll survives news from the
 * server. The focus and the scrolling follow the current entry.
 * @param {HTMLElement} list
 * @param {HTMLElement[]} entries
 */
function updateList(list, entries) {
  const hadFocus = list.contains(document.activeElement);
  const before = list.querySelector("[aria-current=true]")?.id;
  const old = [...list.children];
  entries.forEach((entry, index) => {
    if (!old[index]) list.append(entry);
    else if (!old[index].isEqualNode(entry)) old[index].replaceWith(entry);
  });
  for (const entry of old.slice(entries.length)) entry.remove();

  const current = list.querySelector("[aria-current=true]");
  if (!(current instanceof HTMLElement)) return;
  if (hadFocus && (current.id !== before || !list.contains(document.activeElement))) current.focus({ preventScroll: true });
  if (current.id !== before) scrollListTo(list, current);
}

/**
 * Unlike `scrollIntoView`, this leaves the page around the list where it is.
 * @param {HTMLElement} list
 * @param {HTMLElement} entry
 */
function scrollListTo(list, entry) {
  const { offsetTop: top, offsetHeight: height } = entry;
  list.scrollTop = Math.min(Math.max(list.scrollTop, top + 2 * height - list.clientHeight), top - height);
  list.scrollLeft = entry.offsetLeft - (list.clientWidth - entry.offsetWidth) / 2;
}

/**
 * Each move has a column of width 1, and White's lead is drawn upwards. A value that is only a bound
 * moves the curve no further than it must.
 * @param {Turn[]} turns
 */
function pointsOf(turns) {
  const points = [];
  let centipawns = 0;
  for (const turn of turns) {
    const value = searchAt(turn)?.value;
    if (!value) continue;
    centipawns = Math.min(Math.max(centipawns, value.least ?? -Infinity), value.most ?? Infinity);
    const y = (GRAPH_HEIGHT / 2) * (1 - 0.94 * Math.tanh(centipawns / GRAPH_CENTIPAWNS));
    points.push({ turn, x: turn.ply + 0.5, y });
  }
  return points;
}

/** @param {ScoreSheet} sheet */
function drawGraph({ turns }) {
  const middle = GRAPH_HEIGHT / 2;
  const points = pointsOf(turns);
  /** @type {(kind: string, d: string) => SVGPathElement} */
  const path = (kind, d) => {
    const drawn = document.createElementNS("http://www.w3.org/2000/svg", "path");
    drawn.setAttribute("class", kind);
    drawn.setAttribute("d", d);
    return drawn;
  };
  const curve = points.map(({ x, y }) => `${x} ${y}`).join("L");
  const shapes = [path("level", `M0 ${middle}H${turns.length}`), path("here", `M${(turnOnShow?.ply ?? 0) + 0.5} 0V${GRAPH_HEIGHT}`)];
  if (points.length > 0) shapes.push(path("lead", `M${points[0].x} ${middle}L${curve}V${middle}Z`), path("curve", `M${curve}`));
  // A line of no length with round ends stays round when the graph is stretched.
  shapes.push(...points.map(({ turn, x, y }) => path(differs(turn) ? "point differs" : "point", `M${x} ${y}h0`)));
  part("graph").setAttribute("viewBox", `0 0 ${turns.length} ${GRAPH_HEIGHT}`);
  part("graph").replaceChildren(...shapes);
}

/**
 * The searched move that is nearest to the pointer on the graph.
 * @param {MouseEvent} event
 */
function turnUnder({ clientX }) {
  const turns = turnOnShow?.sheet.turns ?? [];
  const { left, width } = part("graph").getBoundingClientRect();
  const ply = ((clientX - left) / width) * turns.length - 0.5;
  return turns.filter(searchAt).sort((a, b) => Math.abs(a.ply - ply) - Math.abs(b.ply - ply)).at(0);
}

part("graph").onclick = (event) => inTurn(() => jumpToTurn(turnUnder(event)));
part("graph").onmousemove = (event) => {
  const turn = turnUnder(event);
  part("chart").title = turn ? verdictOn(turn) : "";
};

/** @type {Record<string, () => unknown>} By the id of its button. */
const GAME_STEPS = {
  "next-move": () => openTurn(turnAway(1)),
  "previous-move": () => openTurn(turnAway(-1)),
  "next-difference": () => jumpToTurn(nearestDifference(1)),
  "previous-difference": () => jumpToTurn(nearestDifference(-1)),
};
for (const [id, action] of Object.entries(GAME_STEPS)) part(id).onclick = () => inTurn(action);

