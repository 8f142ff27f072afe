// Keeps the work across a reload, and makes and opens links. dashboard/workspace.py has the format.
(() => {
  const { state, element, storage } = underlay;
  const VERSION = 1;
  const SAVE_MS = 300;
  const isLink = () => /^#v\d/.test(location.hash);
  const controls = () =>
    [...document.querySelectorAll("[data-linked]")].map(({ dataset }) => dataset);
  let isRestored = false;
  let timer = null;

  function workspace() {
    const { scenario, max_total_power_w, live, tab, band, selection, zoom, run } = state;
    const values = controls().map(({ linked, prop }) => [
      linked,
      underlay.prop(linked, prop) ?? null,
    ]);
    const view = { live, tab, band, selection, zoom, controls: Object.fromEntries(values) };
    return { scenario, max_total_power_w, algorithm: run.choice, ...view };
  }

  function enter(restored) {
    underlay.open(restored.scenario, restored.max_total_power_w);
    const { tab, band, selection, zoom, live, algorithm } = restored;
    underlay.set({ live, zoom });
    for (const message of [
      { type: "tab", tab },
      { type: "band", band },
      { type: "select", selection },
    ]) {
      underlay.carryOut(message);
    }
    underlay.choose(algorithm);
    for (const { linked, prop } of controls()) {
      const value = restored.controls[linked];
      if (value !== undefined && value !== underlay.prop(linked, prop))
        underlay.setProps(linked, { [prop]: value });
    }
  }

  function save() {
    clearTimeout(timer);
    if (isRestored) storage.write({ version: VERSION, workspace: workspace() });
  }
  function saveSoon() {
    clearTimeout(timer);
    timer = setTimeout(save, SAVE_MS);
  }
  underlay.on("revision live tab band selection zoom run", saveSoon);
  document.addEventListener("change", saveSoon);
  document.addEventListener("visibilitychange", save);
  window.addEventListener("pagehide", save);

  // A link that stayed in the address would replace later edits at the next reload.
  const forgetLink = () =>
    isLink() && history.replaceState(null, "", location.pathname + location.search);
  underlay.on("revision", () => isRestored && forgetLink());

  async function openLink() {
    if (!isLink()) return;
    try {
      enter(await underlay.ask("restore", { fragment: location.hash }));
    } catch (error) {
      underlay.notify(`${error.message} Your work is unchanged.`, "error");
    }
    forgetLink();
  }

  async function restore() {
    const stored = await storage.read();
    while (stored !== null && !state.scenario) {
      try {
        enter(await underlay.ask("restore", { stored }));
      } catch (error) {
        underlay.notify(error.message, "error");
        if (!error.unreachable) return storage.setAside(stored);
        await new Promise((resume) => setTimeout(resume, 3000));
      }
    }
  }

  underlay.ready(() =>
    underlay.inOrder(async () => {
      await restore();
      const { scenario, served } = underlay.config;
      // The file of `underlay serve FILE` opens in a new tab, but a reload keeps the edits.
      const opensFile = served !== null && storage.isNewToTab("underlay-served", String(served));
      const differs = () => JSON.stringify(state.scenario) !== JSON.stringify(scenario);
      if (!state.scenario) underlay.open(scenario);
      else if (opensFile && differs()) {
        underlay.open(scenario);
        underlay.notify("Undo returns to the work that this browser kept.");
      }
      underlay.set({ tab: state.tab ?? underlay.config.tabs[0] });
      await openLink();
      isRestored = true;
    }),
  );
  window.addEventListener("hashchange", () => underlay.inOrder(openLink));

  underlay.listen("click", "#copy-link", () =>
    underlay.inOrder(async () => {
      const { fragment } = await underlay.ask("link", workspace());
      history.replaceState(null, "", `#${fragment}`);
      // A classroom server on plain http has no clipboard, and a browser may never answer.
      const offer = () => {
        const link = element("input", {
          class: "form-control",
          readonly: "",
          "aria-label": "Link",
        });
        link.value = location.href;
        underlay
          .notify("Copy this link with Ctrl+C, or from the address bar.", "lasting")
          .append(link);
        link.select();
      };
      const copied = () =>
        underlay.notify("Link copied. It holds the scenario, algorithm, seed and view.");
      (navigator.clipboard?.writeText(location.href) ?? Promise.reject()).then(copied, offer);
    }),
  );

  underlay.on("revision", () => {
    document.getElementById("scenario-title").textContent = state.scenario.name;
  });
})();
