// The top of the page: what the search chose and why, and its main line.

/**
 * @typedef {object} Search
 * @property {{ text: string, root: number, line: { id: number, name: string }[] } | null} [summary]
 * @property {{ coordinates: string, name: string } | null} instead The move that a replayed game has, if it is another.
 */

/** @type {(node: TreeNode) => Search} */
const searchOf = (node) => lineTo(node)[0].parent;

/** @param {TreeNode} node */
function showStory(node) {
  const { summary, instead } = searchOf(node);
  part("story").hidden = !summary;
  if (!summary) return;
  const recorded = instead ? ` In the game, ${instead.name} was played.` : "";
  part("gist").replaceChildren(...withTerms(summary.text + recorded));
  const steps = summary.line.map(({ id, name }) =>
    button(name, () => inTurn(async () => jump(await nodeWithId(id))), id === node.id ? "here" : ""),
  );
  part("steps").replaceChildren(...steps);
}

/**
 * Where a replayed game went another way, asks about that. Says whether it did.
 * @param {Search} search
 */
async function askAboutTheGame(search) {
  const root = search.instead && nodes.get(search.summary?.root);
  if (search.instead && root) await whyNot(root, search.instead.coordinates);
  return Boolean(root);
}

/**
 * The next node of the main line, or off that line the move that did best. A node at which no move
 * rose above the lower bound has none.
 * @param {TreeNode} node
 * @returns {TreeNode | undefined}
 */
function onwardFrom(node) {
  const { summary } = searchOf(node);
  const ids = summary ? [summary.root, ...summary.line.map(({ id }) => id)] : [];
  if (ids.includes(node.id)) return nodes.get(ids[ids.indexOf(node.id) + 1]);
  const best = bestChild(node);
  return best?.bound === "lower" ? undefined : best;
}

part("back").onclick = () => inTurn(() => shown.level > 0 && jump(shown.parent));
part("forward").onclick = () => inTurn(() => unfold(shown).then(() => jump(onwardFrom(shown))));

