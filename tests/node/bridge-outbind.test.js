// The listener on which an SMSC connects to the bridge.
import assert from "node:assert/strict";
import { test } from "node:test";
import { until } from "../support/process.js";
import { dial, runBridge } from "../support/relay.js";

async function start(t, args = []) {
  const bridge = await runBridge(t, ["--outbind", "in=127.0.0.1:0", ...args]);
  async function call(text) {
    const smsc = await dial(t, bridge.portOf("Outbind in"));
    if (text) smsc.write(text);
    return smsc;
  }
  return { bridge, call, claim: () => bridge.connect("outbind/in") };
}

test("the tab that has claimed the listener gets the caller, from its first byte", async (t) => {
  const { call, claim } = await start(t);
  for (const round of ["first", "second"]) {
    const tab = await claim();
    const smsc = await call(`${round} outbind`);
    assert.equal(`${await tab.receive(round.length + 8)}`, `${round} outbind`);
    tab.send(Buffer.from("bind"));
    assert.equal(`${await smsc.receive(4)}`, "bind");
    smsc.end();
    assert.equal((await tab.closed).code, 4004);
  }
});

test("one tab holds the listener until it leaves", async (t) => {
  const { call, claim } = await start(t);
  const first = await claim();
  assert.equal((await (await claim()).closed).code, 4008);
  first.close();
  await first.closed;

  const second = await claim();
  await call("outbind");
  await second.receive(7);
  assert.equal((await (await claim()).closed).code, 4008, "it is held during the call too");
});

test("a caller is turned away when no tab waits for one", async (t) => {
  const { bridge, call, claim } = await start(t);
  await (await call("too early")).ended;
  const tab = await claim();
  await call("outbind");
  await tab.receive(7);
  await (await call("too late")).ended;
  assert.equal(`${tab.bytes()}`, "outbind");
  await until(() => bridge.stderr.includes("no tab is waiting"), "the log to say so");
});

test("a caller that says nothing does not use up the claim", async (t) => {
  const { call, claim } = await start(t, ["--handshake-timeout", "2"]);
  const tab = await claim();
  (await call()).end();
  const silent = await call();
  await call("outbind");
  assert.equal(`${await tab.receive(7)}`, "outbind");
  await silent.ended;
});

test("a dead tab loses its claim", async (t) => {
  const { bridge, call, claim } = await start(t, ["--ping-interval", "1"]);
  assert.equal((await (await bridge.connect("outbind/in", { autoPong: false })).closed).code, 4009);
  const tab = await claim();
  await call("outbind");
  assert.equal(`${await tab.receive(7)}`, "outbind");
});
