// All that the package exports, in every runtime.
export { compose, count, decode } from "./codec.js";
export { Session, SessionError } from "./session/session.js";
export { bridgeProtocols } from "./session/transport.js";
export type * from "./session/types.js";
export type * from "./types.js";
