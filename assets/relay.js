// See dashboard/relay.py. A question's `revision` stands for its scenario, which may be large.
underlay.relay = (question, last) => {
  const key = (asked) => JSON.stringify({ ...asked, scenario: null });
  return question && key(question) !== key(last) ? question : dash_clientside.no_update;
};
