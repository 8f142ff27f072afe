// One bubble serves every term. It hangs from <body>, so that no scrolling panel clips it.
(() => {
  // Markdown cannot carry attributes, so there a term is a link titled with its definition.
  const TERMS = '.term, a[href="#term"]';
  const EDGE_PX = 8;
  const LINGER_MS = 150; // time for the pointer to cross from a term to its bubble

  const bubble = document.createElement("div");
  Object.assign(bubble, { id: "term-bubble", role: "tooltip", hidden: true });
  document.body.append(bubble);
  let shown = null;
  let leaving = 0;
  // Dash may replace the text under an open bubble, and no event tells of that.
  const orphanWatch = new MutationObserver(() => shown?.isConnected || hide());

  function hide() {
    clearTimeout(leaving);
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

  const termAt = (event) => event.target.closest?.(TERMS);
  const on = (type, listener) => document.addEventListener(type, listener, true);

  on("pointerover", (event) => {
    if (event.pointerType === "touch" || event.buttons) return;
    clearTimeout(leaving);
    if (termAt(event)) show(termAt(event));
    else if (event.target !== bubble && !shown?.matches(":focus-visible")) {
      leaving = setTimeout(hide, LINGER_MS);
    }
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
