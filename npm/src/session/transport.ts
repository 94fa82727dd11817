// Makes every kind of socket look the same.
import { isBytes, mustBe } from "../arguments.js";
import type { ByteStreams, NodeDuplex, Socket, Transport, WebSocketLike } from "./types.js";

export interface Wire {
  write(bytes: Uint8Array<ArrayBuffer>): void;
  /** What has been written still goes out. */
  close(): void;
}

/** None is called before the function that was given them has returned. */
export interface WireEvents {
  opened(): void;
  received(bytes: Uint8Array): void;
  /** `cause` is a sentence, or empty if the other end simply closed. */
  closed(cause: string): void;
  failed(error: unknown): void;
}

const FLUSH_MS = 2000;
const WEBSOCKET_OPEN = 1;
/** A normal close, one without a code, and the bridge's "closed by the SMSC". */
const PLAIN_CLOSES = [1000, 1005, 4004];
/** The bridge's "name not found", "refused", "timed out" and "unreachable". Its other reasons need no advice of ours. */
const ADDRESS_CLOSES = [4000, 4001, 4002, 4006];
/** The codes of Node's errors. */
const OUT_OF_DESCRIPTORS = /^E[MN]FILE$/;
const ABOUT_A_CERTIFICATE = /SELF_SIGNED|^UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|ALTNAME/;

export const describe = (error: unknown) =>
  (error as Error | null)?.message || (error as { code?: string })?.code || `${error}`;
/** Once the SMSC `hasAnswered`, the address and the choice of TLS are known to be right. */
export function failed(error: unknown, hasAnswered: boolean) {
  const cause = describe(error).replace(/\.$/, "");
  if (hasAnswered) return `The connection broke: ${cause}. If it keeps doing so, check the network and ask the provider.`;
  const code = `${(error as { code?: unknown } | null)?.code}`;
  if (OUT_OF_DESCRIPTORS.test(code)) return `This program is out of file descriptors: ${cause}. Raise its limit.`;
  if (ABOUT_A_CERTIFICATE.test(code)) return `The connection failed: ${cause}. Check the socket's ca and servername.`;
  return `The connection failed: ${cause}. Check the address, and whether it needs TLS.`;
}

const isUrl = (socket: unknown): socket is string | URL => typeof socket === "string" || socket instanceof URL;
const isWebSocket = (socket: Socket): socket is WebSocketLike => typeof (socket as WebSocketLike)?.send === "function";
const isDuplex = (socket: Socket): socket is NodeDuplex => typeof (socket as NodeDuplex)?.destroy === "function";
const isStreams = (socket: Socket): socket is ByteStreams =>
  typeof (socket as ByteStreams)?.readable?.getReader === "function" &&
  typeof (socket as ByteStreams).writable?.getWriter === "function";

export const canReopen = (transport: Transport) => typeof transport === "function" || isUrl(transport);

export function checkSocket(label: string, socket: Socket) {
  if (!isUrl(socket)) {
    if (isWebSocket(socket) || isDuplex(socket) || isStreams(socket)) return;
    throw mustBe(label, "a URL, a WebSocket, a Node socket or { readable, writable }", socket);
  }
  if (!/^wss?:\/\/./i.test(`${socket}`)) {
    throw new TypeError(`${label} must start with ws:// or wss://. To reach an SMSC directly, pass a TCP socket.`);
  }
  if (typeof WebSocket === "undefined") {
    throw new TypeError(`${label} is a URL, but this runtime has no WebSocket. Pass one from the package "ws".`);
  }
}

export function attach(socket: Socket, token: string | undefined, events: WireEvents): Wire {
  if (isUrl(socket)) return overWebSocket(new WebSocket(socket, token ? bridgeProtocols(token) : []), events);
  if (isWebSocket(socket)) return overWebSocket(socket, events);
  return isDuplex(socket) ? overDuplex(socket, events) : overStreams(socket, events);
}

/** The subprotocols that carry a bridge's token, for a WebSocket that you open yourself. */
export function bridgeProtocols(token: string): string[] {
  if (typeof token !== "string") throw mustBe("token", "a string", token);
  const hex = Array.from(new TextEncoder().encode(token), (byte) => byte.toString(16).padStart(2, "0"));
  return ["binary", `token.${hex.join("")}`];
}

function overWebSocket(socket: WebSocketLike, events: WireEvents): Wire {
  let wasOpen = socket.readyState === WEBSOCKET_OPEN;
  const lost = () =>
    events.closed(
      wasOpen
        ? "The connection to the bridge was lost. Check that it is still running."
        : "The bridge could not be reached, or turned the connection down. Check that it is running, the target's " +
            "name and the token. A page from another origin needs the bridge's --allow-origin.",
    );
  socket.binaryType = "arraybuffer";
  if (socket.readyState >= WEBSOCKET_OPEN) queueMicrotask(wasOpen ? events.opened : lost);
  socket.addEventListener("open", () => {
    wasOpen = true;
    events.opened();
  });
  socket.addEventListener("message", ({ data }: { data: ArrayBuffer | string }) => {
    if (typeof data !== "string") events.received(new Uint8Array(data));
    else events.closed("The WebSocket sent text, so it is no relay of raw bytes. Check its URL.");
  });
  // Some runtimes follow an error with no close.
  socket.addEventListener("error", lost);
  socket.addEventListener("close", ({ code, reason }: { code: number; reason: string }) => {
    const advice = ADDRESS_CLOSES.includes(code) ? " Check its target's address." : "";
    if (PLAIN_CLOSES.includes(code)) events.closed("");
    else if (reason) events.closed(`The bridge closed the connection (${reason}).${advice}`);
    else lost();
  });
  return {
    write: (bytes) => socket.readyState === WEBSOCKET_OPEN && socket.send(bytes),
    close: () => socket.close(),
  };
}

function overDuplex(socket: NodeDuplex, events: WireEvents): Wire {
  socket.setNoDelay?.(true);
  if (socket.connecting) socket.on("connect", events.opened);
  else queueMicrotask(socket.destroyed ? () => events.closed("The socket was closed before the bind.") : events.opened);
  socket.on("data", (chunk: unknown) => receive(chunk, events));
  socket.on("error", (error: unknown) => events.failed(error));
  socket.on("end", () => events.closed(""));
  socket.on("close", () => events.closed(""));
  return {
    write: (bytes) => socket.write(bytes),
    close() {
      if (socket.connecting || socket.destroyed) return void socket.destroy();
      // A peer that has stopped reading must not hold the socket open.
      const giveUp = setTimeout(() => socket.destroy(), FLUSH_MS);
      socket.on("close", () => clearTimeout(giveUp));
      socket.end(() => socket.destroy());
    },
  };
}

function overStreams(socket: ByteStreams, events: WireEvents): Wire {
  const reader = socket.readable.getReader();
  const writer = socket.writable.getWriter();
  async function read() {
    await socket.opened;
    events.opened();
    for (let next = await reader.read(); !next.done; next = await reader.read()) receive(next.value, events);
    events.closed("");
  }
  async function close() {
    let giveUp;
    await Promise.race([writer.close().catch(() => {}), new Promise((done) => (giveUp = setTimeout(done, FLUSH_MS)))]);
    clearTimeout(giveUp);
    await Promise.allSettled([reader.cancel(), (async () => socket.close?.())()]);
  }
  read().catch(events.failed);
  return { write: (bytes) => void writer.write(bytes).catch(events.failed), close: () => void close() };
}

function receive(chunk: unknown, events: WireEvents) {
  if (isBytes(chunk)) events.received(chunk);
  else events.closed("The transport gave something other than bytes. Do not set an encoding on it.");
}
