// Values, packed as 65,536 × material + positional.

const MATE = 30000;
const EDGE = 32767;

const materialOf = (value) => (value + 32768) >> 16;

function valueText(value) {
  const [material, positional] = [materialOf(value), (value << 16) >> 16];
  const infinity = (signed) => (signed < 0 ? "−∞" : "+∞");
  if (Math.abs(material) < MATE) return `(${material}, ${Math.abs(positional) >= EDGE ? infinity(positional) : positional})`;
  const plies = MATE * 65536 - Math.abs(value);
  if (plies < 0 || plies > 255) return infinity(value);
  return value > 0 ? `mate in ${(plies + 1) >> 1}` : `mated in ${plies >> 1}`;
}

/** Whether the value means anything. */
const hasValue = (node) => node.value !== null && node.end !== "stopped";

const isWithinBounds = (node) => hasValue(node) && node.alpha < node.value && node.value < node.beta;

/** What is proved of a node's value for its own mover, or with a sign of -1 for the other side. */
function boundedText(node, sign = 1) {
  if (!node.bound) return "";
  return (node.bound === "exact" ? "" : (node.bound === "lower") === sign > 0 ? "≥ " : "≤ ") + valueText(sign * node.proved);
}

/** For the side that made the move, as a reader of a list of moves expects. */
function moversText(node) {
  // In these tests the side to move is the parent's.
  return boundedText(node, ["root", "activity-test", "singular-test", "razor-test"].includes(node.purpose) ? 1 : -1);
}
