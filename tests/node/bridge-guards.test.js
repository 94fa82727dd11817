// Who may use the bridge, and what it may reach. Every address here is a loopback server of the
// test's own, so a broken guard shows as a connection to that server and goes no further.
import assert from "node:assert/strict";
import { test } from "node:test";
import { connect, echo, listen, roundTrip, runBridge, runToEnd } from "../support/relay.js";

const TOKEN = "made-up+token/0123456789=";
const hex = (text) => Buffer.from(text).toString("hex");
const withToken = (token) => ({ protocols: ["binary", `token.${hex(token)}`] });

async function start(t, args = []) {
  const smsc = await listen(t, echo);
  return { smsc, bridge: await runBridge(t, ["--target", `main=${smsc.address}`, ...args]) };
}

test("only named targets are reached", async (t) => {
  const { smsc, bridge } = await start(t);
  for (const path of ["other", "", "MAIN", "main/", smsc.address, "outbind/main"]) {
    await assert.rejects(bridge.connect(path), /404/, path);
  }
  assert.deepEqual(await (await bridge.connect(`tcp/${smsc.address}`)).closed, {
    code: 4005,
    reason: `not allowed: no --allow pattern covers ${smsc.address}`,
  });
  assert.equal((await bridge.get("/ws/main")).status, 400);
  assert.equal(smsc.sockets.length, 0);
});

test("a foreign Origin is refused, and the bridge's own is not", async (t) => {
  const { smsc, bridge } = await start(t);
  const own = `127.0.0.1:${bridge.port}`;
  const foreign = ["http://other.example", "null", `https://${own}`, "http://127.0.0.1", `http://${own}@other.example`];
  for (const origin of [...foreign, `http://127.0.0.1:${smsc.port}`]) {
    await assert.rejects(bridge.connect("main", { origin }), /403/, origin);
    const response = await bridge.get("/api/targets", { headers: { origin } });
    assert.equal(response.status, 403);
    assert.equal(response.headers["access-control-allow-origin"], undefined);
  }
  assert.equal(smsc.sockets.length, 0);
  assert.equal(await roundTrip(await bridge.connect("main", { origin: `http://${own}` })), "hello");
});

test("a foreign Host is refused, even with an Origin to match", async (t) => {
  const { smsc, bridge } = await start(t);
  for (const name of ["other.example", "localhost.other.example", "127.0.0.1.other.example", "192.0.2.1"]) {
    const host = `${name}:${bridge.port}`;
    await assert.rejects(bridge.connect("main", { origin: `http://${host}`, headers: { host } }), /403/, host);
    for (const path of ["/", "/api/targets"]) assert.equal((await bridge.get(path, { headers: { host } })).status, 403);
  }
  assert.equal(smsc.sockets.length, 0);
  // As through an SSH tunnel.
  for (const host of ["localhost:9000", "[::1]:9000"]) {
    assert.equal(await roundTrip(await bridge.connect("main", { origin: `http://${host}`, headers: { host } })), "hello");
  }
});

test("--allow-origin admits that origin and no other, directly or through Trunk's proxy", async (t) => {
  const origin = "http://127.0.0.1:8080";
  const { bridge } = await start(t, ["--allow-origin", `${origin}/`, "--allow-origin", "https://Docs.example:443/smpp/"]);
  for (const options of [{ origin }, { origin, headers: { host: "127.0.0.1" } }, { origin: "https://docs.example" }]) {
    assert.equal(await roundTrip(await bridge.connect("main", options)), "hello");
  }
  const refusal = await bridge.get("/api/targets", { headers: { origin: "http://127.0.0.1:8081" } });
  assert.match(refusal.text, /add --allow-origin http:\/\/127.0.0.1:8081\n/);

  const preflight = await bridge.get("/api/targets", { method: "OPTIONS", headers: { origin } });
  assert.equal(preflight.headers["access-control-allow-origin"], origin);
  assert.match(preflight.headers["access-control-allow-headers"], /x-bridge-token/);
});

test("a typed address is dialled only within the --allow patterns", async (t) => {
  const [allowed, other] = [await listen(t, echo), await listen(t, echo)];
  const bridge = await runBridge(t, ["--allow", `127.0.0.0/31:${allowed.port}`]);
  for (const address of [allowed.address, encodeURIComponent(allowed.address), `localhost:${allowed.port}`]) {
    assert.equal(await roundTrip(await bridge.connect(`tcp/${address}`)), "hello");
  }
  for (const address of [other.address, `127.0.0.2:${allowed.port}`, "127.0.0.1", `${allowed.address}/x`]) {
    assert.equal((await (await bridge.connect(`tcp/${address}`)).closed).code, 4005, address);
  }
  assert.equal(other.sockets.length, 0);
});

