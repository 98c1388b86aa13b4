// The keys, the start, and the following of a file that grows.

const POLL_MILLISECONDS = 500;

/** @type {Promise<unknown>} */
let lastAction = Promise.resolve();
/** Until the user does something, the page may move to what is best to begin with. */
let isUntouched = !location.hash;

/** @param {() => unknown} action It runs after those before it, which may be waiting for the server. */
function inTurn(action) {
  lastAction = lastAction.then(action).catch(showTrouble);
  return lastAction;
}

/** @type {Map<string, (() => Promise<void>) | undefined>} For each kind of slow work that is under way, what waits for it. */
const background = new Map();

/**
 * Runs slow work beside the user's actions, one of a kind at a time. Only the latest waits its turn.
 * @param {string} kind
 * @param {() => Promise<void>} work
 */
async function inBackground(kind, work) {
  const isBusy = background.has(kind);
  background.set(kind, work);
  if (isBusy) return;
  for (let next = background.get(kind); next; next = background.get(kind)) {
    background.set(kind, undefined);
    await next().catch(showTrouble);
  }
  background.delete(kind);
}

/** @param {string[]} notes */
function showNotes(notes) {
  if (part("notes").textContent !== notes.join("")) part("notes").replaceChildren(...notes.map((note) => element("p", "", note)));
}

/** @param {Error} error */
function showTrouble(error) {
  showNotes([`The trace cannot be read just now: ${error.message}`]);
}

const pageOfRows = () => Math.floor(tree.clientHeight / ROW_HEIGHT);

/** @type {Record<string, (branch: Branch) => unknown>} These act on the chosen row. */
const ROW_KEYS = {
  "ArrowRight": (branch) => (branch.open ? choose(listed(branch)[0]) : choose(branch, hasChildren(branch))),
  "ArrowLeft": (branch) => (branch.isSearch || (branch.open && hasChildren(branch)) ? choose(branch, false) : choose(branch.parent)),
  "Enter": (branch) => choose(branch, !branch.open),
  "b": async (branch) => jump(branch.isSearch ? mainRoot(branch) : await onwardFrom(branch)),
};
/** @type {Record<string, () => unknown>} */
const KEYS = {
  "ArrowDown": () => step(1),
  "ArrowUp": () => step(-1),
  "PageDown": () => step(pageOfRows()),
  "PageUp": () => step(-pageOfRows()),
  "Home": () => step(-visible.length),
  "End": () => step(visible.length),
  "m": GAME_STEPS["next-move"],
  "M": GAME_STEPS["previous-move"],
  "d": GAME_STEPS["next-difference"],
  "D": GAME_STEPS["previous-difference"],
  "g": () => stepGame(1),
  "G": () => stepGame(-1),
  "n": () => nextHit(1),
  "N": () => nextHit(-1),
  "f": flipBoard,
  "t": switchTheme,
};
/** @type {Record<string, () => unknown>} While the focus is on the game, the arrows go through its moves. */
const SHEET_KEYS = {
  "ArrowRight": GAME_STEPS["next-move"],
  "ArrowLeft": GAME_STEPS["previous-move"],
  "ArrowDown": () => openTurn(turnAway(2)),
  "ArrowUp": () => openTurn(turnAway(-2)),
  "Home": () => openTurn(turnOnShow?.sheet.turns.at(0)),
  "End": () => openTurn(turnOnShow?.sheet.turns.at(-1)),
};
/** @type {Record<string, HTMLInputElement>} These act at once, since what is typed next belongs in the box. */
const BOXES = { "/": queryBox, "w": /** @type {HTMLInputElement} */ (part("rival")) };

/**
 * @param {string} key
 * @param {Element} target
 * @returns {(() => unknown) | undefined}
 */
function actionOf(key, target) {
  if (part("game").contains(target) && SHEET_KEYS[key]) return SHEET_KEYS[key];
  return ROW_KEYS[key] ? () => chosen && ROW_KEYS[key](chosen) : KEYS[key];
}

document.onkeydown = (event) => {
  const { key } = event;
  const target = /** @type {Element} */ (event.target);
  if (key === "Escape") return tree.focus({ preventScroll: true });
  const isTheirs = target.matches("input, select, pre") || (target.matches("button, a") && key === "Enter");
  if (isTheirs || event.ctrlKey || event.metaKey || event.altKey) return;
  const action = actionOf(key, target);
  if (action) inTurn(action);
  else if (BOXES[key]) BOXES[key].select();
  else return;
  event.preventDefault();
};
for (const kind of ["keydown", "pointerdown"]) document.addEventListener(kind, () => (isUntouched = false), true);

