// What one client, or one message, must not do to another on a shared provider account.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";
import smpp from "smpp";
import { part, PHONE, stage, submits, textOf } from "../support/gateway.js";
import { until } from "../support/process.js";

const OTHER_PHONE = "447700900456";
const sameId = (pdu, session, smsc) => smsc.accept(pdu, session, "1");
const settled = (gateway) =>
  gateway.reaches((status) => status.clients.every((it) => it.queued + it.undelivered === 0), "empty queues");
/** A provider's view of a submit, from which `sendReceipt` makes a receipt with these addresses. */
const addressed = (source, destination) => ({ id: "1", destination_addr: source, source_addr: destination });

/** Alice has a message open under the id 1. */
async function withOpenMessage(t, fields, provider) {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple({ smsc: { on: { submit_sm: sameId } }, provider });
  const id = await alice.send(fields);
  await settled(gateway);
  return { smsc, gateway, alice, id, bob: await start.client(gateway, "bob") };
}

for (const [name, registered_delivery, phone, receipt] of [
  ["swapped addresses", 0, OTHER_PHONE, addressed(OTHER_PHONE, "Demo")],
  ["no addresses", 0, OTHER_PHONE, addressed("", "")],
  ["the same phone", 0, PHONE, addressed(PHONE, "Demo")],
  ["an unswapped national number", 1, OTHER_PHONE, addressed("Demo", "07700 900456")],
]) {
  test(`an early receipt with a reused id and ${name} goes to its own client, once`, async (t) => {
    const { smsc, gateway, alice, bob } = await withOpenMessage(t, { registered_delivery });
    smsc.on.submit_sm = (pdu, session) => smsc.sendReceipt(receipt).then(() => sameId(pdu, session, smsc));
    const id = await bob.send({ destination_addr: phone });
    await settled(gateway);
    await smsc.sendReceipt(receipt);
    await settled(gateway);
    assert.deepEqual([alice, bob].map((client) => client.receipts().map((it) => it.id)), [[], [id]]);
  });
}

test("an early receipt that fits two messages equally is kept", async (t) => {
  const { smsc, gateway, alice, bob } = await withOpenMessage(t);
  smsc.on.submit_sm = (pdu, session) => smsc.sendReceipt(pdu, { id: "1" }).then(() => sameId(pdu, session, smsc));
  await bob.send();
  await settled(gateway);
  assert.deepEqual([alice.receipts().length, bob.receipts().length], [0, 0]);
  assert.equal((await gateway.status()).unmatched_receipts.count, 1);
});

test("the receipt of a message whose response was lost does not go to its id's last owner", async (t) => {
  const { smsc, gateway, alice, bob } = await withOpenMessage(t);
  smsc.on.submit_sm = async (pdu) => {
    delete smsc.on.submit_sm;
    await smsc.sendReceipt(pdu, { id: "1" });
    smsc.drop();
  };
  await bob.receipt(await bob.send({ destination_addr: OTHER_PHONE }));
  await settled(gateway);
  assert.equal(alice.receipts().length, 0);
});

test("receipts with odd addresses arrive in order, though another submit is in flight", async (t) => {
  for (const receipt of [addressed("", ""), addressed("Demo", "07700900123"), addressed("4477009xxxxx", "80100")]) {
    const { smsc, alice, bob, id } = await withOpenMessage(t);
    smsc.on.submit_sm = async (pdu, session) => {
      for (const state of ["ENROUTE", "DELIVRD"]) await smsc.sendReceipt(receipt, { state });
      smsc.accept(pdu, session, "2");
    };
    await bob.send({ destination_addr: OTHER_PHONE });
    await alice.receipt(id, "DELIVRD");
    assert.deepEqual(alice.receipts().map((it) => it.stat), ["ENROUTE", "DELIVRD"]);
  }
});

test("a reused id is neither queried nor cancelled for its earlier owner", async (t) => {
  const { smsc, gateway, alice, bob, id } = await withOpenMessage(t);
  const bobs = await bob.send();
  await settled(gateway);
  smsc.on.query_sm = (pdu, session) => session.send(pdu.response({ message_id: "1", message_state: 2 }));
  assert.equal((await alice.request("query_sm", { message_id: id })).message_state, 1);
  assert.equal((await alice.request("cancel_sm", { message_id: id })).command_status, smpp.ESME_RCANCELFAIL);
  assert.deepEqual(smsc.received("cancel_sm"), []);
  assert.equal((await bob.request("cancel_sm", { message_id: bobs })).command_status, 0);
});

