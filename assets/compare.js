// See dashboard/panels/compare.py.
(() => {
  const { state, text, element } = underlay;
  const FIGURES = ["error", "status", "sum_rate", "upper_bound", "total_power_w", "links_on", "elapsed_s"];
  const byId = (id) => document.getElementById(id);
  let baseline = null;

  underlay.compareQuestion = (feed, latest) => {
    if (!feed || state.tab !== "compare") return null;
    const figures = (row) => Object.fromEntries(Object.entries(row).filter(([key]) => FIGURES.includes(key)));
    const rows = Object.fromEntries(Object.entries(latest?.rows ?? {}).map(([name, row]) => [name, figures(row)]));
    return { ...feed, latest: { revision: latest?.revision, rows }, baseline };
  };

  underlay.listen("click", "[data-compared]", ({ dataset: { compared, label } }) => {
    const { rows, revision } = underlay.prop("compare-latest", "data");
    const result = { ...rows[compared], label, revision };
    underlay.set({ bound: underlay.boundWith(result) });
    underlay.act({ type: "show", result });
  });

  function showChange() {
    byId("baseline-unpin").hidden = !baseline;
    byId("baseline-banner").hidden = !baseline || state.tab === "compare";
    if (!baseline || !state.result) return;
    const before = baseline.result.sum_rate;
    const change = Number((state.result.sum_rate - before).toFixed(2));
    const signed = (value, digits) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(digits)}`;
    const share = before > 0 ? ` (${signed((100 * change) / before, 1)}%)` : "";
    const words = change ? `${signed(change, 2)} bit/s/Hz${share}` : "No change";
    const verdict = element("b", { class: "of-result" }, words);
    byId("baseline-change").replaceChildren(verdict, ` from the baseline, ${text.rate(before)}`);
  }
  underlay.on("result tab", showChange);

  function pin(pinned) {
    baseline = pinned;
    underlay.setProps("baseline", { data: Date.now() });
    showChange();
  }
  underlay.listen("click", "#baseline-pin", () => state.result && pin({ ...state.solvedFor, result: state.result }));
  underlay.listen("click", "#baseline-unpin, #baseline-dismiss", () => pin(null));
  underlay.listen("click", "#baseline-details", () => underlay.act({ type: "tab", tab: "compare" }));
})();
