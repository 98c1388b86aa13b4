
// The keys, the buttons, the start, and the following of a file that grows.

const POLL_MILLISECONDS = 500;

let turn = Promise.resolve();
/** Runs an action after those before it, which may be waiting for the server. */
const inTurn = (action) => (turn = turn.then(action).catch(showTrouble));

const showNotes = (notes) => byId("notes").replaceChildren(...notes.map((note) => element("p", "", note)));
const showTrouble = (error) => showNotes([`The trace cannot be read just now: ${error.message}`]);

const explain = () => whyNot(lineTo(shown)[0], byId("rival").value);

const pageOfRows = () => Math.floor(tree.clientHeight / ROW_HEIGHT);
const KEYS = {
  "ArrowDown": () => step(1),
  "ArrowUp": () => step(-1),
  "PageDown": () => step(pageOfRows()),
  "PageUp": () => step(-pageOfRows()),
  "Home": () => step(-visible.length),
  "End": () => step(visible.length),
  "ArrowRight": () => (chosen.open ? choose(listed(chosen)[0]) : choose(chosen, hasChildren(chosen))),
  "ArrowLeft": () => (chosen.open && hasChildren(chosen) ? choose(chosen, false) : choose(chosen.parent)),
  "Enter": () => choose(chosen, !chosen.open),
  "b": chooseBest,
  "n": () => nextHit(1),
  "N": () => nextHit(-1),
  "f": flipBoard,
  "t": switchTheme,
};
/** These act at once, since what is typed next belongs in the box. */
const BOXES = { "/": "query", "w": "rival" };

document.onkeydown = (event) => {
  if (event.key === "Escape") return tree.focus();
  const isTheirs = event.target.matches("input, select, pre") || (event.target.matches("button") && event.key === "Enter");
  if (isTheirs || event.ctrlKey || event.metaKey || event.altKey || !(KEYS[event.key] ?? BOXES[event.key])) return;
  event.preventDefault();
  if (BOXES[event.key]) byId(BOXES[event.key]).select();
  else inTurn(() => chosen && KEYS[event.key]());
};
byId("find").onsubmit = (event) => {
  event.preventDefault();
  tree.focus();
  inTurn(() => nextHit(1));
};
byId("why").onsubmit = (event) => {
  event.preventDefault();
  tree.focus();
  inTurn(explain);
};
byId("theme").onclick = switchTheme;
byId("flip").onclick = flipBoard;
byId("form").onchange = () => showDetail(chosen);
document.querySelectorAll("[data-copy]").forEach((button) => (button.onclick = () => copy(button)));
tree.onscroll = window.onresize = draw;
// This comes with the new address, where `hashchange` would come after `keepAddress` might have undone it.
window.onpopstate = () => {
  const { hash } = location;
  clearTimeout(addressing);
  inTurn(async () => choose(await addressed(hash)));
};

/** The linked node or search; or else the first that differs from its game, or the first of all. */
async function start() {
  const [linked, all] = [await addressed(), [...searches.values()].filter(hasChildren)];
  const first = linked ?? all.find((search) => search.instead) ?? all[0];
  if (!first?.heading) return choose(first);
  if (location.hash && !linked) byId("found").textContent = `${location.hash.slice(1)} not found`;
  await unfold(first);
  if (await askAboutTheGame(first)) return;
  await choose(bestChild(first), true);
  if (chosen) await choose(onwardFrom(chosen));
}

async function showNews(notes) {
  const count = isServed ? [...searches.values()].reduce((sum, search) => sum + search.size, 0) : nodes.size;
  byId("summary").textContent = `${count.toLocaleString("en")} nodes in ${searches.size} ${searches.size === 1 ? "search" : "searches"}`;
  showNotes(notes);
  const wasUnfinished = chosen?.heading || shown?.end === "unfinished";
  listVisible();
  // Parents come first, and so tell their children that they have grown.
  for (const node of visible.filter((node) => node.open)) await unfold(node);
  listVisible();
  draw();
  if (!chosen) await start();
  else if (wasUnfinished) showDetail(chosen);
}

/** The last search may have grown, and others may have followed it. */
async function poll() {
  const state = () => JSON.stringify([...searches.values()].slice(-1).map(({ search, size, finished }) => [search, size, finished]));
  const before = state();
  let news;
  do {
    news = await ask(`searches/${[...searches.keys()].at(-1) ?? 0}`);
    news.searches.forEach(addSearch);
  } while (news.more);
  if (state() !== before || !chosen) await showNews(news.notes);
  else if (byId("notes").textContent !== news.notes.join("")) showNotes(news.notes);
}

document.title = `${about.name} · chessbyte trace`;
byId("name").textContent = about.name;
byId("form").append(...about.forms.map((form) => new Option(form, form, false, form === "formula")));
tree.focus();
if (isServed) {
  const keepPolling = () => inTurn(poll).then(() => setTimeout(keepPolling, POLL_MILLISECONDS));
  keepPolling();
} else {
  saved.searches.forEach(addSearch);
  saved.rows.forEach(addRow);
  inTurn(() => showNews(saved.notes));
}
