// The shell: sets theme and language before the first paint, starts the downloads, shows their
// progress, and brings up the worker and the offline copy once the page is ready.
{
  const SIZES = {}; // The build fills in the bytes of each large file.
  const DOWNLOAD_SHARE = 0.8; // Of the bar. The rest is Python starting.
  const OFFLINE_DELAY_MS = 3000; // Copying the app must not compete with a first result.

  const root = document.documentElement;
  const recall = (key) => {
    try {
      return localStorage.getItem(key);
    } catch {
      return null; // The browser may refuse storage.
    }
  };
  root.dataset.theme = recall("theme") ?? "auto";
  const wanted = [recall("language"), ...navigator.languages.map((tag) => tag.split("-")[0])];
  root.lang = wanted.find((code) => code === "en" || code === "uk") ?? "en";

  const show = (share) => {
    const bar = document.querySelector("#splash [role=progressbar]");
    bar?.setAttribute("aria-valuenow", Math.round(100 * share));
    bar?.style.setProperty("--done", share);
  };
  globalThis.shell = {
    starting() {
      document.getElementById("splash").classList.add("starting");
      show(0.9);
    },
    failed(cause) {
      const splash = document.getElementById("splash");
      if (!splash || splash.classList.contains("failed")) return;
      splash.classList.add("failed");
      splash.querySelector("pre").textContent = cause;
      console.error(cause);
    },
  };
  const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  const fail = (cause) => parsed.then(() => shell.failed(String(cause)));
  addEventListener("unhandledrejection", (event) => fail(event.reason));
  addEventListener("error", (event) => event.target.src && fail(event.target.src), true);

  // Pyodide reports no progress, so its files are fetched here and handed over when it asks.
  const early = new Map();
  const total = Object.values(SIZES).reduce((sum, size) => sum + size);
  let received = 0;
  const count = async (response) => {
    if (!response.ok) throw new Error(`${response.url}: ${response.status}`);
    const reader = response.clone().body.getReader();
    for (let part; !(part = await reader.read()).done; ) {
      show((DOWNLOAD_SHARE * (received += part.value.length)) / total);
    }
  };
  const realFetch = fetch;
  for (const name of Object.keys(SIZES)) {
    const response = fetch(name);
    response.then(count).catch(fail);
    early.set(new URL(name, location).href, response);
  }
  globalThis.fetch = (address, options) => {
    const response = early.get(String(address)) ?? realFetch(address, options);
    early.delete(String(address));
    if (!early.size) globalThis.fetch = realFetch;
    return response;
  };

  globalThis.importModule = (name) => import(`./${name}.js`);
  const ready = new Promise((resolve) => {
    const observer = new PerformanceObserver((marks) => marks.getEntriesByName("ready").length && resolve());
    observer.observe({ type: "mark" });
  });
  (async () => {
    await (new URLSearchParams(location.search).has("example") ? parsed : ready);
    await (await importModule("analysis")).start().catch(console.warn);
    await ready;
    setTimeout(async () => (await importModule("updates")).install(), OFFLINE_DELAY_MS);
  })();
}
