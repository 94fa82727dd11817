// Nothing that a peer does makes the bridge grow or wait without bound.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { until } from "../support/process.js";
import { dial, echo, listen, residentBytes, roundTrip, runBridge } from "../support/relay.js";

const MB = 1024 * 1024;
const CHUNK = randomBytes(64 * 1024);
/** Far more than the system's socket buffers hold. */
const FLOOD = 128 * MB;

async function start(t, onSocket, args = []) {
  const smsc = await listen(t, onSocket);
  return { smsc, bridge: await runBridge(t, ["--target", `main=${smsc.address}`, ...args]) };
}

/** Writes until a write no longer completes, and gives the number of bytes written. */
async function writeUntilHeldUp(write) {
  let written = 0;
  let moving = true;
  while (moving && written < FLOOD) {
    moving = await Promise.race([new Promise((resolve) => write(CHUNK, () => resolve(true))), pause(1500, false)]);
    written += CHUNK.length;
  }
  return written;
}

for (const stalled of ["browser", "SMSC"]) {
  test(`a stalled ${stalled} holds up the other side, memory stays flat, and nothing is lost`, async (t) => {
    const { smsc, bridge } = await start(t, undefined, ["--ping-interval", "600"]);
    const socket = await bridge.connect("main");
    const peer = await smsc.socket();
    const [reader, write] = stalled === "browser" ? [socket, peer.write.bind(peer)] : [peer, socket.send.bind(socket)];
    const before = residentBytes(bridge.child.pid);

    reader.pause();
    const written = await writeUntilHeldUp(write);
    assert.ok(written < FLOOD, "the writer was never held up");
    const growth = residentBytes(bridge.child.pid) - before;
    assert.ok(growth < 2 * MB, `grew by ${growth} bytes`);

    reader.resume();
    assert.ok(Buffer.alloc(written, CHUNK).equals(await reader.receive(written)));
  });
}

test("an SMSC that has stopped reading is given up", async (t) => {
  const { bridge } = await start(t, (peer) => peer.pause(), ["--ping-interval", "1"]);
  const socket = await bridge.connect("main");
  await writeUntilHeldUp((chunk, done) => socket.send(chunk, (error) => error || done()));
  assert.deepEqual(await socket.closed, { code: 4010, reason: "stalled: the SMSC has stopped reading" });
});

test("an oversized message or a text frame ends the connection, and is not passed on", async (t) => {
  const { smsc, bridge } = await start(t);
  const cases = [
    [1009, [Buffer.alloc(256 * 1024 + 1)]],
    [1009, Array(5).fill(CHUNK)],
    [1003, ["00000010"]],
  ];
  for (const [index, [code, fragments]] of cases.entries()) {
    const socket = await bridge.connect("main");
    fragments.forEach((fragment, at) => socket.send(fragment, { fin: at === fragments.length - 1 }));
    assert.equal((await socket.closed).code, code);
    const peer = await smsc.socket(index);
    await peer.ended;
    assert.equal(peer.bytes().length, 0);
  }
});

test("past --max-connections nothing is dialled, the health route answers, and a freed place is reused", async (t) => {
  const { smsc, bridge } = await start(t, echo, ["--max-connections", "2"]);
  const first = await bridge.connect("main");
  await bridge.connect("main");
  const turnedAway = await bridge.connect("main");
  assert.deepEqual(await turnedAway.closed, { code: 1013, reason: "bridge full: its limit is 2 connections" });
  assert.equal(smsc.sockets.length, 2);
  assert.equal((await bridge.get("/api/health")).status, 200);

  first.close();
  await until(async () => (await bridge.connect("main")) && smsc.sockets.length === 3, "a free place");
});

test("a client that never finishes its request is dropped", async (t) => {
  const bridge = await runBridge(t, ["--handshake-timeout", "0.2"]);
  const [silent, halfway] = [await dial(t, bridge.port), await dial(t, bridge.port)];
  halfway.write("GET / HTTP/1.1\r\n");
  await until(() => silent.destroyed && halfway.destroyed, "both to be dropped");
});

test("oversized headers are refused", async (t) => {
  const bridge = await runBridge(t);
  const socket = await dial(t, bridge.port);
  socket.write(`GET /api/health HTTP/1.1\r\nHost: 127.0.0.1\r\nCookie: ${"x".repeat(33 * 1024)}`);
  assert.match((await socket.receive(12)).toString(), /^HTTP\/1.1 431/);
});

test("1,000 connections that have carried data fit in 64 MB, even if nobody reads the log", async (t) => {
  const { bridge } = await start(t, echo);
  bridge.child.stderr.pause();
  for (let batch = 0; batch < 10; batch += 1) {
    const use = async () => roundTrip(await bridge.connect("main"), "x".repeat(8000));
    await Promise.all(Array.from({ length: 100 }, use));
  }
  const resident = residentBytes(bridge.child.pid);
  assert.ok(resident < 64_000_000, `${resident} bytes resident`);
});
