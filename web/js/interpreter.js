// Pyodide as PyScript loads it, in the page and in the worker, with our packs already in place.
import { loadPyodide as loadStock, version } from "../pyodide/pyodide.js";
import createPyodideModule from "../pyodide/pyodide.asm.js";

export { version };

const SITE_PACKAGES = "/lib/python3.14/site-packages";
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
  const folders = new Set();
  for (const [path, size] of Object.entries(JSON.parse(new TextDecoder().decode(pack.subarray(0, offset))))) {
    const folder = `${SITE_PACKAGES}/${path}`.replace(/\/[^/]*$/, "");
    if (!folders.has(folder)) FS.mkdirTree(folder);
    folders.add(folder);
    FS.writeFile(`${SITE_PACKAGES}/${path}`, pack.subarray(offset, (offset += size)), { canOwn: true });
  }
}

function holdLockForLife() {
  const lock = `worker-${Math.random()}`;
  navigator.locks?.request(lock, () => new Promise(() => postMessage({ lock })));
}

export async function loadPyodide(options) {
  if (inWorker) holdLockForLife();
  const packs = Promise.all(["app", "numpy", ...(inWorker ? ["worker", "worker-more"] : ["page"])].map(unpack));
  const pyodide = await loadStock({
    ...options,
    createPyodideModule,
    indexURL: address("pyodide/"),
    stdLibURL: address("python/stdlib.zip"),
    lockFileContents: { info: { abi_version: "2026_0", python: "3.14.0" }, packages: {} },
    env: { PANEL_CDN_ROOT: address("panel/"), PYTHONOPTIMIZE: "2" },
  });
  for (const pack of await packs) mount(pyodide.FS, pack);
  return pyodide;
}
