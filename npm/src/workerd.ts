// The entry for workerd, which compiles WebAssembly only when it is imported.
import { initSync } from "./wasm/codec.js";
import module from "./wasm/codec_bg.wasm";

initSync({ module });

export * from "./api.js";
