// The entry for Node.
import { readFileSync } from "node:fs";
import { initSync } from "./wasm/codec.js";

initSync({ module: readFileSync(new URL("./wasm/codec_bg.wasm", import.meta.url)) });

export * from "./api.js";
