// @ts-check
// Holds what the Decode tab has opened, off the page's thread. The page sends `[operation, ...arguments]`, and
// gets objects with the parts of its view that changed: see web-ui/import-worker/src/main.rs.

/** @typedef {{ free(): void } & Record<string, (...parameters: unknown[]) => string>} Opened */

// A computed name, because this module exists only in a built site.
const loading = import(new URL("web-ui-import-worker.js", import.meta.url).href)
  .then((module) => module.default().then(() => module))
  .catch(() => undefined);

/** @type {Opened | undefined} */
let opened;

/** @param {string} json */
const reply = (json) => postMessage(JSON.parse(json));

/** Each report makes the page draw itself again, which takes time from the reading. In milliseconds. */
const PROGRESS_PAUSE = 200;

function progressReporter() {
  let last = performance.now();
  return (/** @type {number} */ percent) => {
    if (performance.now() - last < PROGRESS_PAUSE) return;
    last = performance.now();
    postMessage({ percent });
  };
}

/**
 * @param {any} module
 * @param {File | string} input
 * @param {string} settings
 */
async function open(module, input, settings) {
  opened?.free();
  opened = undefined;
  // A file that is too large is refused before a byte of it is read.
  const refusal = module.refusal(typeof input === "string" ? input.length : input.size);
  if (refusal) return reply(refusal);

  let bytes;
  try {
    bytes = typeof input === "string" ? new TextEncoder().encode(input) : new Uint8Array(await input.arrayBuffer());
  } catch {
    return postMessage({ failure: "The browser could not read this file. It may be a folder, or have been moved." });
  }
  /** @type {Opened} */
  const fresh = new module.Opened(bytes, settings, progressReporter());
  opened = fresh;
  reply(fresh.overview());
}

/** @param {[string, ...any[]]} request */
async function handle([operation, ...parameters]) {
  const module = await loading;
  if (!module) postMessage({ failure: "The decoder could not load. Check the connection, then try again." });
  else if (operation === "open") await open(module, parameters[0], parameters[1]);
  else if (opened) reply(opened[operation](...parameters));
}

let queue = Promise.resolve();
addEventListener("message", ({ data }) => {
  queue = queue
    .then(() => handle(data))
    .catch(() => {
      postMessage({ failure: "The decoder stopped, most likely for lack of memory. Try a smaller part of the input." });
    });
});
