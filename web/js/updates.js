// The page's side of the service worker. Without one (plain http, some private windows) the app
// still runs, only not offline.
const workers = navigator.serviceWorker;

export function install() {
  const address = new URL("../service-worker.js", import.meta.url);
  workers?.register(address).catch(console.warn);
}

export function whenWaiting(tell) {
  workers?.ready.then(async (registration) => {
    await new Promise((resolve) => {
      const look = () => {
        if (registration.waiting) resolve();
        registration.installing?.addEventListener("statechange", look);
      };
      registration.addEventListener("updatefound", look);
      look();
    });
    tell();
  });
}

export async function apply() {
  const { waiting } = await workers.ready;
  if (waiting) {
    const changed = new Promise((resolve) => {
      waiting.addEventListener("statechange", () => ["activated", "redundant"].includes(waiting.state) && resolve());
    });
    const { port1, port2 } = new MessageChannel();
    waiting.postMessage("apply", [port2]);
    const { data: alone } = await new Promise((resolve) => (port1.onmessage = resolve));
    if (!alone) return false;
    await changed;
  }
  location.reload();
  return true;
}
