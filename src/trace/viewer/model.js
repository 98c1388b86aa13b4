// The tree, built from the rows that the page carries.

const byId = (id) => document.getElementById(id);
const { about, rows } = JSON.parse(byId("data").textContent);

/** Every node, parents first. */
const nodes = [];
/** A heading for each search, with its trees as children. */
const searches = [];

{
  const known = about.values.map(([text, opposite, number]) => ({ text, opposite, number }));
  const valueAt = (index) => (index === null ? null : known[index]);
  const settings = new Map(about.searches.map((start) => [start.search, start]));
  const path = [];
  for (const [id, search, level, names, changes, codes, depth, values, counts, skipped, leftOut] of rows) {
    if (searches.at(-1)?.search !== search) {
      searches.push({ search, ...settings.get(search), heading: true, level: -1, children: [], size: 0 });
    }
    const [alpha, beta, value, emptyMove] = values.map(valueAt);
    const parent = level > 0 ? path[level - 1] : searches.at(-1);
    const node = {
      id, level, parent, changes, depth, alpha, beta, value, emptyMove, counts, skipped, leftOut,
      san: names[0],
      coordinates: names[1],
      game: about.games[codes[0]],
      purpose: about.purposes[codes[1]],
      end: about.ends[codes[2]] ?? "unfinished",
      children: [],
      size: 1 + leftOut,
    };
    parent.children.push(node);
    nodes.push((path[level] = node));
  }
  for (let index = nodes.length - 1; index >= 0; index--) nodes[index].parent.size += nodes[index].size;
  for (const root of searches.flatMap((search) => search.children)) {
    for (let node = root; node && isExact(node); node = bestChild(node)) node.principal = true;
  }
}

function isExact(node) {
  return node.value !== null && node.alpha.number < node.value.number && node.value.number < node.beta.number;
}

/** The child whose value the node took. */
function bestChild(node) {
  if (node.heading) return node.children.findLast(isExact) ?? node.children.at(-1);
  const equal = node.children.filter((child) => child.counts && -child.value.number === node.value?.number);
  return equal.findLast(isExact) ?? equal[0];
}

function cutsOff(node) {
  return node.parent.end === "cut-off" && node.counts && -node.value.number >= node.parent.beta.number;
}

/** The nodes from a tree's root down to this one. */
function lineTo(node) {
  return node.heading ? [] : [...lineTo(node.parent), node];
}

function applyChanges(digits, changes) {
  for (let at = 0; at < changes.length; at += 3) {
    digits[parseInt(changes.slice(at, at + 2), 16)] = parseInt(changes[at + 2], 16);
  }
  return digits;
}

/** The 64 digits of a node's chessbyte. */
function digitsOf(node) {
  return lineTo(node).reduce((digits, step) => applyChanges(digits, step.changes), new Uint8Array(64));
}

/** The nodes with this id or chessbyte, or that end a line of these moves. */
function find(query) {
  if (/^#?\d{1,15}$/.test(query)) return nodes.filter((node) => node.id === Number(query.replace("#", "")));
  const hex = query
    .replace(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power.normalize("NFKC")} `)
    .replace(/([0-9a-f])\^\{?(\d{1,2})\}?/gi, (_, digit, run) => digit.repeat(run))
    .replace(/[\s$⟨⟩<>,]/g, "");
  return /^[0-9a-f]{64}$/i.test(hex) ? findChessbyte(hex) : findLine(query);
}

function findChessbyte(hex) {
  const wanted = [...hex].map((digit) => parseInt(digit, 16));
  // By level, one row down: the digits of the last node seen there.
  const path = [new Uint8Array(64)];
  return nodes.filter((node) => {
    const digits = (path[node.level + 1] ??= new Uint8Array(64));
    digits.set(path[node.level]);
    return applyChanges(digits, node.changes).every((digit, square) => digit === wanted[square]);
  });
}

function findLine(query) {
  const bare = (move) => move.replace(/[+#!?x=]/g, "").replaceAll("0", "O");
  const moves = query.replace(/\d+\.+/g, " ").split(/\s+/).filter(Boolean).map(bare);
  const endsLine = (node, count) =>
    count === 0 ||
    (!node.heading &&
      (node.coordinates === moves[count - 1] || bare(node.san) === moves[count - 1]) &&
      endsLine(node.parent, count - 1));
  return moves.length > 0 ? nodes.filter((node) => endsLine(node, moves.length)) : [];
}
