// Pyodide as PyScript loads it, in the page and in the worker, with our packs already in place.
import { loadPyodide as loadStock, version } from "../pyodide/pyodide.js";
import createPyodideModule from "../pyodide/pyodide.asm.js";

export { version };

const LOCK_FILE = {};
const LIBRARY = "/lib/python3.14";
const EMPTY_ZIP = new Uint8Array([80, 75, 5, 6, ...new Array(18).fill(0)]);
const address = (path) => new URL(`../${path}`, import.meta.url).href;
const inWorker = typeof document === "undefined";

async function unpack(name) {
  const response = await fetch(address(`python/${name}.pack`));
  if (!response.ok) throw new Error(`${response.url}: ${response.status}`);
  const plain = response.body.pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(plain).arrayBuffer());
}

// A pack is a line of JSON, {path: size}, and then the files. They are not copied.
function mount(FS, pack) {
  let offset = pack.indexOf(10) + 1;
  const index = JSON.parse(new TextDecoder().decode(pack.subarray(0, offset)));
  let folder;
  for (const [name, size] of Object.entries(index)) {
    const path = `${LIBRARY}/${name}`;
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (parent !== folder) FS.mkdirTree((folder = parent));
    FS.writeFile(path, pack.subarray(offset, (offset += size)), { canOwn: true });
  }
}

// A page's blocking requests bypass the service worker, so offline it needs its spare pack at hand.
const atHand = {};
async function keepSpareAtHand() {
  const response = await fetch(address("python/spare.pack"));
  if (response.ok) atHand.spare = new Uint8Array(await response.arrayBuffer());
}

// An import cannot wait, so this blocks; and a page may do that only for text.
function fetchNow(name, module) {
  console.warn(`Fetching ${name}.pack for ${module}`);
  if (atHand[name]) return atHand[name];
  const request = new XMLHttpRequest();
  request.open("GET", address(`python/${name}.pack`), false);
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`${request.responseURL}: ${request.status}`);
  const text = request.responseText;
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}

function holdLockForLife() {
  const lock = `worker-${Math.random()}`;
  navigator.locks?.request(lock, () => new Promise(() => postMessage({ lock }))).catch(console.warn);
}

export async function loadPyodide(options) {
  if (inWorker) holdLockForLife();
  else navigator.serviceWorker?.ready.then(keepSpareAtHand).catch(console.warn);
  const common = unpack("common");
  const own = Promise.all(["app", inWorker ? "worker" : "page"].map(unpack));
  const stdLibURL = URL.createObjectURL(new Blob([EMPTY_ZIP])); // It comes in the common pack.
  const starting = loadStock({
    ...options,
    createPyodideModule,
    stdLibURL,
    indexURL: address("pyodide/"),
    lockFileContents: LOCK_FILE,
    env: { PANEL_CDN_ROOT: address("panel/"), PYTHONOPTIMIZE: "2" },
    async fsInit(FS) {
      globalThis.sparePacks = { fetch: fetchNow, mount: (pack) => mount(FS, pack) };
      mount(FS, await common);
    },
  });
  const [pyodide, packs] = await Promise.all([starting, own, common]);
  for (const pack of packs) mount(pyodide.FS, pack);
  return (globalThis.pyodide = pyodide); // For the console, and for measuring memory.
}
