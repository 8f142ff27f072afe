// Every change to the scenario passes through here, so that each can be undone.
(() => {
  const { state } = underlay;
  const MOST_STEPS = 200;
  const [past, future] = [[], []];
  // From the clock, so that nothing kept from before a reload can pass for current.
  let lastRevision = Date.now();
  let lastOpened = 0;

  const snapshot = () => ({ ...underlay.problem(), bound: state.bound });

  function enter(next) {
    const { scenario } = next;
    const { selection, band } = state;
    const same = next.opened === state.opened;
    const users = selection && scenario[selection.role];
    const stays = same && users?.length === state.scenario[selection?.role]?.length;
    underlay.set({
      selection: stays ? selection : null,
      band: same && band < scenario.carriers_hz.length ? band : null,
      bound: null,
      ...next,
    });
    document.getElementById("undo").disabled = !past.length;
    document.getElementById("redo").disabled = !future.length;
  }

  /** `changes` holds a new scenario or cap, and perhaps the selection that goes with it. */
  underlay.commit = (changes) => {
    if (state.scenario) past.push(snapshot());
    if (past.length > MOST_STEPS) past.shift();
    future.length = 0;
    enter({ ...snapshot(), bound: null, ...changes, revision: ++lastRevision });
  };

  underlay.open = (scenario, max_total_power_w = null) =>
    underlay.commit({ scenario, max_total_power_w, opened: ++lastOpened });

  function travel(from, to) {
    if (!from.length) return;
    to.push(snapshot());
    enter(from.pop());
  }

  underlay.handle({
    load: ({ scenario, max_total_power_w }) => underlay.open(scenario, max_total_power_w),
    edit: (edit) => {
      if (underlay.isCurrent(edit)) underlay.commit({ scenario: edit.scenario });
      else underlay.notify("The scenario changed meanwhile, so that was not applied.", "warning");
    },
    cap: ({ max_total_power_w }) => {
      if (max_total_power_w !== state.max_total_power_w) underlay.commit({ max_total_power_w });
    },
    undo: () => travel(past, future),
    redo: () => travel(future, past),
  });

  underlay.listen("click", "#undo, #redo", (button) => underlay.act({ type: button.id }));
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
    // Text that is still being typed has the browser's own undo.
    if (event.target.dataset.typing) return;
    event.preventDefault();
    underlay.act({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
  });
  const TEXT = "input[type=text], textarea";
  underlay.listen("input", TEXT, (input) => (input.dataset.typing = "yes"));
  underlay.listen("change", TEXT, (input) => delete input.dataset.typing);
  underlay.listen("focusout", TEXT, (input) => delete input.dataset.typing);
})();
