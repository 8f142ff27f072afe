// The page's end of dashboard/jobs. Dash polls a background callback, but gives up silently when
// one poll fails, misses a cancel that comes before its first reply, and lets a closed tab's run
// go on. It has no hook for any of these, so its requests for runs pass through `fetch` here.
(() => {
  const RUN_REQUEST = /^\{"output":"([^"]+)-job-reply\.data"/;
  const RETRY_AFTER_MS = [500, 1000, 2000, 4000];
  const QUEUE_PAUSE_MS = 750; // a class that waits in the queue need not poll at full rate
  const nativeFetch = window.fetch.bind(window);
  const runs = new Map(); // by name: the run that the page is waiting for
  let outcomes = 0;

  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const write = (id, data) => window.dash_clientside.set_props(id, { data });
  const nothing = () => new Response(null, { status: 204 }); // Dash stops polling on this
  const idOf = (handle) => handle.split("~")[0];

  function giveUp(run) {
    if (run?.id) navigator.sendBeacon(run.cancelUrl, run.id);
  }

  function end(name, outcome) {
    const run = runs.get(name);
    if (!run) return;
    runs.delete(name);
    const last = outcome.state === "done" ? {} : { report: run.report };
    write(`${name}-progress`, null);
    write(`${name}-outcome`, { ...outcome, ...last, serial: ++outcomes });
  }

  function cancel(name) {
    giveUp(runs.get(name));
    end(name, { state: "cancelled", message: "Cancelled." });
  }

  function fail(name, run, message) {
    giveUp(run);
    if (runs.get(name) === run) end(name, { state: "error", message });
    return nothing();
  }

  async function start(name, url, options) {
    if (options.body.length < 1000 && JSON.parse(options.body).inputs[0].value == null) {
      cancel(name);
      return nothing();
    }
    giveUp(runs.get(name));
    const run = { report: null, cancelUrl: url.replace(/_dash-update-component.*/, "_cancel-run") };
    runs.set(name, run);
    write(`${name}-progress`, { state: "starting", message: "Starting…" });
    try {
      const response = await nativeFetch(url, options);
      const reply = await response.clone().json();
      if (!reply.cacheKey) return fail(name, run, reply.message ?? "The server refused the run.");
      run.id = idOf(reply.cacheKey);
      if (runs.get(name) === run) return response;
      giveUp(run); // cancelled or replaced before it had an id
      return nothing();
    } catch {
      return fail(name, run, "The server did not answer. Check the connection and run again.");
    }
  }

  async function poll(name, id, url, options) {
    const run = runs.get(name);
    if (run?.id !== id) return nothing();
    for (const pause of [run.waiting ? QUEUE_PAUSE_MS : 0, ...RETRY_AFTER_MS]) {
      if (pause) await sleep(pause);
      if (runs.get(name) !== run) return nothing();
      try {
        const response = await nativeFetch(url, options);
        await response.clone().arrayBuffer(); // all of it, before the run may be replaced
        if (response.status === 200) return runs.get(name) === run ? response : nothing();
      } catch {
        // Classroom Wi-Fi drops out for a moment; the next round tries again.
      }
    }
    return fail(name, run, "The server stopped answering. Check the connection and run again.");
  }

  window.fetch = (url, options) => {
    const name = typeof options?.body === "string" && RUN_REQUEST.exec(options.body)?.[1];
    if (!name) return nativeFetch(url, options);
    const handle = new URL(url, location.href).searchParams.get("cacheKey");
    return handle ? poll(name, idOf(handle), url, options) : start(name, url, options);
  };

  window.addEventListener("pagehide", () => [...runs.keys()].forEach(cancel));

  window.underlayJobs = {
    cancel,
    replied: end,
    progressed(name, progress) {
      const run = runs.get(name);
      if (!progress) return;
      if (!run) return write(`${name}-progress`, null); // it crossed with the end of its run
      run.waiting = progress.state === "waiting";
      run.report = progress.report ?? run.report;
    },
  };
})();
