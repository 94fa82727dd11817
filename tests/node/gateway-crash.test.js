import assert from "node:assert/strict";
import test from "node:test";
import { readReceipt, stage, textOf } from "../support/gateway.js";
import { until } from "../support/process.js";

const KILLS = 12;
const WINDOW = 8;

function seeded(seed) {
  return (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
}

/** An SMSC that, as real ones do, sends a receipt again until it is acknowledged. */
async function insistentSmsc(start, onPdu) {
  const unacknowledged = new Set();
  async function report(submit, session) {
    const response = await smsc.sendReceipt(submit, { session });
    if (response.command_status === 0) unacknowledged.delete(submit);
    onPdu();
  }
  const smsc = await start.smsc({
    on: {
      bind_transceiver(pdu, session) {
        smsc.defaults.bind_transceiver(pdu, session);
        unacknowledged.forEach((submit) => report(submit, session));
      },
      submit_sm(pdu, session) {
        smsc.accept(pdu, session);
        unacknowledged.add(pdu);
        report(pdu, session);
        onPdu();
      },
    },
  });
  return smsc;
}

for (const seed of [20_261_221, 7]) {
  test(`kill -9 under load loses no acknowledged message or receipt (seed ${seed})`, async (t) => {
    const start = stage(t);
    const random = seeded(seed);
    // The kill comes after a drawn number of PDUs, counted at both ends.
    let fuse = Infinity;
    const burn = () => --fuse === 0 && process.kill(gateway.pid(), "SIGKILL");
    const smsc = await insistentSmsc(start, burn);
    const gateway = await start.gateway({ providers: { main: { port: smsc.port, window: WINDOW } } });
    const acknowledged = new Map();
    const receipted = { alice: new Set(), bob: new Set() };
    let written = 0;

    function bind(name) {
      function answer(pdu) {
        receipted[name].add(readReceipt(pdu).id);
        burn();
        return 0;
      }
      return start.client(gateway, name, { answer });
    }

    async function load(client, name) {
      while (!client.closed) {
        const text = `message ${written++}`;
        const response = await client.submit({ short_message: text });
        if (!response) return;
        assert.equal(response.command_status, 0);
        assert.ok(!acknowledged.has(response.message_id), "an id is given out once");
        acknowledged.set(response.message_id, { name, text });
        burn();
      }
    }

    for (let kill = 0; kill < KILLS; kill++) {
      const clients = { alice: await bind("alice"), bob: await bind("bob") };
      fuse = 1 + random(600);
      const senders = Object.entries(clients).flatMap(([name, client]) => Array.from({ length: 10 }, () => load(client, name)));
      await Promise.all(senders);
      fuse = Infinity;
      await gateway.halt("SIGKILL");
      await gateway.start();
    }
    await Promise.all([bind("alice"), bind("bob")]);
    await gateway.reaches((status) => status.clients.every((it) => it.queued + it.undelivered === 0), "empty queues");
    await until(() => [...acknowledged].every(([id, { name }]) => receipted[name].has(id)), "every receipt");
    assert.ok(acknowledged.size > 200, `only ${acknowledged.size} messages`);
    assert.deepEqual([...receipted.alice].filter((id) => receipted.bob.has(id)), []);

    const copies = new Map();
    for (const text of smsc.received("submit_sm").map(textOf)) copies.set(text, (copies.get(text) ?? 0) + 1);
    const spare = smsc.received("submit_sm").length - copies.size;
    assert.ok(spare <= KILLS * WINDOW, `${spare} duplicates pass the bound`);
    for (const [id, { text }] of acknowledged) {
      assert.ok(copies.has(text), `${text} was lost`);
      if (copies.get(text) === 1) continue;
      const recorded = (await gateway.trace(id)).match(/Possible duplicate/g) ?? [];
      assert.ok(recorded.length >= copies.get(text) - 1, `a duplicate of ${text} is not recorded`);
    }
    t.diagnostic(`${acknowledged.size} acknowledged, ${spare} duplicates`);
  });
}
