// See dashboard/job_controls.py.
underlay.followJob = (name, news) => {
  const byId = (part) => document.getElementById(`${name}-${part}`);
  const isOver = !["starting", "waiting", "running"].includes(news.state);
  const latest = news.value ?? news.report;
  byId("run").hidden = !isOver;
  byId("cancel").hidden = byId("meter").hidden = isOver;
  byId("meter").value = latest?.fraction ?? 0;
  byId("message").textContent = (["running", "done"].includes(news.state) && latest ? latest : news).message;
  if (latest) underlay.setProps(`${name}-latest`, { data: latest });
};
