const SIZES = {};
globalThis.importModule = (name) => import(`./${name}.js`);
new PerformanceObserver((list) => { if (list.getEntriesByName("ready").length) importModule("analysis").then((m) => m.start()); }).observe({ type: "mark", buffered: true });
try { document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "auto"; } catch {}
globalThis.startFailed = (trace) => { const splash = document.getElementById("splash"); splash.classList.add("failed"); splash.textContent = trace; };
