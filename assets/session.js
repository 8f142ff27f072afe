underlay.ready(() => {
  underlay.open(underlay.config.scenario);
  underlay.set({ tab: underlay.config.tabs[0] });
});
