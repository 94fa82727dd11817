// A program that runs out of file descriptors says so, and does not blame the SMSC.
import assert from "node:assert/strict";
import { test } from "node:test";
import { stage } from "../support/gateway.js";
import { bridgePath } from "../support/paths.js";
import { until } from "../support/process.js";
import { dial, echo, listen, roundTrip, runBridge } from "../support/relay.js";

const LIMIT = 60;
const SHORTAGE = /out of file descriptors; raise its limit/;
const withUlimit = (...options) => ["bash", "-c", `ulimit ${options.join(" ")} && exec "$@"`, "bash"];

// Each relay takes two, so one limit runs out at the dial and the other at the accept.
for (const limit of [LIMIT, LIMIT + 1]) {
  test(`a bridge with ${limit} descriptors tells each caller, and recovers`, async (t) => {
    const smsc = await listen(t, echo);
    const [program, ...args] = withUlimit("-n", limit);
    const targets = ["--target", `main=${smsc.address}`, "--target", `named=localhost:${smsc.port}`];
    const bridge = await runBridge(t, [...args, bridgePath, ...targets], { program });
    async function call(target) {
      const socket = await bridge.connect(target);
      socket.send(Buffer.from("hello"));
      const echoed = new Promise((resolve) => socket.once("message", () => resolve({ socket })));
      return Promise.race([echoed, socket.closed]);
    }

    const relays = [];
    for (let next = await call("main"); next.socket; next = await call("main")) {
      assert.ok(relays.push(next.socket) < limit);
    }
    // These take what a refused caller has left.
    for (let count = 0; count < 2; count++) await dial(t, bridge.port);
    for (const target of ["main", "named", "practice-tcp", "main", "main", "main"]) {
      const { code, reason } = await call(target);
      assert.match(reason, new RegExp(`^bridge full: it is ${SHORTAGE.source}`));
      assert.equal(code, 1013);
    }
    await until(() => /cannot serve all callers.*out of file descriptors/.test(bridge.stderr), "the warning");
    assert.equal(await roundTrip(relays[0], "still here"), "still here");

    for (const socket of relays) socket.close();
    await until(async () => (await call("main")).socket, "room again");
  });
}

test("a gateway out of descriptors says so of its clients and its provider", async (t) => {
  const start = stage(t);
  const smsc = await start.smsc();
  const settings = { providers: { main: { port: smsc.port } }, limits: { unbound_time: "10m" } };
  const gateway = await start.gateway(settings, { under: withUlimit("-n", LIMIT) });
  await gateway.bound("main");
  assert.match(gateway.output(), /limit on open files is too low/);

  const callers = await Promise.all(Array.from({ length: LIMIT }, () => dial(t, gateway.port)));
  const logged = (words) => gateway.output().split("\n").some((line) => line.includes(words) && SHORTAGE.test(line));
  await until(() => logged("cannot accept"), "the warning");
  smsc.drop();
  await gateway.reaches(({ providers: [main] }) => SHORTAGE.test(main.problem), "the provider's problem");

  for (const socket of callers) socket.destroy();
  await gateway.bound("main");
});

test("a gateway raises a low soft limit to what its connections need", async (t) => {
  const start = stage(t);
  const settings = { providers: { main: { port: (await start.smsc()).port } }, limits: { unbound_time: "10m" } };
  const gateway = await start.gateway(settings, { under: withUlimit("-S", "-n", LIMIT) });
  await Promise.all(Array.from({ length: 2 * LIMIT }, () => dial(t, gateway.port)));
  await start.client(gateway);
  assert.doesNotMatch(gateway.output(), /descriptors|open files/);
});
