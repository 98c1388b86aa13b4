// The address names what is on show, so a link, a reload and Back all return to it:
// `#node=ID`, with `&why=MOVE` for an answer; `#search=N`; or `#game=K&ply=N`.

/** Browsers refuse changes of address that come as fast as a held key. */
const ADDRESS_MILLISECONDS = 100;

/** @type {ReturnType<typeof setTimeout> | undefined} */
let addressTimer;
/** Whether the next address is a new entry of the history. */
let isNewEntry = false;

function addressOnShow() {
  if (shown && asked) return `#node=${shown.id}&why=${asked.coordinates}`;
  if (chosen) return chosen.isSearch ? `#search=${chosen.search}` : `#node=${chosen.id}`;
  return turnOnShow && `#game=${turnOnShow.sheet.game}&ply=${turnOnShow.ply}`;
}

function keepAddress() {
  clearTimeout(addressTimer);
  const address = addressOnShow();
  if (address && address !== location.hash) history.replaceState(null, "", address);
}

function keepAddressSoon() {
  clearTimeout(addressTimer);
  if (isNewEntry) {
    history.pushState(null, "", addressOnShow());
    isNewEntry = false;
  }
  addressTimer = setTimeout(keepAddress, ADDRESS_MILLISECONDS);
}

/** Makes what is on show a place that Back returns to. */
function leaveAddress() {
  keepAddress();
  isNewEntry = true;
}

/**
 * @param {string} hash
 * @returns {Promise<boolean>} Whether the page has what the address names.
 */
async function openAddress(hash) {
  const fields = new URLSearchParams(hash.slice(1));
  /** @type {(name: string) => number} */
  const number = (name) => (/^\d{1,15}$/.test(fields.get(name) ?? "") ? Number(fields.get(name)) : -1);
  const turn = sheets.get(number("game"))?.turns[Math.max(number("ply"), 0)];
  const search = searches.get(number("search"));
  const node = number("node") >= 0 ? await nodeWithId(number("node")) : undefined;
  if (node) {
    const move = fields.has("why") && (await optionsAt(node))?.find(({ coordinates }) => coordinates === fields.get("why"));
    await choose(node, move ? true : node.open);
    if (move) await answer(node, move);
  } else if (search) {
    await openSearch(search);
  } else if (turn) {
    await openTurn(turn);
  }
  return Boolean(node ?? search ?? turn);
}

// This comes with the new address, where `hashchange` would come after `keepAddress` might have undone it.
window.onpopstate = () => {
  const { hash } = location;
  clearTimeout(addressTimer);
  inTurn(async () => {
    if (!(await openAddress(hash)) && hash) part("found").textContent = `${hash.slice(1)} not found`;
  });
};

