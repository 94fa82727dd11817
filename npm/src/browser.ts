// The entry for browsers and bundlers. The import resolves once the module has been fetched.
import init from "./wasm/codec.js";

await init({ module_or_path: new URL("./wasm/codec_bg.wasm", import.meta.url) });

export * from "./api.js";
