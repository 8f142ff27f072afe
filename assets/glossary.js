// One bubble serves every term. It hangs from <body>, so that no scrolling panel clips it.
(() => {
  // Markdown cannot carry attributes, so there a term is a link titled with its definition.
  const TERMS = '.term, a[href="#term"]';
  // Labels that can hold no element of ours, and that pointer events pass through.
  const HOSTS = ".js-plotly-plot, .with-unit";
  const LABELS = '.infolayer text[class$="title"], .legendtext, .with-unit > span';
  const EDGE_PX = 8;
  const LINGER_MS = 150; // time for the pointer to cross from a term to its bubble

  const bubble = document.createElement("div");
  Object.assign(bubble, { id: "term-bubble", role: "tooltip", hidden: true });
  document.body.append(bubble);
  let shown = null;
  let hovered = null; // so that a bubble dismissed with Escape stays shut
  let leaving = 0;
  // Dash may replace the text under an open bubble, and no event tells of that.
  const orphanWatch = new MutationObserver(() => shown?.isConnected || hide());

  function stay() {
    clearTimeout(leaving);
    leaving = 0;
  }

  function hide() {
    stay();
    orphanWatch.disconnect();
    shown?.removeAttribute("aria-describedby");
    shown = null;
    bubble.hidden = true;
  }

  function place() {
    if (!shown) return;
    const word = shown.getBoundingClientRect();
    if (word.bottom <= 0 || word.top >= innerHeight) return hide();
    const { width, height } = bubble.getBoundingClientRect();
    const mostLeft = document.documentElement.clientWidth - width - EDGE_PX;
    const left = Math.min(word.left + (word.width - width) / 2, mostLeft);
    const above = word.top - height - EDGE_PX;
    bubble.style.left = `${Math.max(left, EDGE_PX)}px`;
    bubble.style.top = `${above >= EDGE_PX ? above : word.bottom + EDGE_PX}px`;
  }

  function show(term) {
    hide();
    if (term.title) {
      term.dataset.definition = term.title;
      term.removeAttribute("title");
    }
    shown = term;
    term.setAttribute("aria-describedby", bubble.id);
    bubble.textContent = term.dataset.definition;
    bubble.hidden = false;
    orphanWatch.observe(document.body, { childList: true, subtree: true });
    place();
  }

  /** The definition of the first term in a label, if it has one. */
  function lookUp(text) {
    const mentions = [...document.querySelectorAll("#glossary dt")].map((entry) => ({
      entry,
      at: text.search(new RegExp(`(?<![\\w-])${entry.textContent}s?(?![\\w-])`, "i")),
    }));
    const [first] = mentions.filter(({ at }) => at >= 0).sort((one, other) => one.at - other.at);
    return first?.entry.nextElementSibling.textContent;
  }

  function labelAt({ target, clientX, clientY }) {
    const label = [...(target.closest(HOSTS)?.querySelectorAll(LABELS) ?? [])].find((candidate) => {
      const { left, right, top, bottom } = candidate.getBoundingClientRect();
      return left <= clientX && clientX <= right && top <= clientY && clientY <= bottom;
    });
    const definition = label && lookUp(label.textContent);
    if (!definition) return null;
    label.dataset.definition = definition;
    return label;
  }

  const termAt = (event) => event.target.closest && (event.target.closest(TERMS) ?? labelAt(event));
  const on = (type, listener) => document.addEventListener(type, listener, true);

  on("pointermove", (event) => {
    if (event.pointerType === "touch" || event.buttons) return;
    const term = termAt(event);
    if (term || event.target === bubble) stay();
    if (term && term !== hovered) show(term);
    else if (!term && shown && event.target !== bubble && !shown.matches(":focus-visible")) {
      leaving ||= setTimeout(hide, LINGER_MS);
    }
    hovered = term;
  });
  on("pointerdown", (event) => termAt(event) || hide());
  on("click", (event) => {
    const term = termAt(event);
    if (!term) return;
    if (term.href) event.preventDefault();
    show(term);
  });
  on("focusin", (event) => (termAt(event) ? show(termAt(event)) : hide()));
  on("focusout", (event) => event.target === shown && hide());
  on("keydown", (event) => event.key === "Escape" && hide());
  on("scroll", place);
  addEventListener("resize", place);
})();
