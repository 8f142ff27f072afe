// Re-solves after every edit. One request is out at a time, and only a current answer is shown.
(() => {
  const { state } = underlay;
  const RETRY_MS = 3000;
  const PAUSE_MS = 400;
  let inFlight = false;
  let refused = null; // the revision that the server could not solve
  let outage = null; // the notice that the server is away

  // With Live off, a newly opened scenario is still solved, and a run's result still gets a bound.
  const wantsResult = () => state.live || state.solvedFor?.opened !== state.opened;
  const isNeeded = () =>
    state.revision !== refused &&
    (underlay.isCurrent(state.result) ? state.bound === null : wantsResult());

  function lastPowers() {
    const off = state.scenario.carriers_hz.map(() => 0);
    const rows = underlay.resultRows();
    return rows.some((row) => row >= 0)
      ? rows.map((row) => state.result.power_w[row] ?? off)
      : null;
  }

  const sleep = (ms) => new Promise((resume) => setTimeout(resume, ms));

  /** Once the hand has paused, an answer that the time limit cut short gets one longer try. */
  async function refine(first) {
    const name = `refine ${first.revision}`;
    underlay.due.add(name);
    await sleep(PAUSE_MS);
    if (underlay.isCurrent(first) && !underlay.map.drag) {
      const request = { ...underlay.problem(), start_power_w: first.power_w };
      // The first answer stands if the server is busy or away.
      const { result } = await underlay.ask("refine", request).catch(() => ({}));
      if (underlay.isCurrent(result)) {
        const replaces = state.result === first && result.sum_rate >= first.sum_rate * (1 - 1e-9);
        underlay.set({ bound: underlay.boundWith(result), ...(replaces && { result }) });
      }
    }
    underlay.due.delete(name);
  }

  async function solve() {
    if (inFlight || !state.scenario) return;
    if (!isNeeded()) {
      underlay.set({ solving: false });
      return;
    }
    inFlight = true;
    const problem = underlay.problem();
    const asked = underlay.ask("live", { ...problem, start_power_w: lastPowers() });
    underlay.set({ solving: !outage });
    try {
      const { result } = await asked;
      outage?.remove();
      outage = null;
      if (underlay.isCurrent(result)) {
        const bound = underlay.boundWith(result);
        const replaces = !underlay.isCurrent(state.result) && wantsResult();
        underlay.set(replaces ? { result, solvedFor: problem, bound } : { bound });
        if (result.status === "time_limit") refine(result);
      }
    } catch (error) {
      if (error.unreachable) {
        outage ??= underlay.notify(error.message, "error");
        underlay.set({ solving: false });
        await sleep(RETRY_MS);
      } else {
        refused = problem.revision;
        underlay.notify(error.message, "error");
      }
    }
    inFlight = false;
    solve();
  }

  // Not at once: whoever made the change may have more to set.
  underlay.on("revision result live", () => queueMicrotask(solve));
  underlay.on("live", () => {
    const control = document.getElementById("live");
    control.setAttribute("aria-checked", state.live);
  });
  underlay.listen("click", "#live", () => underlay.set({ live: !state.live }));
})();
