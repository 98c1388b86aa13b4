// The top of the page: what the search chose and why, and its main line.

/** @param {TreeNode} node */
function showStory(node) {
  const search = searchOf(node);
  const { summary } = search;
  part("story").hidden = !summary;
  if (!summary) return;
  const turn = turnOf(search);
  const inGame = turn?.search === search.search && differs(turn) ? ` In the game, ${nameOfTurn(turn)} was played.` : "";
  part("gist").replaceChildren(...withTerms(summary.text + inGame));
  part("main-line").hidden = summary.line.length === 0;
  const steps = summary.line.map(({ id, name }) => {
    const step = button(name, () => inTurn(async () => jump(await nodeWithId(id ?? -1))), id === node.id ? "here" : "");
    step.disabled = id === null || (!isServed && !nodes.has(id));
    return step;
  });
  replaceButtons(part("steps"), steps);
  if (isServed && search.finished && !search.isWorkedOut) inBackground("summary", () => workOutSummary(search));
}

/**
 * Where the chosen move's value is only a bound, the server searches that move again.
 * @param {Search} search
 */
async function workOutSummary(search) {
  if (search.isWorkedOut) return;
  search.summary = await ask(`summary/${search.search}`, "POST");
  search.isWorkedOut = true;
  if (shown && searchOf(shown) === search) showStory(shown);
}

/** @param {string} text What there is to say where no tree is on show. */
function showRemark(text) {
  part("story").hidden = false;
  part("main-line").hidden = true;
  part("gist").textContent = text;
}

/**
 * Shows a search's result. In a game that is the position in which it chose, with the reason against
 * the game's move if that is another. Elsewhere it is the position after the chosen move.
 * @param {Search} search
 */
async function openSearch(search) {
  await unfold(search);
  const root = mainRoot(search);
  const turn = turnOf(search);
  if (!root) {
    await choose(search);
  } else if (!turn) {
    await choose((await onwardFrom(root)) ?? root);
  } else {
    await choose(root, true);
    if (turn.played && turn.search === search.search && differs(turn)) await answer(root, turn.played);
  }
  opened = search;
}

/**
 * Replaces a part's buttons. The keyboard's focus stays at its place among them.
 * @param {HTMLElement} host
 * @param {HTMLElement[]} buttons
 */
function replaceButtons(host, buttons) {
  const focused = [...host.children].findIndex((child) => child === document.activeElement);
  host.replaceChildren(...buttons);
  if (focused >= 0) buttons.at(focused)?.focus({ preventScroll: true });
}

part("back").onclick = () => inTurn(() => shown && shown.level > 0 && jump(shown.parent));
part("forward").onclick = () => inTurn(async () => shown && jump(await onwardFrom(shown)));

