// See dashboard/panels/why.py.
(() => {
  const { state, text } = underlay;

  underlay.listen("click", "[data-select]", ({ dataset }) =>
    underlay.act({ type: "select", selection: { role: dataset.select, index: Number(dataset.index) } }),
  );

  underlay.listen("click", "[data-trial]", (button) => {
    if (!underlay.isCurrent(state.result)) return;
    const preview = { type: "preview", tab: "why", revision: state.revision, power_w: null };
    if (button.getAttribute("aria-pressed") !== "true") {
      preview.band = button.dataset.band;
      preview.label = `What if it were on in band ${Number(preview.band) + 1}`;
      preview.power_w = state.result.power_w.map((row) => [...row]);
      for (const [su, band, power] of JSON.parse(button.dataset.trial)) preview.power_w[su][band] = power;
    }
    underlay.act(preview);
  });
  underlay.on("previews", () => {
    for (const button of document.querySelectorAll("[data-trial]")) {
      button.setAttribute("aria-pressed", button.dataset.band === state.previews.why?.band);
    }
  });

  function question() {
    const { scenario, selection, result, tab } = state;
    const user = selection && scenario[selection.role][selection.index];
    if (!user || !result || tab === "why") return "";
    const name = text.shorten(user.name);
    const powers = selection.role === "secondary" && result.power_w[underlay.resultRows()[selection.index]];
    return powers && !powers.some(Boolean) ? `Why is ${name} off?` : `Explain ${name}`;
  }
  const prompt = underlay.element("button", { id: "ask-why", class: "btn btn-primary", type: "button" });
  underlay.ready(() => document.querySelector(".map-stage").append(prompt));
  underlay.on("selection result revision tab", () => (prompt.textContent = question()));
  underlay.listen("click", "#ask-why", () => {
    underlay.act({ type: "tab", tab: "why" });
    document.getElementById("pane-why").focus();
  });
})();
