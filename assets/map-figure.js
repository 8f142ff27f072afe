// The map as Plotly traces: a pure function of the scene that map.js puts together.
underlay.mapFigure = (() => {
  const { text } = underlay;
  const MOST_PIPS = 8;
  const SYMBOLS = { secondary: ["triangle-up", "circle"], primary: ["star", "square"] };
  const SIZES_PX = { secondary: [16, 12], primary: [17, 12] };
  const NAMES = {
    admitted: "SU admitted",
    partly: "SU partly admitted",
    refused: "SU refused",
    unknown: "SU",
    primary: "PU",
    elsewhere: "PU on another band",
  };

  /** How an SU with these powers, one a band, fares on one band or on all. */
  function admission(powers, band) {
    if (!powers) return "unknown";
    const shown = band === null ? powers : [powers[band]];
    const on = shown.filter(Boolean).length;
    return on === shown.length ? "admitted" : on ? "partly" : "refused";
  }

  /** Fill and dash differ too, so that nothing rests on colour alone. */
  function styles(palette) {
    const channels = (colour) => colour.match(/\w\w/g).map((hex) => parseInt(hex, 16));
    const surface = channels(palette.surface);
    const tint = (colour) =>
      `rgb(${channels(colour).map((value, at) => Math.round((value + 2 * surface[at]) / 3))})`;
    return {
      elsewhere: { fill: palette.surface, edge: tint(palette.pu), dash: "solid", width: 2 },
      refused: { fill: palette.surface, edge: palette.off, dash: "2px,3px", width: 1.5 },
      unknown: { fill: palette.surface, edge: palette.su, dash: "solid", width: 1.5 },
      primary: { fill: palette.pu, edge: palette.pu, dash: "solid", width: 4 },
      partly: { fill: tint(palette.su), edge: palette.su, dash: "6px,3px", width: 2 },
      admitted: { fill: palette.su, edge: palette.su, dash: "solid", width: 2.5 },
    };
  }

  /** What stands under the name: a pip for each band, or else a few words. */
  function detail({ user, role, powers }, band) {
    if (role === "primary") return { words: `band ${user.band}` };
    if (!powers) return {};
    if (band !== null) return { words: powers[band] ? text.watts(powers[band]) : "off" };
    if (powers.length <= MOST_PIPS) return { pips: powers.map(Boolean) };
    return { words: `${powers.filter(Boolean).length} of ${powers.length}` };
  }

  /** `place` gives each label its spot; see map-labels.js. */
  function labelTraces({ pairs, band, palette, labelPx: fontPx }, place) {
    const pitchPx = (count) => fontPx * (count > 5 ? 0.6 : 0.95);
    const labels = place(
      pairs.map((pair) => {
        const name = text.shorten(pair.user.name, 14);
        const { words = "", pips = [] } = detail(pair, band);
        const letters = Math.max([...name].length * 0.7, words.length * 0.55);
        return {
          pair,
          name,
          words,
          pips,
          widthPx: Math.max(fontPx * letters, pips.length * pitchPx(pips.length)),
        };
      }),
    );
    const pips = labels.flatMap(({ pips: all, offset }) =>
      all.map((on, at) => {
        const pitch = pitchPx(all.length);
        return {
          on,
          size: 0.7 * pitch,
          point: offset((at - (all.length - 1) / 2) * pitch, 0.55 * fontPx),
        };
      }),
    );
    const faint = ({ pair }) => ["refused", "elsewhere"].includes(pair.status);
    const under = (words) => `<span style="color:${palette.muted}">${words || " "}</span>`;
    return [
      {
        ...at(labels.map(({ offset }) => offset(0, 0))),
        name: "labels",
        mode: "text",
        text: labels.map(({ name, words }) => `<b>${text.plotly(name)}</b><br>${under(words)}`),
        textfont: {
          size: fontPx,
          color: labels.map((label) => (faint(label) ? palette.muted : palette.text)),
        },
        ...quiet,
      },
      {
        ...at(pips.map(({ point }) => point)),
        name: "bands",
        mode: "markers",
        marker: {
          symbol: "square",
          size: pips.map(({ size }) => size),
          opacity: 1,
          color: pips.map(({ on }) => (on ? palette.su : palette.surface)),
          line: { width: 1.2, color: pips.map(({ on }) => (on ? palette.su : palette.off)) },
        },
        ...quiet,
      },
    ];
  }

  function hover({ user, role, powers }, end) {
    const lines = [`<b>${text.plotly(text.shorten(user.name, 40))}</b> ${end}`];
    if (role === "primary") lines.push(`band ${user.band}, ${user.power_dbw} dBW`);
    const bands = (powers ?? []).map((power, at) => [at + 1, power]);
    const told = bands.length > MOST_PIPS ? bands.filter(([, power]) => power) : bands;
    for (const [number, power] of told.slice(0, MOST_PIPS)) {
      lines.push(`band ${number}: ${power ? text.watts(power) : "off"}`);
    }
    if (told.length > MOST_PIPS) lines.push(`and ${told.length - MOST_PIPS} more`);
    return lines.join("<br>");
  }

  const at = (points) => ({
    x: points.map((p) => p?.[0] ?? null),
    y: points.map((p) => p?.[1] ?? null),
  });
  const quiet = { hoverinfo: "skip", showlegend: false };

  function pairTraces(pairs, status, style, scale) {
    const { role } = pairs[0];
    const line = { color: style.edge, width: style.width * scale, dash: style.dash };
    const both = (values) => pairs.flatMap(() => values);
    return [
      {
        ...at(pairs.flatMap(({ user }) => [user.tx, user.rx, null])),
        mode: "lines",
        line,
        ...quiet,
      },
      {
        ...at(pairs.flatMap(({ user }) => [user.tx, user.rx])),
        name: NAMES[status],
        mode: "markers",
        marker: {
          symbol: both(SYMBOLS[role]),
          size: both(SIZES_PX[role].map((size) => size * scale)),
          color: style.fill,
          opacity: 1,
          line: { color: style.edge, width: 2 * scale },
        },
        hovertext: pairs.flatMap((pair) => [hover(pair, "transmitter"), hover(pair, "receiver")]),
        hoverinfo: "text",
      },
    ];
  }

  function traces(scene, place) {
    const { pairs, selected, placing, palette, scale } = scene;
    const all = [];
    if (selected) {
      const ends = at([selected.user.tx, selected.user.rx]);
      const [line, marker] = [14, 30].map((px) => ({
        color: palette.highlight,
        width: px * scale,
        size: px * scale,
      }));
      all.push({
        ...ends,
        name: "selected",
        mode: "lines+markers",
        line,
        marker,
        opacity: 0.4,
        ...quiet,
      });
    }
    for (const [status, style] of Object.entries(styles(palette))) {
      const members = pairs.filter((pair) => pair.status === status);
      if (members.length) all.push(...pairTraces(members, status, style, scale));
    }
    if (placing?.tx) {
      const colour = placing.role === "primary" ? palette.pu : palette.su;
      const marker = { symbol: SYMBOLS[placing.role], size: SIZES_PX[placing.role], color: colour };
      const line = { color: colour, dash: "dot" };
      all.push({ ...at([placing.tx, placing.rx]), mode: "lines+markers", marker, line, ...quiet });
    }
    return [...all, ...labelTraces(scene, place)];
  }

  /** The margins take up whatever the square axes leave of `width` and `height`. */
  function layout({ palette, fontPx }, range, width, height) {
    const least = { l: Math.round(4.3 * fontPx), r: 16, t: 6, b: Math.round(3.2 * fontPx) };
    const sidePx = Math.min(width - least.l - least.r, height - least.t - least.b);
    const l = least.l + Math.floor((width - least.l - least.r - sidePx) / 2);
    const t = least.t + Math.floor((height - least.t - least.b - sidePx) / 2);
    const axis = (name) => ({
      title: { text: `${name} (m)`, standoff: 4, font: { size: fontPx } },
      tickfont: { size: fontPx },
      range: [...range[name]],
      automargin: false,
      showline: true,
      mirror: true,
      linecolor: palette.grid,
      exponentformat: "none",
      nticks: 7,
    });
    return {
      template: palette.template,
      width,
      height,
      margin: { l, t, r: width - l - sidePx, b: height - t - sidePx },
      xaxis: axis("x"),
      yaxis: { ...axis("y"), scaleanchor: "x" },
      dragmode: "pan",
      showlegend: false,
    };
  }

  return { admission, traces, layout };
})();
