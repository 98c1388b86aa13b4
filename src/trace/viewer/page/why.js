
// "Why not this move?": follows a line down a tree, and says why it ends where it does.

const SKIPS = {
  "condition-6": "fails condition (6): even after it, the material would be below the bound's",
  "exchange": "was pruned: it loses the exchange on its square",
  "futility": "was pruned: the static value is too far below the bound for it to matter",
  "not-forced": "is not a forced move here",
  "late": "was pruned: enough moves had been tried for the depth",
  "history": "was pruned: it has nearly always failed elsewhere",
  "left-out": "was left out, to see if any other move comes near it",
  "not-listed": "is a move that the program does not think of: a lesser promotion, or taking a checking pawn en passant",
};

const BEYOND = "lies beyond the depth: only the forced game is left here, and that did not try it";

/** The ends that leave all of a node's moves unsearched. */
const EARLY_ENDS = ["table", "draw", "mate-distance", "static-margin", "null-move", "razoring", "probcut", "multi-cut", "line-limit"];

/** The last search of the move, which is the one that counted. */
const childBy = (node, move) => node.children.findLast((child) => !isTest(child) && child.coordinates === move.coordinates);

/** Gives the last node reached, and unless that ends the line, the move that has no node. */
async function follow(root, line) {
  let node = root;
  for (const text of movesIn(line)) {
    await unfold(node);
    const meanings = readMove(positionOf(digitsOf(node)), text);
    const child = meanings.length === 1 && childBy(node, meanings[0]);
    if (!child) return { node, text, meanings };
    node = child;
  }
  await unfold(node);
  return { node };
}

async function whyNot(root, line) {
  const { node, text, meanings } = await follow(root, line);
  if (!text) return { node, answer: verdictOn(node) };
  if (meanings.length === 0) return { node, answer: `${text} is not a legal move here.` };
  if (meanings.length > 1) return { node, answer: `${text} may be ${meanings.map((move) => move.coordinates).join(" or ")}.` };
  const test = node.children.findLast((child) => child.purpose === "safety-test" && child.coordinates === meanings[0].coordinates);
  if (test) await unfold(test);
  return { node, answer: `${text} ${reasonAt(node, meanings[0], test)}.` };
}

/** For a line that is all there: the first of its moves that the search did not prefer. */
function verdictOn(node) {
  const worse = lineTo(node).slice(1).find((step) => hasValue(step) && bestChild(step.parent) !== step);
  if (!hasValue(node)) return `The line was being searched, but ${ENDS[node.end]}.`;
  if (!worse) return "The line was searched, and each of its moves was the best found.";
  const [best, reply] = [bestChild(worse.parent), bestChild(worse)];
  const rival = best ? `, against ${moversText(best)} for ${best.san}` : "";
  return `The line was searched. ${worse.san} is worth ${moversText(worse)}${reply ? ` after ${reply.san}` : ""}${rival}.`;
}

function reasonAt(node, move, safetyTest) {
  const isTheMove = (san) => readMove(positionOf(digitsOf(node)), san)[0]?.coordinates === move.coordinates;
  const skip = node.skipped.find(([san]) => isTheMove(san));
  const [cutter, material] = [node.children.findLast(cutsOff), materialOf(node.alpha)];
  if (skip) return SKIPS[about.reasons[skip[1]]];
  if (leftOut(node) > 0) return "lies below what this page holds: see it with `chessbyte trace serve`";
  if (EARLY_ENDS.includes(node.end)) return `was not searched, nor any move here: ${ENDS[node.end]}`;
  if (safetyTest && hasValue(safetyTest) && materialOf(-safetyTest.value) < material) {
    const reply = bestChild(safetyTest);
    return `is losing: ${reply ? `after ${reply.san} ` : ""}its safety test gives ${moversText(safetyTest)}, below the material bound of ${material}`;
  }
  if (node.game === "forced" && !move.captures && (!cutter || cutter.san.includes("x"))) return BEYOND;
  if (cutter) return `was cut off: ${cutter.san} had already reached the bound, with ${moversText(cutter)}`;
  if (node.emptyMove !== null && node.emptyMove >= node.beta) return "was cut off: the empty move had already reached the bound";
  if (["stopped", "unfinished"].includes(node.end)) return `was not reached: ${ENDS[node.end]}`;
  if (node.game === "forced") return BEYOND;
  if (node.game === "active") return `was not selected: ${selectionAt(node, move)}`;
  if (node.level === 0 && node.parent.scheme === "m-20") return "was not part of this round: look for it in the trees before and after";
  if (node.level === 0) return "was not among the moves that this search was given, or had been taken for an earlier line";
  return "was pruned as a late quiet move";
}

function selectionAt(node, move) {
  const names = { "safety-test": "safety test", "activity-test": "activity test" };
  const tests = node.children.filter((child) => isTest(child) && child.coordinates === move.coordinates);
  const selected = [...new Set(node.children.filter((child) => !isTest(child)).map((child) => child.san))];
  const findings = tests.map((test) => `its ${names[test.purpose]} gives ${moversText(test)}`).join(" and ");
  const untested = node.children.some(isTest) ? "it needed no test" : "the selection was recalled from the table";
  return `${findings || untested}, and the scheme took ${selected.join(", ") || "no move"}`;
}
