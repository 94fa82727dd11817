// Both ends of a relay, for testing ws-bridge without the page. All of it stays on 127.0.0.1,
// and whatever takes the test's context `t` is stopped when that test ends.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import tls from "node:tls";
import WebSocket from "ws";
import { bridgePath } from "./paths.js";
import { until } from "./process.js";

const FREE_PORT = { WS_BRIDGE_LISTEN: "127.0.0.1:0" };

/** Starts a bridge on a free port, which it learns from what the bridge prints. */
export async function runBridge(t, args = [], { env, program = bridgePath } = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...FREE_PORT, ...env } });
  const bridge = { child, stdout: "", stderr: "", exited: once(child, "close") };
  child.stdout.on("data", (chunk) => (bridge.stdout += chunk));
  child.stderr.on("data", (chunk) => (bridge.stderr += chunk));
  t.after(() => child.kill("SIGKILL"));
  await until(() => bridge.stdout.endsWith("\n") || child.exitCode !== null, "the bridge to start");
  if (child.exitCode !== null) throw new Error(`The bridge did not start: ${bridge.stderr}`);

  const url = bridge.stdout.match(/^SMPP Workbench: (\S+)/)[1];
  return Object.assign(bridge, {
    url,
    port: Number(new URL(url).port),
    portOf: (label) => Number(bridge.stdout.match(new RegExp(`^${label}: .*:(\\d+)$`, "m"))[1]),
    connect: (path, options) => connect(t, `${url}ws/${path}`, options),
    get: (path, options) => request(url, { path, ...options }),
  });
}

/** Runs a bridge that is expected to end by itself. */
export function runToEnd(args, env) {
  return spawnSync(bridgePath, args, { env: { ...process.env, ...FREE_PORT, ...env }, encoding: "utf8", timeout: 30_000 });
}

/** One HTTP request, with the path and headers exactly as given. */
export async function request(url, options) {
  const client = url.startsWith("https:") ? https : http;
  const [response] = await once(client.request(url, { agent: false, ...options }).end(), "response");
  const body = Buffer.concat(await response.toArray());
  return { status: response.statusCode, headers: response.headers, body, text: body.toString() };
}

/**
 * Gives an open WebSocket with `closed` (a promise of `{ code, reason }`), `bytes()` and `receive(length)`.
 * A refused handshake rejects with "Unexpected server response: STATUS".
 */
export async function connect(t, url, { protocols, ...options } = {}) {
  const socket = new WebSocket(url.replace(/^http/, "ws"), protocols, options);
  t.after(() => socket.terminate());
  socket.closed = new Promise((resolve) => socket.on("close", (code, reason) => resolve({ code, reason: `${reason}` })));
  collect(socket, "message");
  await once(socket, "open");
  return socket;
}

/** Gives a connected TCP socket with `ended`, `bytes()` and `receive(length)`. */
export async function dial(t, port) {
  const socket = watch(t, net.connect(port, "127.0.0.1"));
  await once(socket, "connect");
  return socket;
}

/** A TCP server, or with `secure` options a TLS one. Gives `{ port, address, sockets, socket(index) }`. */
export async function listen(t, onSocket = () => {}, secure) {
  const sockets = [];
  const accept = (socket) => {
    sockets.push(watch(t, socket));
    onSocket(socket);
  };
  const server = secure ? tls.createServer(secure, accept) : net.createServer(accept);
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 1024 }), "listening");
  t.after(() => server.close());
  const { port } = server.address();
  const socket = (index = 0) => until(() => sockets[index], "a connection");
  return { port, address: `127.0.0.1:${port}`, sockets, socket };
}

export const echo = (socket) => socket.pipe(socket);

/** Sends `text` to an echo server, and gives what comes back. */
export async function roundTrip(socket, text = "hello") {
  const before = socket.bytes().length;
  socket.send(Buffer.from(text));
  return (await socket.receive(before + text.length)).subarray(before).toString();
}

export function residentBytes(pid) {
  const status = `/proc/${pid}/status`;
  const kilobytes = existsSync(status)
    ? readFileSync(status, "utf8").match(/VmRSS:\s*(\d+)/)[1]
    : execFileSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "utf8" });
  return Number(kilobytes) * 1024;
}

function watch(t, socket) {
  t.after(() => socket.destroy());
  socket.on("error", () => socket.destroy());
  socket.ended = new Promise((resolve) => socket.on("close", resolve));
  return collect(socket, "data");
}

function collect(socket, event) {
  const chunks = [];
  let length = 0;
  socket.on(event, (chunk) => {
    chunks.push(chunk);
    length += chunk.length;
  });
  socket.bytes = () => Buffer.concat(chunks);
  socket.receive = async (wanted) => {
    await until(() => length >= wanted, `${wanted} bytes`);
    return socket.bytes();
  };
  return socket;
}
