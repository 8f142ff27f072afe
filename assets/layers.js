// See dashboard/panels/layers.py. Without a layer the server hears nothing of edits.
underlay.layerQuestion = (feed, layer, last) => {
  if (!feed) return null;
  if (layer === "none") return last && last.layer !== layer ? { ...feed, layer } : null;
  // A layer is of one band, so the map turns to that band with it.
  const isNew = (last?.layer ?? "none") === "none";
  if (isNew && underlay.state.band === null) underlay.act({ type: "band", band: 0 });
  return { ...feed, layer };
};
