// Every tag and term says what it means, on hover, focus or tap.

/** @type {Map<string, string>} */
const glossary = new Map(about.glossary);
const TERM_OR_NODE = new RegExp(`(#\\d+|\\b(?:${[...glossary.keys()].join("|")})\\b)`);

/**
 * @param {HTMLElement} term
 * @param {string | undefined} meaning
 */
function explained(term, meaning) {
  if (meaning) term.dataset.tip = meaning[0].toUpperCase() + meaning.slice(1).replace(/[^.?]$/, "$&.");
  return term;
}

/**
 * A text with each term marked where it first stands, and each node's number a link.
 * @param {string} text
 * @returns {(string | HTMLElement)[]}
 */
function withTerms(text) {
  return text.split(TERM_OR_NODE).map((words, index, all) => {
    if (index % 2 === 0 || all.indexOf(words) < index) return words;
    if (words[0] === "#") return Object.assign(element("a", "", words), { href: `#node=${words.slice(1)}` });
    return explained(Object.assign(element("span", "term", words), { tabIndex: 0 }), glossary.get(words));
  });
}

/** @param {Event} event */
function showTip({ target }) {
  const [tip, term] = [part("tip"), target instanceof Element ? target.closest("[data-tip]") : null];
  tip.hidden = !term;
  if (!(term instanceof HTMLElement)) return;
  tip.textContent = term.dataset.tip ?? "";
  const [{ left, top, bottom }, margin] = [term.getBoundingClientRect(), 6];
  const isLow = bottom + tip.offsetHeight + margin > innerHeight;
  tip.style.left = `${Math.max(margin, Math.min(left, document.documentElement.clientWidth - tip.offsetWidth - margin))}px`;
  tip.style.top = `${isLow ? top - tip.offsetHeight - margin : bottom + margin}px`;
}

for (const kind of ["pointerover", "click", "focusin"]) document.addEventListener(kind, showTip, true);
document.addEventListener("scroll", () => (part("tip").hidden = true), true);
for (const term of document.querySelectorAll("[data-term]")) {
  if (term instanceof HTMLElement) explained(term, glossary.get(term.dataset.term ?? ""));
}

