// Plays the stories of dashboard/stories. The store "steps-position" holds the frame shown.
(() => {
  const { state, element } = underlay;
  const [FASTEST_MS, SLOWEST_MS, WHOLE_STORY_MS] = [150, 1800, 30_000];
  const PER_POINT = ["x", "y", "text", "hovertext", "customdata"];
  const byId = (id) => document.getElementById(id);
  const slider = element("input", { id: "steps-slider", type: "range", "aria-label": "Step" });
  let story = null;
  let position = 0;
  let playing = false;
  let timer = null;

  const last = () => (story?.frames.length ?? 1) - 1;
  const within = (frame) => Math.min(Math.max(Math.trunc(frame) || 0, 0), last());

  function seek(frame) {
    position = within(frame);
    underlay.setProps("steps-position", { data: position });
    if (position > 0 && position === last()) underlay.setProps("steps-ended", { data: Date.now() });
  }

  function setPlaying(now) {
    playing = now;
    clearTimeout(timer);
    const icon = element("i", { class: `bi bi-${now ? "pause" : "play"}-fill`, "aria-hidden": true });
    byId("steps-play").replaceChildren(icon, now ? "Pause" : "Play");
    // A screen reader cannot keep up with the player.
    byId("steps-narration").ariaLive = now ? "off" : "polite";
  }

  underlay.goToStep = (frame) => {
    setPlaying(false);
    seek(frame);
  };

  /** The points of a trace that the current frame shows. See `appearing` in story.py. */
  function soFar(trace) {
    if (!trace.meta) return trace;
    const shows = (frame) => (trace.meta === "from" ? frame <= position : frame === position);
    const keep = (values) => values.filter((_, index) => shows(trace.customdata[index]));
    const shown = { ...trace };
    for (const key of PER_POINT) if (Array.isArray(trace[key])) shown[key] = keep(trace[key]);
    if (Array.isArray(trace.marker?.size)) {
      shown.marker = { ...trace.marker, size: keep(trace.marker.size) };
    }
    if (shown.x.length) return shown;
    // Plotly drops an empty trace from the legend, which would make the chart jump.
    return { ...trace, x: [null], y: [null] };
  }

  function narrate({ headline, parts }) {
    const words = underlay.withTerms(parts, story.definitions);
    byId("steps-narration").replaceChildren(element("strong", {}, headline), " ", ...words);
    byId("steps-count").textContent = `${position} / ${last()}`;
    Object.assign(slider, { max: last(), value: position });
  }

  function showOnMap(frame) {
    if (!underlay.isCurrent(story)) return;
    const bands = state.scenario.carriers_hz.length;
    const power_w = state.scenario.secondary.map(() => Array(bands).fill(0));
    frame.on.forEach((link, index) => {
      power_w[Math.floor(link / bands)][link % bands] = frame.power_w[index];
    });
    const where = { tab: "steps", revision: story.revision };
    underlay.act({ type: "preview", ...where, power_w, label: `Step ${position} of ${last()}` });
    underlay.act({ type: "overlay", ...where, name: "steps", traces: frame.rings });
  }

  underlay.showStep = (newStory, wanted) => {
    if (!newStory) return window.dash_clientside.no_update;
    story = newStory;
    position = within(Number(wanted));
    narrate(story.frames[position]);
    showOnMap(story.frames[position]);
    clearTimeout(timer);
    if (position === last()) setPlaying(false);
    // Timed from each frame's showing, so that a slow machine plays slower and skips nothing.
    const pauseMs = Math.min(Math.max(WHOLE_STORY_MS / last(), FASTEST_MS), SLOWEST_MS);
    if (playing) timer = setTimeout(() => seek(position + 1), pauseMs);
    return { data: story.figure.data.map(soFar), layout: structuredClone(story.figure.layout) };
  };

  const targets = {
    "steps-first": () => 0,
    "steps-back": () => position - 1,
    "steps-forward": () => position + 1,
    "steps-last": last,
  };
  for (const [id, target] of Object.entries(targets)) {
    underlay.listen("click", `#${id}`, () => underlay.goToStep(target()));
  }
  underlay.listen("click", "#steps-play", () => {
    setPlaying(!playing && last() > 0);
    if (playing) seek(position === last() ? 0 : position + 1);
  });
  underlay.listen("input", "#steps-slider", () => underlay.goToStep(slider.valueAsNumber));
  underlay.listen("change", "#steps-algorithm, #steps-band", () => underlay.goToStep(0));
  underlay.on("tab", () => playing && setPlaying(false));
  underlay.ready(() => {
    Object.assign(slider, { max: 0, value: 0 });
    byId("steps-slider-place").append(slider);
    setPlaying(false);
  });
})();
