// Keeps the fields of dashboard/panels/settings.py in step with the scenario.
(() => {
  const { state, element, text } = underlay;
  let shown = new WeakMap();

  function valueOf({ setting, role, index }) {
    const { scenario } = state;
    if (role) {
      const shared = underlay.sharedValue(scenario[role], setting);
      return shared === null ? "none" : text.typed(shared);
    }
    const special = {
      name: () => scenario.name,
      bands: () => String(scenario.carriers_hz.length),
      bandwidth_hz: () => text.typed(scenario.bandwidth_hz / 1e6),
      carrier: () => text.typed(scenario.carriers_hz[index] / 1e6),
      cap: () => text.typed(state.max_total_power_w),
      constant: () => Number(scenario.path_loss.constant.toPrecision(6)).toExponential(),
    };
    return special[setting]?.() ?? text.typed(scenario[setting] ?? scenario.path_loss[setting]);
  }

  const tell = (field, message) => (field.querySelector(".field-message").textContent = message);

  function restore(field) {
    const [input, value] = [field.querySelector("input"), valueOf(field.dataset)];
    shown.set(field, value);
    // Dash owns the inputs that it made, and would put their old text back.
    if (field.dataset.setting === "carrier") input.value = value;
    else underlay.setProps(input.id, { value });
    delete input.dataset.typing;
    tell(field, "");
  }

  function carrierField(index) {
    const id = `carrier-${index + 1}`;
    const input = element("input", {
      id,
      class: "form-control",
      type: "text",
      inputmode: "decimal",
    });
    return element(
      "div",
      { class: "field", "data-setting": "carrier", "data-index": index },
      element("label", { for: id }, `Carrier of band ${index + 1}`),
      element("div", { class: "with-unit" }, input, element("span", {}, "MHz")),
      element("div", { class: "field-message", role: "alert" }),
    );
  }

  function fill() {
    if (state.tab !== "settings") return;
    const [carriers, bands] = [
      document.getElementById("carriers"),
      state.scenario.carriers_hz.length,
    ];
    while (carriers.children.length > bands) carriers.lastChild.remove();
    while (carriers.children.length < bands)
      carriers.append(carrierField(carriers.children.length));
    for (const field of document.querySelectorAll("[data-setting]")) {
      const [input, { role }] = [field.querySelector("input"), field.dataset];
      if (!input.dataset.typing && shown.get(field) !== valueOf(field.dataset)) restore(field);
      if (role) input.disabled = !state.scenario[role].length;
      input.placeholder = role
        ? input.disabled
          ? "nobody"
          : "mixed"
        : field.dataset.setting === "cap"
          ? "none"
          : "";
    }
  }

  underlay.on("opened", () => (shown = new WeakMap())); // refused entries go with their scenario
  underlay.on("revision tab", fill);

  underlay.listen("change", "[data-setting] input", (input) => {
    const [field, typed] = [input.closest("[data-setting]"), input.value];
    const { setting, role, index } = field.dataset;
    const entry = {
      field: setting,
      text: typed,
      ...(role && { role }),
      ...(index && { index: Number(index) }),
    };
    underlay.enter(entry, (message) => {
      if (input.value !== typed) return;
      if (message) tell(field, message);
      else restore(field);
    });
  });
  underlay.listen("keydown", "[data-setting] input", (input, event) => {
    if (event.key === "Escape") restore(input.closest("[data-setting]"));
  });
})();
