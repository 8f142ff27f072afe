// Where the work is kept. Each tab has its own copy, and a new tab starts from the last one saved.
underlay.storage = (() => {
  const KEY = "underlay-workspace";
  // Web storage holds about 5 MB. Larger work goes to IndexedDB, and this stands in its place.
  const ELSEWHERE = "indexeddb";
  let hasWarned = false;

  // A browser may forbid storage altogether.
  function attempt(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  const outcome = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  async function inDatabase(mode, use) {
    const opening = indexedDB.open("underlay", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("work");
    const database = await outcome(opening);
    return outcome(use(database.transaction("work", mode).objectStore("work"))).finally(() =>
      database.close(),
    );
  }

  function put(text) {
    sessionStorage.setItem(KEY, text);
    localStorage.setItem(KEY, text);
    return true;
  }

  function warn() {
    if (!hasWarned)
      underlay.notify(
        "This browser cannot keep your work across a reload: save it as a file.",
        "warning",
      );
    hasWarned = true;
  }

  return {
    get: (key) => attempt(() => localStorage.getItem(key)),
    set: (key, text) => attempt(() => localStorage.setItem(key, text)),

    /** Whether this tab has not met that value under that key before. */
    isNewToTab(key, value) {
      const isNew = attempt(() => sessionStorage.getItem(key)) !== value;
      attempt(() => sessionStorage.setItem(key, value));
      return isNew;
    },

    async read() {
      let text = attempt(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));
      if (text === ELSEWHERE)
        text = await inDatabase("readonly", (work) => work.get(KEY)).catch(() => null);
      return text == null ? null : (attempt(() => JSON.parse(text)) ?? text);
    },

    write(stored) {
      const text = JSON.stringify(stored);
      if (attempt(() => put(text))) return;
      inDatabase("readwrite", (work) => work.put(text, KEY))
        .then(() => put(ELSEWHERE))
        .catch(warn);
    },

    /** Work that cannot be read is kept under another key, and not written over. */
    setAside(stored) {
      this.set(`${KEY}-unread`, JSON.stringify(stored));
    },
  };
})();
