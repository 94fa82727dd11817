// All that the package exports, in every runtime.
export { compose, count, decode } from "./codec.js";
export type * from "./types.js";