test("a pattern is checked against the address that would be dialled, however it is spelled", async (t) => {
  const smsc = await listen(t, echo);
  const bridge = await runBridge(t, ["--allow", `*:${smsc.port}`, "--allow", `127.0.0.2:${smsc.port}`]);
  for (const host of ["127.0.0.1", "localhost", "2130706433", "127.1", "[::ffff:127.0.0.1]"]) {
    assert.equal((await (await bridge.connect(`tcp/${host}:${smsc.port}`)).closed).code, 4005, host);
  }
  assert.equal(smsc.sockets.length, 0);
});

test("a bridge that others could reach does not start without a sound token", () => {
  // No machine has this documentation address, so nothing would be opened even without the check.
  for (const args of [["--listen", "192.0.2.1:0"], ["--public-url", "https://tools.example/"]]) {
    const { status, stderr } = runToEnd(args);
    assert.equal(status, 1);
    assert.match(stderr, /needs a token/);
  }
  const { stderr } = runToEnd(["--token", "hunter2"]);
  assert.match(stderr, /at least 16/);
  assert.doesNotMatch(stderr, /hunter2/);
});

test("without a token, what a proxy passes on from another machine is refused", async (t) => {
  const { smsc, bridge } = await start(t);
  for (const headers of [{ "x-forwarded-for": "127.0.0.1, 192.0.2.1" }, { "x-real-ip": "192.0.2.1" }]) {
    await assert.rejects(bridge.connect("main", { headers }), /403/);
  }
  assert.equal(smsc.sockets.length, 0);
  assert.equal(await roundTrip(await bridge.connect("main", { headers: { "x-forwarded-for": "::1" } })), "hello");
});

test("the token guards the relay and the list of targets, but not the health route", async (t) => {
  const { smsc, bridge } = await start(t, ["--token", TOKEN]);
  for (const options of [{}, withToken("x".repeat(TOKEN.length)), withToken(TOKEN.slice(0, -1)), withToken("")]) {
    await assert.rejects(bridge.connect("main", options), /401/);
  }
  await assert.rejects(bridge.connect("other"), /401/, "the names of targets are not given away");
  assert.equal((await bridge.get("/api/targets")).status, 401);
  assert.equal(smsc.sockets.length, 0);

  assert.equal((await bridge.get("/api/health")).status, 200);
  assert.equal((await bridge.get("/api/targets", { headers: { "x-bridge-token": TOKEN } })).status, 200);
  for (const options of [withToken(TOKEN), { headers: { authorization: `Bearer ${TOKEN}` } }]) {
    assert.equal(await roundTrip(await bridge.connect("main", options)), "hello");
  }
  await assert.rejects(bridge.connect("main", { ...withToken(TOKEN), origin: "http://other.example" }), /403/);
});

test("--public-url works whether the proxy keeps or strips the sub-path and the Host", async (t) => {
  const { bridge } = await start(t, ["--token", TOKEN, "--public-url", "https://tools.example/team/smpp/"]);
  for (const prefix of ["", "team/smpp/"]) {
    for (const headers of [{}, { host: "tools.example", "x-forwarded-for": "192.0.2.1" }]) {
      const options = { ...withToken(TOKEN), origin: "https://tools.example", headers };
      assert.equal(await roundTrip(await connect(t, `${bridge.url}${prefix}ws/main`, options)), "hello");
    }
  }
  assert.equal((await bridge.get("/team/smpp")).headers.location, "/team/smpp/");
});

test("payloads and tokens stay out of the log at its most detailed", async (t) => {
  const { bridge } = await start(t, ["--token", TOKEN, "--log", "trace"]);
  const [payload, mistyped] = ["payload-with-password", "a-mistyped-token-0123"];
  const socket = await bridge.connect("main", withToken(TOKEN));
  await roundTrip(socket, payload);
  socket.send(payload);
  await socket.closed;
  await assert.rejects(bridge.connect(`main?token=${TOKEN}`, withToken(mistyped)), /401/);
  bridge.child.kill("SIGTERM");
  await bridge.exited;

  const output = bridge.stdout + bridge.stderr + runToEnd(["--help"], { WS_BRIDGE_TOKEN: TOKEN }).stdout;
  assert.match(output, /smsc=main.*connected/);
  assert.match(output, /token is missing or wrong/);
  for (const secret of [TOKEN, payload, mistyped]) {
    assert.ok(!output.includes(secret) && !output.includes(hex(secret)), secret);
  }
});
