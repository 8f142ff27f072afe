// Edits. Adding, moving and deleting need no server; typed entries are read by dashboard/edits.py.
(() => {
  const { state } = underlay;
  const LABELS = { secondary: "SU", primary: "PU" };
  const MEASURED = "This scenario's gains are measured, so users cannot be added or moved.";

  underlay.labels = LABELS;
  underlay.hasPositions = ({ secondary, primary }) =>
    [...secondary, ...primary].every((user) => user.tx && user.rx);

  /** The value that all of these users share, or undefined. */
  underlay.sharedValue = (users, field) =>
    users.every((user) => user[field] === users[0][field]) ? users[0]?.[field] : undefined;

  /** Whether a user of this role can be added. If not, says why. */
  underlay.mayAdd = (role) => {
    const most = underlay.config.most_users[role];
    const full = state.scenario[role].length >= most && `The limit is ${most} ${LABELS[role]}s.`;
    const refusal = state.scenario.gains ? MEASURED : full;
    if (refusal) underlay.notify(refusal, "warning");
    return !refusal;
  };

  underlay.mayMove = () => {
    if (state.scenario.gains) underlay.notify(MEASURED, "warning");
    return !state.scenario.gains;
  };

  function newUser(role, tx, rx) {
    const { [role]: users, carriers_hz } = state.scenario;
    const user = { ...underlay.config.new_user[role] };
    for (const field of Object.keys(user)) {
      const shared = underlay.sharedValue(users, field);
      if (shared !== undefined) user[field] = shared;
    }
    let number = users.length + 1;
    while (users.some(({ name }) => name === LABELS[role] + number)) number++;
    if (role === "primary") {
      const crowds = carriers_hz.map((_, at) => users.filter(({ band }) => band === at + 1).length);
      user.band = (state.band ?? crowds.indexOf(Math.min(...crowds))) + 1;
    }
    return { name: LABELS[role] + number, tx, rx, ...user };
  }

  underlay.handle({
    add({ role, tx, rx }) {
      if (!underlay.mayAdd(role)) return;
      const users = [...state.scenario[role], newUser(role, tx, rx)];
      const selection = { role, index: users.length - 1 };
      underlay.commit({ scenario: { ...state.scenario, [role]: users }, selection });
    },

    /** `ends` holds the new tx, rx or both. */
    move({ role, index, ends }) {
      const users = state.scenario[role];
      if (!users[index] || !underlay.mayMove()) return;
      const moved = users.with(index, { ...users[index], ...ends });
      underlay.commit({ scenario: { ...state.scenario, [role]: moved } });
    },

    delete({ role, index }) {
      const { [role]: users, secondary, gains } = state.scenario;
      if (!users[index]) return;
      const scenario = { ...state.scenario, [role]: users.toSpliced(index, 1) };
      if (gains) {
        const at = role === "primary" ? secondary.length + index : index;
        scenario.gains = gains.map((band) =>
          band.toSpliced(at, 1).map((row) => row.toSpliced(at, 1)),
        );
      }
      underlay.commit({ scenario, selection: null });
    },

    "drop-gains": () => underlay.commit({ scenario: { ...state.scenario, gains: null } }),
  });

  /** Apply a typed entry. `tell` gets "" or the reason why it was refused. */
  underlay.enter = (entry, tell) =>
    underlay.inOrder(async () => {
      try {
        const reply = await underlay.ask("edit", { scenario: state.scenario, entry });
        if ("max_total_power_w" in reply) underlay.carryOut({ type: "cap", ...reply });
        else if (Object.keys(reply.changes).length) {
          underlay.commit({ scenario: { ...state.scenario, ...reply.changes } });
        }
        tell("");
      } catch (error) {
        tell(underlay.text.sentence(error.message));
      }
    });

  /** For each SU of the scenario, its row in the shown result, or -1. Stale results too. */
  underlay.resultRows = () => {
    const { scenario, solvedFor } = state;
    const users = scenario.secondary;
    const comparable =
      solvedFor?.opened === state.opened &&
      solvedFor.scenario.carriers_hz.length === scenario.carriers_hz.length;
    const old = comparable ? solvedFor.scenario.secondary : [];
    if (old.length === users.length) return users.map((_, row) => row);
    return users.map((user) => old.findIndex(({ name }) => name === user.name));
  };
})();
