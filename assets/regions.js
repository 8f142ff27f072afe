// See dashboard/panels/regions.py.
(() => {
  const { state } = underlay;

  /** The charts are asked for only while their tab is open; the figure alone ignores the theme. */
  underlay.regionsQuestion = (feed, _tabFeed, last) => {
    const detailed = state.tab === "regions";
    return feed && (detailed || feed.revision !== last?.revision) ? { ...feed, detailed } : null;
  };

  underlay.markCount = () => {
    const counted = underlay.prop("region-figure", "data-revision");
    document.body.toggleAttribute("data-counting", counted !== state.revision);
  };
  underlay.on("revision", underlay.markCount);
})();
