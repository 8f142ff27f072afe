// Tabs, notices, the theme, and figure downloads.
(() => {
  const { state, element } = underlay;
  const NOTICE_MS = 7000;
  const MOST_NOTICES = 3;
  const THEME_KEY = "underlay-theme";

  underlay.on("tab", () => {
    for (const tab of document.querySelectorAll("[data-tab]")) {
      const open = tab.dataset.tab === state.tab;
      tab.setAttribute("aria-selected", open);
      tab.tabIndex = open ? 0 : -1;
      document.getElementById(`pane-${tab.dataset.tab}`).toggleAttribute("data-open", open);
    }
  });
  underlay.listen("click", "[data-tab]", (tab) => underlay.set({ tab: tab.dataset.tab }));
  underlay.listen("keydown", "[data-tab]", (tab, event) => {
    const { tabs } = underlay.config;
    const at = tabs.indexOf(tab.dataset.tab);
    const [next, previous] = [at + 1, at - 1];
    const to = {
      ArrowDown: next,
      ArrowRight: next,
      ArrowUp: previous,
      ArrowLeft: previous,
      Home: 0,
      End: -1,
    };
    if (!(event.key in to)) return;
    event.preventDefault();
    underlay.set({ tab: tabs.at(to[event.key] % tabs.length) });
    document.getElementById(`tab-${state.tab}`).focus();
  });

  underlay.notify = (text, level = "info") => {
    const notices = document.getElementById("notices");
    const close = element("button", {
      class: "btn-close",
      type: "button",
      "aria-label": "Dismiss",
    });
    const notice = element(
      "div",
      { class: `notice notice-${level}` },
      element("span", {}, text),
      close,
    );
    close.onclick = () => notice.remove();
    [...notices.children].filter((old) => old.textContent === text).forEach((old) => old.remove());
    notices.append(notice);
    if (notices.children.length > MOST_NOTICES) notices.firstChild.remove();
    if (["info", "warning"].includes(level))
      setTimeout(() => notice.remove(), NOTICE_MS + 30 * text.length);
    return notice;
  };

  const applyTheme = () => document.documentElement.setAttribute("data-bs-theme", state.theme);
  underlay.on("theme", applyTheme);
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  underlay.set({
    theme: (underlay.storage.get(THEME_KEY) ?? preferred) === "dark" ? "dark" : "light",
  });
  applyTheme();
  underlay.listen("click", "#theme", () => {
    underlay.set({ theme: state.theme === "dark" ? "light" : "dark" });
    underlay.storage.set(THEME_KEY, state.theme);
  });

  const roomy = matchMedia("(min-width: 1700px) and (min-height: 900px)"); // as in 00-theme.css
  roomy.onchange = () => underlay.set({ large: roomy.matches });
  roomy.onchange();

  // An iPhone's decimal keypad has no minus sign, and most powers in dBW need one.
  if (/iPhone/.test(navigator.userAgent)) {
    underlay.listen(
      "pointerdown",
      "input[inputmode=decimal]",
      (input) => (input.inputMode = "text"),
    );
  }

  const LEGEND_PX = 50;
  const withLegend = ({ layout: { margin } }) => ({
    showlegend: true,
    margin: { ...margin, t: margin.t + LEGEND_PX },
  });
  underlay.listen("click", "[data-download]", ({ dataset: { download, graph } }) => {
    const plot = document.getElementById(graph).querySelector(".js-plotly-plot");
    const size = {
      width: plot.clientWidth,
      height: plot.clientHeight + (graph === "map" ? LEGEND_PX : 0),
      scale: download === "png" ? 3 : 1,
    };
    // The map's legend is part of the page, so its download needs one of its own.
    const figure =
      graph === "map" ? { data: plot.data, layout: { ...plot.layout, ...withLegend(plot) } } : plot;
    Plotly.downloadImage(figure, { format: download, filename: `underlay-${graph}`, ...size });
  });
})();
