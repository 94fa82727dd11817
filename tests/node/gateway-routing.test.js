import assert from "node:assert/strict";
import test from "node:test";
import smpp from "smpp";
import { part, PHONE, stage, submits, textOf } from "../support/gateway.js";
import { freePort, until } from "../support/process.js";

async function twoProviders(start, options) {
  const [cheap, dear] = [await start.smsc(options), await start.smsc()];
  const gateway = await start.gateway({
    providers: {
      dear: { port: dear.port, routes: [{ prefix: "44", cost: 0.05 }, { prefix: "1", cost: 0.09 }] },
      cheap: { port: cheap.port, routes: [{ prefix: "44", cost: 0.03 }, { prefix: "4477009009", cost: 0.2 }] },
    },
  });
  await Promise.all([gateway.bound("cheap"), gateway.bound("dear")]);
  return { cheap, dear, gateway, alice: await start.client(gateway) };
}

const destinations = (smsc) => smsc.received("submit_sm").map((pdu) => pdu.destination_addr);
const refuse = (status) => (pdu, session) => session.send(pdu.response({ command_status: status }));
const reference = (pdu) => pdu.short_message.udh[0][2];

test("each provider's longest prefix gives its cost, and the cheapest takes the message", async (t) => {
  const { cheap, dear, alice } = await twoProviders(stage(t));
  for (const destination_addr of [PHONE, `+${PHONE}`, `00${PHONE}`, "447700900999", "12025550100"]) {
    await alice.receipt(await alice.send({ destination_addr }));
  }
  assert.deepEqual(destinations(cheap), [PHONE, `+${PHONE}`, `00${PHONE}`]);
  assert.deepEqual(destinations(dear), ["447700900999", "12025550100"]);

  const refused = await alice.submit({ destination_addr: "61491570006" });
  assert.equal(refused.command_status, smpp.ESME_RINVDSTADR);
  assert.match(refused.additional_status_info_text, /no route/);
});

test("messages fail over, queue while all are down, and return to the cheapest", async (t) => {
  const start = stage(t);
  const { cheap, dear, gateway, alice } = await twoProviders(start);
  await cheap.stop();
  await gateway.bound("cheap", false);
  await alice.receipt(await alice.send());
  assert.equal(dear.received("submit_sm").length, 1);

  await dear.stop();
  await gateway.bound("dear", false);
  const id = await alice.send();
  assert.deepEqual((await gateway.status()).queues, [{ providers: "cheap,dear", queued: 1 }]);
  assert.match((await gateway.command("status")).stdout, /cheap: offline.*\n\s+\S+.*(connect|dropped)/i);
  await start.smsc({ port: cheap.port, on: { submit_sm: refuse(smpp.ESME_RINVDSTADR) } });
  assert.equal((await alice.receipt(id)).stat, "REJECTD");
  assert.match(await gateway.trace(id), /Refused by cheap with 0x0000000B ESME_RINVDSTADR/);
});

test("a message in flight when its provider drops goes to the next, and is recorded", async (t) => {
  const { dear, gateway, alice } = await twoProviders(stage(t), { on: { submit_sm: (_, __, smsc) => smsc.stop() } });
  const id = await alice.send();
  await alice.receipt(id, "DELIVRD");
  assert.equal(dear.received("submit_sm").length, 1);
  assert.deepEqual((await gateway.status()).possible_duplicates.latest, [id]);
  assert.match(await gateway.trace(id), /Possible duplicate: cheap may have taken it/);
});

test("the rest of a long message waits for the provider that took its first part", async (t) => {
  const start = stage(t);
  const { cheap, dear, gateway, alice } = await twoProviders(start);
  await alice.receipt(await alice.send(part(7, 2, 1, "one")));
  await cheap.stop();
  await gateway.bound("cheap", false);
  await alice.send(part(7, 2, 2, "two"));
  await alice.receipt(await alice.send({ short_message: "alone" }));
  assert.deepEqual(dear.received("submit_sm").map(textOf), ["alone"]);

  const [second] = await submits(await start.smsc({ port: cheap.port }), 1);
  assert.equal(textOf(second), "two");
  assert.equal(reference(second), reference(cheap.received("submit_sm")[0]));
});

test("a long message of which nothing was accepted fails over whole", async (t) => {
  const { cheap, dear, alice } = await twoProviders(stage(t), { on: { submit_sm() {} } });
  await Promise.all([1, 2, 3].map((index) => alice.send(part(7, 3, index, `part ${index}`))));
  await submits(cheap, 3);
  await cheap.stop();
  const parts = await submits(dear, 3);
  assert.deepEqual(parts.map(textOf), ["part 1", "part 2", "part 3"]);
  assert.equal(new Set(parts.map(reference)).size, 1);
});

