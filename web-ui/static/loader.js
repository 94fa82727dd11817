// @ts-check
// Starts the page's wasm, fetches other modules for it, and speaks up when wasm cannot.

const PAGE = "web-ui-page";

/**
 * Set while the page has code that is still to be fetched.
 * @type {(() => WebAssembly.Imports) | undefined}
 */
let deferredImports;
/** @type {Promise<unknown> | undefined} */
let loadingDeferred;

/**
 * Shows a notice above the page, with a button that reloads it.
 * @param {string} sentence
 * @param {string} [detail]
 */
function notify(sentence, detail) {
  const area = document.getElementById("page-notice");
  // The first failure is the cause; later ones follow from it.
  if (!area || area.querySelector(".error")) return;

  const text = document.createElement("p");
  text.textContent = sentence;
  if (detail) {
    const small = document.createElement("small");
    small.textContent = detail;
    text.append(small);
  }
  const reload = document.createElement("button");
  reload.textContent = "Reload";
  reload.addEventListener("click", () => location.reload());

  const notice = document.createElement("div");
  notice.className = "notice error";
  notice.setAttribute("role", "alert");
  notice.append(text, reload);
  area.replaceChildren(notice);
}

/** @param {string} detail */
function crashed(detail) {
  notify("The page has stopped because of a fault in SMPP Workbench. Reload to go on.", detail);
}

/** @param {string} name */
const assetUrl = (name) => new URL(name, import.meta.url).href;

/** @param {string} file */
async function fetchWasm(file) {
  const response = await fetch(assetUrl(file));
  if (!response.ok) throw new Error(`${file}: the server answered ${response.status}`);
  return response;
}

/**
 * Fetches one of this release's wasm modules and runs its `main`.
 * @param {string} name
 */
async function start(name) {
  const [module, wasm] = await Promise.all([import(assetUrl(`${name}.js`)), fetchWasm(`${name}_bg.wasm`)]);
  // Its `main` may ask for the deferred code at once.
  if (name === PAGE) deferredImports = module.deferredImports;
  await module.default({ module_or_path: wasm });
}

const hasDeferredCode = () => !deferredImports;

/** Fetches the part of the page's code that scripts/lib/split-wasm.js has put in a file of its own. */
async function loadDeferredCode() {
  if (!deferredImports) return;
  // It must start only once, since that writes its data. After a failure, the next use tries again.
  loadingDeferred ??= fetchWasm(`${PAGE}_deferred.wasm`)
    .then(async (wasm) => WebAssembly.instantiate(await wasm.arrayBuffer(), deferredImports?.()))
    .then(() => (deferredImports = undefined))
    .finally(() => (loadingDeferred = undefined));
  await loadingDeferred;
}

/** Keeps a built site for offline use. Under `trunk serve` there is no release to keep. */
async function workOffline() {
  if (document.documentElement.dataset.release) (await import("./offline.js")).keepOffline("service-worker.js");
}

// What web-ui/kit/src/browser.rs calls.
Object.assign(globalThis, { workbenchLoader: { assetUrl, start, hasDeferredCode, loadDeferredCode, crashed } });

// A trap that passes the panic hook by, such as running out of memory.
addEventListener("error", ({ error }) => {
  if (typeof WebAssembly === "object" && error instanceof WebAssembly.RuntimeError) crashed(error.message);
});

try {
  await start(PAGE);
  workOffline().catch((error) => console.warn("The page will not work offline:", error));
} catch (error) {
  document.querySelectorAll(".loading p").forEach((line) => line.remove());
  notify(
    typeof WebAssembly === "object"
      ? "SMPP Workbench could not load. Check the connection to the server that hosts this page, then reload."
      : "SMPP Workbench could not load, because WebAssembly is turned off in this browser.",
    String(error),
  );
}
