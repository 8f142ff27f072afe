// Re-solves after every edit. One request is out at a time, and only a current answer is shown.
(() => {
  const { state } = underlay;
  const RETRY_MS = 3000;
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
    return rows.some((row) => row >= 0) ? rows.map((row) => state.result.power_w[row] ?? off) : null;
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
      }
    } catch (error) {
      if (error.unreachable) {
        outage ??= underlay.notify(error.message, "error");
        underlay.set({ solving: false });
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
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