test("the same reference from two senders does not collide on one phone", async (t) => {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple();
  const senders = { alice, bob: await start.client(gateway, "bob"), twin: await start.client(gateway, "alice") };
  const sar = (index, text) => ({ sar_msg_ref_num: 9, sar_total_segments: 2, sar_segment_seqnum: index, short_message: text });
  for (const index of [1, 2]) {
    for (const [name, client] of Object.entries(senders)) {
      await client.send({ ...part(7, 2, index, name), destination_addr: name === "bob" ? `+${PHONE}` : PHONE });
      await client.send(sar(index, `${name} by SAR`));
    }
  }
  const texts = new Map();
  for (const pdu of await submits(smsc, 12)) {
    const key = (pdu.sar_msg_ref_num ?? reference(pdu)) % 256;
    texts.set(key, [...(texts.get(key) ?? []), textOf(pdu)]);
  }
  assert.equal(texts.size, 6);
  for (const [first, second] of texts.values()) assert.equal(first, second);
});

test("the window holds, and another client's message does not wait behind a flood", async (t) => {
  const start = stage(t);
  const open = [];
  const on = { submit_sm: (pdu, session) => open.push([pdu, session]) };
  const { smsc, gateway, alice } = await start.simple({ smsc: { on }, provider: { window: 3 } });
  await Promise.all(Array.from({ length: 200 }, () => alice.send()));
  await (await start.client(gateway, "bob")).send({ short_message: "from bob" });
  for (let round = 0; round < 3; round++) {
    await until(() => open.length >= 3, "a full window");
    assert.equal((await gateway.status()).providers[0].in_flight, 3);
    assert.equal(open.length, 3);
    open.splice(0).forEach(([pdu, session]) => smsc.accept(pdu, session));
  }
  assert.ok(smsc.received("submit_sm").map(textOf).includes("from bob"));
});

test("a throttled message is sent again after a pause", async (t) => {
  const times = [];
  const submit_sm = (pdu, session, smsc) =>
    times.push(Date.now()) <= 2 ? refuse(smpp.ESME_RTHROTTLED)(pdu, session) : smsc.defaults.submit_sm(pdu, session);
  const { gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm } } });
  const id = await alice.send();
  await alice.receipt(id, "DELIVRD");
  // Lower bounds only: a slow machine can but lengthen the pauses.
  assert.ok(times[1] - times[0] >= 490 && times[2] - times[1] >= 990, `${times}`);
  assert.equal(alice.receipts().length, 1);
  assert.match(await gateway.trace(id), /Put off by main with .*ESME_RTHROTTLED/);
  assert.equal((await gateway.status()).possible_duplicates.count, 0);
});

test("one phone's full queue does not hold up the others", async (t) => {
  const submit_sm = (pdu, session, smsc) =>
    pdu.destination_addr === PHONE ? refuse(smpp.ESME_RMSGQFUL)(pdu, session) : smsc.defaults.submit_sm(pdu, session);
  const { alice } = await stage(t).simple({ smsc: { on: { submit_sm } }, provider: { window: 1 } });
  await alice.send();
  await alice.receipt(await alice.send({ destination_addr: "447700900124" }), "DELIVRD");
});

test("a message whose validity ends in the queue becomes a receipt and is not sent", async (t) => {
  const start = stage(t);
  const port = await freePort();
  const alice = await start.client(await start.gateway({ providers: { main: { port } } }));
  assert.equal((await alice.receipt(await alice.send({ validity_period: "000000000001000R" }))).stat, "EXPIRED");
  assert.equal((await alice.submit({ validity_period: "200101000000000+" })).command_status, smpp.ESME_RINVEXPIRY);

  const smsc = await start.smsc({ port });
  await alice.receipt(await alice.send({ short_message: "later" }));
  assert.deepEqual(smsc.received("submit_sm").map(textOf), ["later"]);
});

test("a queue follows a change of routes", async (t) => {
  const start = stage(t);
  const gateway = await start.gateway({ providers: { old: { port: await freePort() } } });
  const id = await (await start.client(gateway)).send();
  await gateway.halt();
  await gateway.start({ providers: { other: { port: (await start.smsc()).port } } });
  await (await start.client(gateway)).receipt(id, "DELIVRD");
});

test("a message that is never answered is given up", async (t) => {
  const on = { submit_sm: (pdu, session) => session.destroy() };
  const { smsc, alice } = await stage(t).simple({ smsc: { on } });
  assert.equal((await alice.receipt(await alice.send())).stat, "UNKNOWN");
  assert.equal(smsc.received("submit_sm").length, 5);
});

test("a provider that has forgotten the bind is bound again", async (t) => {
  const submit_sm = (pdu, session, smsc) =>
    smsc.received("bind_transceiver").length === 1
      ? refuse(smpp.ESME_RINVBNDSTS)(pdu, session)
      : smsc.defaults.submit_sm(pdu, session);
  const { alice } = await stage(t).simple({ smsc: { on: { submit_sm } } });
  assert.equal((await alice.receipt(await alice.send())).stat, "DELIVRD");
});
