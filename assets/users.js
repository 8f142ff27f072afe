// The rows of the users table: plain inputs, so that keyboard, touch and screen readers all work.
(() => {
  const { state, element, text } = underlay;
  const ROLES = ["secondary", "primary"];
  const POSITIONS = { tx_x: ["tx", 0], tx_y: ["tx", 1], rx_x: ["rx", 0], rx_y: ["rx", 1] };
  const CELL = ".users tbody input";
  let lastMessageId = 0;

  const rowsOf = (role) => [...document.querySelectorAll(`#${role}-rows > [data-index]`)];
  const whose = (part) => ({
    role: part.closest("table").dataset.role,
    index: Number(part.closest("tr").dataset.index),
  });

  function shownValue(user, field) {
    if (field === "name") return user.name;
    if (field in POSITIONS) return text.typed(user[POSITIONS[field][0]]?.[POSITIONS[field][1]]);
    return user[field] === null ? "none" : text.typed(user[field]);
  }

  function newRow(role, index) {
    const cells = [...document.querySelectorAll(`#${role}-table [data-column]`)].map((head) => {
      const field = head.dataset.column;
      const input = element("input", { type: "text", autocomplete: "off", "data-field": field });
      input.dataset.title = [...head.childNodes]
        .map((part) => part.textContent)
        .join(" ")
        .trim();
      if (field !== "name") input.inputMode = "decimal";
      return element("td", { class: head.className }, input);
    });
    const bin = element("i", { class: "bi bi-trash3", "aria-hidden": true });
    const remove = element(
      "button",
      { class: "btn btn-plain", type: "button", "data-delete": "" },
      bin,
    );
    return element("tr", { "data-index": index }, ...cells, element("td", {}, remove));
  }

  /** Shows a message under the cell's row, or takes it away. */
  function tell(input, message) {
    document.getElementById(input.getAttribute("aria-describedby"))?.remove();
    for (const name of ["aria-invalid", "aria-describedby"]) input.removeAttribute(name);
    if (!message || !input.isConnected) return;
    const id = `cell-message-${++lastMessageId}`;
    const note = element(
      "div",
      { class: "field-message", role: "alert" },
      `${input.dataset.title}: ${message}`,
    );
    input.closest("tr").after(element("tr", { id }, element("td", { colspan: 9 }, note)));
    input.setAttribute("aria-invalid", true);
    input.setAttribute("aria-describedby", id);
  }

  function restore(input) {
    const { role, index } = whose(input);
    const user = state.scenario[role][index];
    if (!user) return;
    input.value = input.dataset.shown = shownValue(user, input.dataset.field);
    delete input.dataset.typing;
    tell(input, "");
  }

  function fillRow(row, user, powers, isShifted) {
    for (const input of row.querySelectorAll("input")) {
      const { field, title, shown, typing } = input.dataset;
      // What is being typed, and a refused entry, stay until that very value changes.
      if (isShifted || (!typing && shown !== shownValue(user, field))) restore(input);
      input.setAttribute("aria-label", `${user.name} ${title}`);
      input.readOnly = field in POSITIONS && Boolean(state.scenario.gains);
    }
    row.querySelector("button").setAttribute("aria-label", `Delete ${user.name}`);
    if (powers === null) return;
    const status = underlay.mapFigure.admission(powers, state.band);
    row.firstChild.dataset.status = status;
    row.firstChild.title = { partly: "partly admitted", unknown: "" }[status] ?? status;
  }

  function noteMeasuredGains() {
    const note = document.getElementById("measured-note");
    const kind = state.scenario.gains
      ? underlay.hasPositions(state.scenario)
        ? "beside"
        : "alone"
      : "";
    if (note.dataset.kind === kind) return;
    note.dataset.kind = kind;
    const drop = element(
      "button",
      { class: "btn btn-quiet btn-sm", id: "drop-gains" },
      "Use positions instead",
    );
    const words =
      "The gains are measured, so users can be edited and deleted, but not added or moved. ";
    note.replaceChildren(...{ "": [], alone: [words], beside: [words, drop] }[kind]);
  }

  function fill() {
    if (state.tab !== "users") return;
    noteMeasuredGains();
    const powers = underlay.map.powers();
    for (const role of ROLES) {
      const [users, body] = [state.scenario[role], document.getElementById(`${role}-rows`)];
      const line = `${state.opened} ${users.length}`;
      const isShifted = body.dataset.line !== line;
      body.dataset.line = line;
      const rows = rowsOf(role);
      for (const row of rows.splice(users.length)) {
        row.querySelectorAll("input").forEach((input) => tell(input, ""));
        row.remove();
      }
      while (rows.length < users.length) rows.push(body.appendChild(newRow(role, rows.length)));
      rows.forEach((row, index) => {
        fillRow(row, users[index], role === "secondary" ? powers[index] : null, isShifted);
        row.classList.toggle(
          "selected",
          state.selection?.role === role && state.selection.index === index,
        );
      });
    }
  }

  underlay.on("revision result selection band tab", underlay.later("users", fill));
  underlay.on(
    "selection",
    underlay.later("selected row", () => {
      if (state.tab === "users" && innerWidth >= 900) {
        document.querySelector(".users .selected")?.scrollIntoView({ block: "nearest" });
      }
    }),
  );

  underlay.listen("change", CELL, (input) => {
    const typed = input.value;
    underlay.enter({ ...whose(input), field: input.dataset.field, text: typed }, (message) => {
      if (input.value !== typed) return;
      if (message) tell(input, message);
      else restore(input);
    });
  });
  underlay.listen("focusin", CELL, (input) =>
    underlay.act({ type: "select", selection: whose(input) }),
  );
  underlay.listen("keydown", CELL, (input, event) => {
    if (event.key === "Escape") restore(input);
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const { role, index } = whose(input);
    const next = rowsOf(role)[index + step]?.querySelector(`[data-field=${input.dataset.field}]`);
    next?.focus();
    next?.select();
  });

  underlay.listen("click", ".users [data-delete]", (button) => {
    const { role, index } = whose(button);
    if (index === state.scenario[role].length - 1)
      document.querySelector(`[data-add=${role}]`).focus();
    underlay.act({ type: "delete", role, index });
  });
  underlay.listen("click", "#drop-gains", () => underlay.act({ type: "drop-gains" }));

  /** The spot of a coarse grid that is farthest from everyone. */
  function emptiestSpot({ area_m, secondary, primary }) {
    const steps = [5, 3, 7, 1, 9, 4, 6, 2, 8].map((tenths) => (tenths * area_m) / 10);
    const spots = steps.flatMap((x) => steps.map((y) => [x, y]));
    const rooms = spots.map(([x, y]) =>
      Math.min(...[...secondary, ...primary].map(({ tx }) => Math.hypot(tx[0] - x, tx[1] - y))),
    );
    return spots[rooms.indexOf(Math.max(...rooms))];
  }

  underlay.listen("click", "[data-add]", ({ dataset: { add: role } }) =>
    underlay.inOrder(() => {
      if (!underlay.mayAdd(role)) return;
      const [x, y] = emptiestSpot(state.scenario);
      underlay.carryOut({ type: "add", role, tx: [x, y], rx: [x + state.scenario.area_m / 20, y] });
      fill();
      rowsOf(role).at(-1)?.querySelector("input").focus();
    }),
  );
})();
