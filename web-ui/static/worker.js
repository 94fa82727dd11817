// @ts-check
// Starts the worker's wasm and hands it the page's requests. web-ui/worker/src/protocol.rs describes them.
// A number or a sentence in place of a reply says that the wasm cannot answer: see web-ui/src/kit/worker.rs.

const NOT_LOADED = 0;
/** Running out of memory is the same trap as any fault, so only the size of the job tells them apart. */
const LARGE_JOB_BYTES = 64 << 20;

async function load() {
  // A computed name, because this module exists only in a built site.
  const module = await import(new URL("web-ui-worker.js", import.meta.url).href);
  return { handle: module.handle, memory: (await module.default()).memory };
}
const loading = load().catch((error) => ({ error }));

addEventListener("message", async ({ data: [request, input] }) => {
  const wasm = await loading;
  if ("error" in wasm) {
    const isNetwork = wasm.error instanceof TypeError;
    return postMessage(isNetwork ? NOT_LOADED : `The decoder could not load (${wasm.error}). Reload, or try another browser.`);
  }
  try {
    wasm.handle(request, input);
  } catch (error) {
    const isLarge = wasm.memory.buffer.byteLength + (input?.size ?? input?.length ?? 0) > LARGE_JOB_BYTES;
    const advice = isLarge
      ? "It may have run out of memory. Try a smaller part of the input."
      : "That is a fault in SMPP Workbench or in this browser. Try another browser.";
    postMessage(`The decoder stopped (${error}). ${advice}`);
  }
});
