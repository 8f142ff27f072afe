// Dash drops the outputs of a callback that has been asked again, but still applies its set_props.
// A slow reply could then undo a newer one, so a reply that has been overtaken is dropped whole.
(() => {
  const CALLBACK = /^\{"output":"([^"]+)"/;
  const innerFetch = window.fetch.bind(window);
  const answered = new Map(); // by callback: the number of the latest request that has its reply
  let requests = 0;

  async function unlessOvertaken(callback, url, options) {
    const number = ++requests;
    const response = await innerFetch(url, options);
    await response.clone().arrayBuffer();
    if (answered.get(callback) > number) return new Response(null, { status: 204 });
    answered.set(callback, number);
    return response;
  }

  window.fetch = (url, options) => {
    const callback = typeof options?.body === "string" && CALLBACK.exec(options.body)?.[1];
    // jobs.js keeps long runs in order.
    return callback && !callback.endsWith("-job-reply.data")
      ? unlessOvertaken(callback, url, options)
      : innerFetch(url, options);
  };
})();
