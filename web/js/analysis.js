// The page's link to the analysis worker: starts it, notices its death, and tries once more.
import { PyWorker, hooks, whenDefined } from "../pyscript/core.js";

// A busy worker cannot answer a ping, so only time tells that it hangs. These allow the longest
// real job, a three-hour file on a slow machine, several times over.
export const patience = { ms: 120_000, msPerMegabyte: 20_000 };
const START_MS = 600_000; // It may have to download scipy over a slow line.

const address = (path) => new URL(path, import.meta.url).href;
let current;
let queue = Promise.resolve();

function launch() {
  const ready = Promise.withResolvers();
  const session = { ready: ready.promise, reply: ready };
  session.end = (cause) => {
    if (current === session) current = undefined;
    session.worker?.terminate();
    session.reply.reject(cause);
  };
  const adopt = (_, worker) => {
    hooks.main.onWorker.delete(adopt);
    session.worker = worker;
    worker.onerror = (event) => session.end(event.error);
    worker.addEventListener("error", (event) => session.end(new Error(event.message)));
    worker.addEventListener("message", ({ data }) => {
      // The worker holds this lock for life, so getting it means that the worker is gone.
      if (data.lock) navigator.locks.request(data.lock, () => session.end(new Error("The worker died")));
      if (data.reply) session.reply.resolve(data.reply);
    });
  };
  hooks.main.onWorker.add(adopt);
  const options = { version: address("interpreter.js"), config: { sync_main_only: true }, async: true };
  whenDefined("py")
    .then(() => PyWorker(address("../worker.py"), options))
    .then(ready.resolve, session.end);
  within(START_MS, session, ready.promise).catch(console.warn);
  return session;
}

function within(ms, session, work) {
  const timer = setTimeout(() => session.end(new Error("The worker hangs")), ms);
  return work.finally(() => clearTimeout(timer));
}

export function start() {
  return (current ??= launch()).ready;
}

async function attempt(request) {
  const session = (current ??= launch());
  await session.ready;
  session.reply = Promise.withResolvers();
  session.worker.postMessage(request);
  const ms = patience.ms + (patience.msPerMegabyte * request.length) / 1e6;
  return within(ms, session, session.reply.promise);
}

export function ask(request) {
  const answer = queue.then(() => attempt(request).catch(() => attempt(request)));
  queue = answer.then(() => {}, () => {});
  return answer;
}