/** @type {(id: string, action: () => unknown) => void} */
function onSubmit(id, action) {
  part(id).onsubmit = (event) => {
    event.preventDefault();
    tree.focus({ preventScroll: true });
    inTurn(action);
  };
}
onSubmit("find", () => nextHit(1));
onSubmit("why", () => shown && whyNot(shown, BOXES.w.value));
part("theme").onclick = switchTheme;
part("flip").onclick = flipBoard;
part("form").onchange = () => showDetail(chosen);
for (const copier of document.querySelectorAll("[data-copy]")) copier.addEventListener("click", () => copy(copier));
tree.onscroll = drawTree;
window.onresize = drawTree;

/** Opens what the address names; or else the first difference from a game, or the first search. */
async function start() {
  const { hash } = location;
  if (hash && (await openAddress(hash))) return;
  if (hash) part("found").textContent = `${hash.slice(1)} not found`;
  const first = [...searches.values()].find(hasChildren);
  if (hasGames) await openTurn(firstOfNote(allTurns()));
  else if (first) await openSearch(first);
}

/**
 * Takes in searches that are new or have grown, and keeps what is on show up to date.
 * @param {SearchList[]} lists
 */
async function showNews(lists) {
  const wasAtLastMove = Boolean(opened) && (hasGames ? !turnAway(1) : searches.size === 1);
  const progressOnShow = () => chosen && `${searchOf(chosen).size} ${searchOf(chosen).finished} ${hasGames}`;
  const before = progressOnShow();
  const hadDifference = allTurns().some(differs);
  for (const list of lists) {
    list.searches.forEach(addSearch);
    list.sheets.forEach(addSheet);
  }
  if (saved) addNodes(saved.nodes);
  showCounts();
  if (!chosen && !turnOnShow) return start();

  if (chosen) turnOnShow = turnOf(searchOf(chosen));
  listVisible();
  // Parents come first, and so tell their children that they have grown.
  for (const branch of visible.filter(({ open }) => open)) await unfold(branch);
  const firstDifference = hadDifference ? undefined : allTurns().find(differs);
  const latest = turnOnShow?.sheet.turns.findLast(searchAt);
  if (wasAtLastMove && latest && searchAt(latest) !== opened) await openTurn(latest);
  else if (isUntouched && firstDifference) await openTurn(firstDifference);
  else if (!chosen) await openTurn(turnOnShow);
  else if (progressOnShow() === before) drawLists();
  else if (opened) await openSearch(opened);
  else await refresh(chosen);
}

/** @param {Branch} branch The chosen one, whose search has gone on. */
async function refresh(branch) {
  for (const above of [searchOf(branch), ...lineTo(branch)]) await unfold(above);
  drawLists();
  showDetail(branch);
  if (shown && asked && searchOf(shown).finished) await answer(shown, asked);
}

function showCounts() {
  const count = isServed ? [...searches.values()].reduce((sum, search) => sum + search.size, 0) : nodes.size;
  part("summary").textContent = `${count.toLocaleString("en")} ${count === 1 ? "node" : "nodes"} in ${searches.size} ${searches.size === 1 ? "search" : "searches"}`;
}

/** The last search may have grown, and others may have followed it. */
async function keepPolling() {
  let told = "";
  let last = 0;
  for (;;) {
    /** @type {(SearchList & { more: boolean })[]} */
    const lists = [];
    try {
      let first = last;
      do {
        const list = await ask(`searches/${first}`);
        lists.push(list);
        first = list.searches.at(-1)?.search ?? first;
      } while (lists[lists.length - 1].more);
      last = first;
      showNotes(lists[0].notes);
      const news = JSON.stringify(lists);
      if (news !== told) await inTurn(() => showNews(lists));
      told = news;
    } catch (error) {
      showTrouble(/** @type {Error} */ (error));
    }
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
  }
}

document.title = `${about.name} · chessbyte trace`;
part("name").textContent = about.name;
part("form").append(...about.forms.map((/** @type {string} */ form) => new Option(form, form, false, form === "formula")));
tree.focus({ preventScroll: true });
if (saved) {
  showNotes(saved.notes);
  inTurn(() => showNews([saved]));
} else {
  keepPolling();
}