test("a reused id is not polled for its earlier owner", async (t) => {
  const { smsc, alice, bob, id } = await withOpenMessage(t, {}, { bind: "transmitter", poll_every: "100ms", window: 100 });
  smsc.on.query_sm = (pdu, session) => {
    const message_state = smsc.received("submit_sm").length === 2 ? 2 : 1;
    session.send(pdu.response({ message_id: "1", message_state }));
  };
  await bob.receipt(await bob.send(), "DELIVRD");
  assert.equal((await alice.receipt(id)).stat, "UNKNOWN");
});

test("polling ends though the provider never answers it", async (t) => {
  const provider = { bind: "transmitter", poll_every: "100ms", response_time: "1s" };
  const start = stage(t);
  const { gateway, alice } = await start.simple({ provider });
  const id = await alice.send();
  await settled(gateway);
  await gateway.halt("SIGKILL");
  const age = "import sqlite3, sys; sqlite3.connect(sys.argv[1]).executescript('UPDATE messages SET expires_at = 1')";
  execFileSync("python3", ["-c", age, path.join(gateway.folder, "gateway.db")]);
  await gateway.start();
  await (await start.client(gateway)).receipt(id, "UNKNOWN");
});

test("messages to a phone whose queue is full wait alone, and go out in the end", async (t) => {
  const full = (pdu, session) => session.send(pdu.response({ command_status: smpp.ESME_RMSGQFUL }));
  const submit_sm = (pdu, session, smsc) => (pdu.destination_addr === PHONE ? full : smsc.defaults.submit_sm)(pdu, session);
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm } } });
  const before = Date.now();
  const ids = await Promise.all([1, 2, 3, 4].map(() => alice.send()));
  await submits(smsc, 12);
  // A lower bound: a slow machine can but lengthen it.
  assert.ok(Date.now() - before >= 1400);
  await alice.receipt(await alice.send({ destination_addr: OTHER_PHONE }), "DELIVRD");
  assert.doesNotMatch(gateway.output(), /throttling/);
  delete smsc.on.submit_sm;
  for (const id of ids) await alice.receipt(id, "DELIVRD");

  smsc.on.submit_sm = full;
  for (const last of [1, 2, 3]) await alice.send({ destination_addr: `44770090000${last}` });
  await until(() => /throttling/.test(gateway.output()), "a pause, now that the queue is full for all");
});

test("two long messages with one reference keep their parts over a pool of connections", async (t) => {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple();
  const twin = await start.client(gateway, "alice");
  for (const [client, index] of [[alice, 1], [twin, 2], [twin, 1], [alice, 2]]) await client.send(part(7, 2, index, "text"));
  const [a, b, c, d] = (await submits(smsc, 4)).map((pdu) => pdu.short_message.udh[0][2]);
  assert.deepEqual([b, d], [a, c]);
  assert.notEqual(a, c);
});

test("replace_if_present_flag is cleared, and the trace says so", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple();
  const id = await alice.send({ replace_if_present_flag: 1 });
  assert.equal((await submits(smsc, 1))[0].replace_if_present_flag, 0);
  assert.match(await gateway.trace(id), /Clear replace_if_present_flag/);
});

test("a joined message asks for the receipts that any of its parts asked for", async (t) => {
  const start = stage(t);
  const { smsc, gateway } = await start.simple();
  await gateway.halt();
  writeFileSync(path.join(gateway.folder, "whole.json"), JSON.stringify({ format: 1, name: "whole", long_messages: "payload" }));
  await gateway.start({ providers: { main: { port: smsc.port, profile: "whole.json" } } });
  const alice = await start.client(gateway);
  const send = (reference, index, registered_delivery) => alice.send({ ...part(reference, 2, index, `${index}`), registered_delivery });
  const ids = [await send(1, 1, 0), await send(1, 2, 1), await send(2, 1, 2), await send(2, 2, 0x11)];
  const sent = await submits(smsc, 2);
  assert.deepEqual(sent.map((pdu) => [textOf(pdu), pdu.registered_delivery]), [["12", 1], ["12", 0x11]]);
  await alice.receipt(ids[3]);
  await alice.receipt(ids[1]);
  assert.ok(!alice.receipts().some((it) => it.id === ids[0]));
  assert.match(await gateway.trace(ids[0]), /Ended as DELIVERED/);
});
