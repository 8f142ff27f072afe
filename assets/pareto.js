// The browser's half of dashboard/panels/pareto.py. A pick is [front's name, index].
underlay.pareto = (() => {
  const { state, text, element } = underlay;
  const PIN_LABELS = [..."ABCDEFGH"];
  const byId = (id) => document.getElementById(id);
  let pins = []; // {label, point, revision}
  let heading = null; // the pick on its way to being shown, so that quick key presses add up
  let knee = null;
  let wantsKnee = false;
  let wantsExact = false;
  let wasBusy = false;

  /** The fronts of the scenario as it is, or else the stale ones of a single earlier scenario. */
  function fronts() {
    const all = Object.values(state.fronts);
    const { revision } = all.find(underlay.isCurrent) ?? all[0] ?? {};
    return all.filter((front) => front.revision === revision);
  }
  const currentPins = () => pins.filter(underlay.isCurrent);
  const samePoint = (a, b) => Math.abs(a.total_power_w - b.total_power_w) <= 1e-12 * a.total_power_w && a.links_on === b.links_on;
  const sameLinks = (a, b) =>
    Boolean(a.power_w && b.power_w) && a.power_w.every((row, n) => row.every((power, k) => !power === !b.power_w[n][k]));

  /** The pick that the page shows, found afresh so that the mark can never be on another point. */
  function chosen() {
    const { result } = state;
    const front = result?.of_front && state.fronts[result.algorithm];
    if (!underlay.isCurrent(result) || !underlay.isCurrent(front)) return null;
    const index = front.points.findIndex((point) => samePoint(point, result));
    return index < 0 ? null : [front.algorithm, index];
  }

  function want(point) {
    underlay.setProps("pareto-wanted", { data: { point, revision: state.revision, asked_ms: Date.now() } });
  }

  function choose([name, index]) {
    const front = state.fronts[name];
    const point = front?.points[index];
    if (!point) return;
    if (!underlay.isCurrent(front)) return underlay.notify("This front is of an earlier scenario. Compute it again.");
    if (!point.power_w) return underlay.notify("In a scenario this large, points can be chosen once a run has finished.");
    [heading, wantsKnee] = [[name, index], false];
    want({ ...point, algorithm: name, status: front.status, elapsed_s: front.elapsed_s });
  }

  function step(by) {
    const [name, index] = heading ?? chosen() ?? knee ?? [];
    const last = state.fronts[name]?.points.length - 1;
    if (name) choose([name, Math.max(0, Math.min(index + by, last))]);
  }

  function pinTable() {
    const signed = (change, format) => `${change < 0 ? "−" : "+"}${format(Math.abs(change))}`;
    const row = ({ label, point }) => {
      const change = (key, format) =>
        state.result && format(point[key]) !== format(state.result[key]) ? element("small", {}, signed(point[key] - state.result[key], format)) : "";
      const cell = (key, format) => element("td", {}, `${format(point[key])} `, change(key, format));
      const action = (name, kind, content) =>
        element("button", { class: "btn btn-plain btn-sm", [`data-pin-${kind}`]: label, "aria-label": `${name} ${label}` }, content);
      const actions = [action("Show", "show", "Show"), action("Unpin", "remove", element("i", { class: "bi bi-x-lg" }))];
      const cells = [cell("sum_rate", text.rate), cell("total_power_w", text.watts), cell("links_on", String)];
      return element("tr", {}, element("th", { scope: "row" }, label), ...cells, element("td", {}, ...actions));
    };
    const heads = ["Pin", "Sum-rate", "Total power", "Links", "± the shown point"].map((name) => element("th", {}, name));
    const parts = [element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...currentPins().map(row))];
    return element("table", { class: "table table-sm figures" }, ...parts);
  }

  function showControls() {
    const shown = fronts();
    const isCurrent = shown.some(underlay.isCurrent);
    byId("pareto-empty").hidden = shown.length > 0;
    byId("pareto-front").hidden = shown.length === 0;
    byId("pareto-stale").hidden = isCurrent;
    byId("pareto-exact").hidden = !isCurrent || state.run.busy || underlay.isCurrent(state.fronts.exact);
    for (const id of ["compute", "again"]) byId(`pareto-${id}`).disabled = state.run.busy;
    for (const id of ["pin", "csv", "json"]) byId(`pareto-${id}`).hidden = !chosen();
    byId("pareto-pins").replaceChildren(currentPins().length ? pinTable() : "");
  }
  underlay.on("fronts result revision run", showControls);
  underlay.on("revision", () => ([heading, wantsKnee, wantsExact] = [null, false, false]));
  underlay.on("result", () => (wantsKnee = false));
  underlay.on("fronts", () => ([heading, wantsKnee] = [null, !chosen()]));

  function setPins(kept) {
    pins = kept;
    underlay.setProps("pareto-pinned", { data: pins.map(({ label, point }) => [label, point.total_power_w]) });
    showControls();
  }
  underlay.listen("click", "#pareto-pin", () => {
    const kept = currentPins();
    const label = PIN_LABELS.find((free) => !kept.some((pin) => pin.label === free));
    if (!label) return underlay.notify(`At most ${PIN_LABELS.length} points can be pinned.`);
    if (kept.some(({ point }) => samePoint(point, state.result))) return;
    setPins([...kept, { label, point: state.result, revision: state.revision }]);
    byId("pareto-pins").scrollIntoView({ block: "nearest" });
  });
  underlay.listen("click", "[data-pin-show]", ({ dataset }) => {
    heading = null;
    want(pins.find(({ label }) => label === dataset.pinShow).point);
  });
  underlay.listen("click", "[data-pin-remove]", ({ dataset }) => setPins(pins.filter(({ label }) => label !== dataset.pinRemove)));

  underlay.listen("click", "#pareto-compute, #pareto-again", () => {
    wantsExact = true;
    underlay.act({ type: "run", choice: "front-nsga2" });
  });
  underlay.listen("click", "#pareto-exact", () => underlay.act({ type: "run", choice: "front-exact" }));
  underlay.on("run", () => {
    const hasEnded = wasBusy && !state.run.busy;
    wasBusy = state.run.busy;
    if (!hasEnded || !wantsExact) return;
    wantsExact = false;
    const { nsga2 } = state.fronts;
    if (underlay.isCurrent(nsga2) && nsga2.status !== "cancelled") setTimeout(() => underlay.act({ type: "run", choice: "front-exact" }));
  });

  underlay.listen("click", "#pareto-knee", () => knee && choose(knee));
  underlay.listen("click", "[data-pareto-step]", ({ dataset }) => step(Number(dataset.paretoStep)));
  document.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -Infinity, End: Infinity };
    const isOurs = event.target.closest("#pane-pareto") || (event.target === document.body && !state.selection);
    if (state.tab !== "pareto" || !isOurs || !(event.key in steps) || event.target.matches("input")) return;
    if (event.altKey || event.ctrlKey || event.metaKey || byId("pareto-front").hidden) return;
    event.preventDefault();
    step(steps[event.key] * (event.shiftKey ? 10 : 1));
  });

  return {
    choose,

    outline(_feed, log) {
      if (state.tab !== "pareto" || fronts().length === 0) return null;
      const outline = ({ status, points }) => ({
        status,
        power_w: points.map((point) => point.total_power_w),
        sum_rate: points.map((point) => point.sum_rate),
        joined: points.slice(1).map((point, before) => sameLinks(points[before], point)),
      });
      return {
        fronts: Object.fromEntries(fronts().map((front) => [front.algorithm, outline(front)])),
        chosen: chosen(),
        pins: currentPins().map(({ label, point }) => [label, point.total_power_w, point.sum_rate]),
        theme: state.theme,
        log,
        wantsKnee,
      };
    },

    point: (wanted) => underlay.isCurrent(wanted) && { ...underlay.problem(), ...wanted },

    clicked({ points: [point] }) {
      // Forgotten, so that a second click on the same point is news again.
      underlay.setProps("pareto", { clickData: null });
      byId("pareto-chart").focus({ preventScroll: true });
      choose(point.customdata);
    },

    show: (result) => underlay.act({ type: "show", result }),

    drawn(news) {
      knee = news.knee;
      const front = state.fronts[knee[0]];
      if (wantsKnee && news.settled && underlay.isCurrent(front) && front.points[0]?.power_w) choose(knee);
    },
  };
})();
