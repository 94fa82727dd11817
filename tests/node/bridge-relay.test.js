// The bridge as a pipe: what goes in comes out, and each ending has its own reason.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { test } from "node:test";
import { freePort, until } from "../support/process.js";
import { dial, echo, listen, roundTrip, runBridge } from "../support/relay.js";

async function relayTo(t, onSocket, args = []) {
  const smsc = await listen(t, onSocket);
  const bridge = await runBridge(t, ["--target", `main=${smsc.address}`, ...args]);
  return { smsc, bridge, socket: await bridge.connect("main") };
}

test("raw bytes pass both ways in binary frames, in any chunking", async (t) => {
  const { socket } = await relayTo(t, echo);
  socket.on("message", (_, isBinary) => assert.ok(isBinary));
  const chunks = [1, 0, 15, 4095, 4096, 4097, 70_000, 256 * 1024].map((length) => randomBytes(length));
  chunks.forEach((chunk) => socket.send(chunk));
  socket.send(Buffer.from("one frame "), { fin: false });
  socket.send(Buffer.from("in two fragments"));
  const sent = Buffer.concat([...chunks, Buffer.from("one frame in two fragments")]);
  assert.ok(sent.equals(await socket.receive(sent.length)));
});

test("a client written for websockify gets its subprotocol", async (t) => {
  const { bridge } = await relayTo(t, echo);
  const socket = await bridge.connect("main", { protocols: ["base64", "binary"] });
  assert.equal(socket.protocol, "binary");
  assert.equal(await roundTrip(socket), "hello");
});

test("all that the SMSC sent arrives before its close, while the browser is still sending", async (t) => {
  const sent = randomBytes(2_000_000);
  const { socket } = await relayTo(t, (smsc) => smsc.end(sent));
  socket.on("message", () => socket.send(Buffer.from("acknowledged"), () => {}));
  assert.deepEqual(await socket.closed, { code: 4004, reason: "closed by the SMSC" });
  assert.ok(sent.equals(socket.bytes()));
});

test("the SMSC's last words arrive even if it resets the connection", async (t) => {
  const { socket } = await relayTo(t, (smsc) => {
    smsc.once("data", () => smsc.write("refused", () => smsc.resetAndDestroy()));
  });
  socket.send(Buffer.from("bind"));
  assert.equal((await socket.closed).code, 4004);
  assert.equal(socket.bytes().toString(), "refused");
});

test("all that the browser sent arrives before its close, while the SMSC is still sending", async (t) => {
  const { smsc, socket } = await relayTo(t, (peer) => peer.on("data", () => peer.write("acknowledged")));
  const chunks = Array.from({ length: 20 }, () => randomBytes(100_000));
  chunks.forEach((chunk) => socket.send(chunk));
  socket.close(1000);
  const peer = await smsc.socket();
  await peer.ended;
  assert.ok(Buffer.concat(chunks).equals(peer.bytes()));
  assert.equal((await socket.closed).code, 1000);
});

test("a browser that drops without a close frame releases the SMSC", async (t) => {
  const { smsc, socket } = await relayTo(t);
  socket.send(Buffer.from("unbind"), () => socket.terminate());
  const peer = await smsc.socket();
  await peer.ended;
  assert.equal(peer.bytes().toString(), "unbind");
});

test("a browser that answers no ping is dropped, and a quiet one that answers is kept", async (t) => {
  const { smsc, bridge, socket: alive } = await relayTo(t, echo, ["--ping-interval", "1"]);
  const dead = await bridge.connect("main", { autoPong: false });
  await (await smsc.socket(1)).ended;
  assert.deepEqual(await dead.closed, { code: 4009, reason: "no answer to ping" });
  await once(alive, "ping");
  assert.equal(await roundTrip(alive), "hello");
});

test("a closed port is reported as refused", async (t) => {
  const port = await freePort();
  const bridge = await runBridge(t, ["--target", `main=127.0.0.1:${port}`]);
  const socket = await bridge.connect("main");
  socket.send(Buffer.from("bind"), () => {});
  assert.deepEqual(await socket.closed, { code: 4001, reason: `refused: nothing accepts connections at 127.0.0.1:${port}` });
});

test("an unknown name is reported, in a reason that fits a close frame", async (t) => {
  // A label over 63 bytes cannot be put in a DNS query, so the resolver fails without sending one.
  const bridge = await runBridge(t, ["--target", `main=${"x".repeat(200)}.localhost:1`]);
  const { code, reason } = await (await bridge.connect("main")).closed;
  assert.equal(code, 4000);
  assert.equal(reason, "name not found: ".padEnd(123, "x"));
});

test("a name is tried at each of its addresses", async (t) => {
  const smsc = await listen(t, echo);
  const bridge = await runBridge(t, ["--target", `main=localhost:${smsc.port}`]);
  assert.equal(await roundTrip(await bridge.connect("main")), "hello");
});

for (const signal of ["SIGTERM", "SIGINT"]) {
  test(`${signal} closes both sides and exits with 0`, async (t) => {
    const { smsc, bridge, socket } = await relayTo(t, echo);
    await dial(t, bridge.port);
    assert.equal(await roundTrip(socket), "hello");
    bridge.child.kill(signal);
    assert.deepEqual(await socket.closed, { code: 1001, reason: "bridge stopping" });
    const wasReset = await (await smsc.socket()).ended;
    assert.equal(wasReset, false);
    assert.deepEqual(await bridge.exited, [0, null]);
  });
}

test("a browser that never answers the close does not hold up the exit", async (t) => {
  const { bridge, socket } = await relayTo(t, echo, ["--ping-interval", "3600"]);
  socket.pause();
  bridge.child.kill("SIGTERM");
  await until(() => bridge.child.exitCode === 0, "the bridge to exit");
});
