
// The search box: a node by its id, its chessbyte, or the moves that end its line.

/** `next` is the id from which the server has yet to look, if it has not looked at all. */
let hits = { query: null };

function chessbyteIn(query) {
  const hex = query
    .replace(/[⁰¹²³⁴-⁹]+/g, (power) => `^${power.normalize("NFKC")} `)
    .replace(/([0-9a-f])\^\{?(\d{1,2})\}?/gi, (_, digit, run) => digit.repeat(run))
    .replace(/[\s$⟨⟩<>,]/g, "");
  return /^[0-9a-f]{64}$/i.test(hex) && hex.toUpperCase();
}

function withChessbyte(hex) {
  const [wanted, found] = [[...hex].map((digit) => parseInt(digit, 16)), []];
  const visit = (node, above) => {
    const digits = node.heading ? above : applyChanges(above.slice(), node.changes);
    if (digits.every((digit, square) => digit === wanted[square]) && !node.heading) found.push(node);
    node.children.forEach((child) => visit(child, digits));
  };
  searches.forEach((search) => visit(search, new Uint8Array(64)));
  return found;
}

/** Among the nodes that the page has, after it has followed the line from the root. */
async function endingIn(line) {
  const bare = (move) => move.replace(/[+#!?x=]/g, "").replaceAll("0", "O");
  const moves = movesIn(line).map(bare);
  const endsLine = (node, count) =>
    count === 0 || (!node.heading && [node.coordinates, bare(node.san)].includes(moves[count - 1]) && endsLine(node.parent, count - 1));
  if (shown) await follow(lineTo(shown)[0], line);
  return moves.length > 0 ? [...nodes.values()].filter((node) => endsLine(node, moves.length)) : [];
}

/** The nearest to the root first; of those, the present search's; and then the latest, which was searched deepest. */
function inOrder(found) {
  const search = shown && lineTo(shown)[0].parent;
  const isElsewhere = (node) => !node.parent || lineTo(node)[0].parent !== search;
  return found.sort((a, b) => a.level - b.level || isElsewhere(a) - isElsewhere(b) || b.id - a.id).map((node) => node.id);
}

async function find(query) {
  const hex = chessbyteIn(query);
  if (/^#?\d{1,15}$/.test(query)) return { ids: inOrder([await nodeWithId(Number(query.replace("#", "")))].filter(Boolean)) };
  if (hex && isServed) return { ids: [], hex, next: 0 };
  return { ids: inOrder(hex ? withChessbyte(hex) : await endingIn(query)) };
}

/** Has the server look on, until it finds more, or the user types something else. */
async function lookFurther() {
  for (const known = hits.ids.length; hits.next !== undefined && hits.ids.length === known && hits.query === byId("query").value.trim(); ) {
    byId("found").textContent = `looking from #${hits.next}…`;
    const { found, next } = await ask(`find/${hits.hex}/${hits.next}`);
    Object.assign(hits, { next, ids: [...hits.ids, ...inOrder(found.map(([id, level]) => ({ id, level })))] });
  }
}

async function nextHit(direction) {
  const query = byId("query").value.trim();
  if (query !== hits.query || hits.ids.length === 0) hits = { query, at: direction > 0 ? -1 : 0, ...(await find(query)) };
  if (hits.at + 1 >= hits.ids.length) await lookFurther();
  const count = hits.ids.length;
  hits.at = count > 0 ? (hits.at + direction + count) % count : -1;
  if (count > 0) await jump(await nodeWithId(hits.ids[hits.at]));
  const place = `${hits.at + 1} of ${count.toLocaleString("en")}${hits.next === undefined ? "" : " so far"}`;
  byId("found").textContent = count > 0 ? place : query && "not found";
}
