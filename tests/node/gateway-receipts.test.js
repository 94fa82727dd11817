import assert from "node:assert/strict";
import test from "node:test";
import smpp from "smpp";
import { PHONE, stage, submits, textOf } from "../support/gateway.js";
import { freePort, until } from "../support/process.js";

const quiet = { smsc: { receipts: false } };
const undelivered = (count) => (status) => status.clients[0].undelivered === count;
const accepted = (gateway) => gateway.reaches((status) => status.clients[0].queued === 0, "the provider's response");
const answerWith = (id) => ({ submit_sm: (pdu, session, smsc) => smsc.accept(pdu, session, id) });

test("the id is rewritten in the text and the TLV, and the four values are kept", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: answerWith("7F3A-01") } });
  const response = await alice.submit({ sequence_number: 4242, source_port: 7, user_message_reference: 5 });
  const id = response.message_id;
  const [submit] = await submits(smsc, 1);
  assert.deepEqual([submit.source_addr, submit.source_port, submit.user_message_reference], ["Demo", 7, 5]);
  const short_message = Buffer.from("id:7f3a01 stat:DELIVRD err:000 text:id:7f3a01");
  await smsc.deliver({ esm_class: 4, data_coding: 0, short_message, receipted_message_id: "7F3A-01", message_state: 2 });

  const { pdu } = await alice.receipt(id);
  assert.equal(textOf(pdu), `id:${id} stat:DELIVRD err:000 text:id:7f3a01`);
  assert.deepEqual([pdu.receipted_message_id, pdu.message_state], [id, 2]);
  await gateway.reaches(undelivered(0), "the confirmation");
  const story = await gateway.trace(id);
  assert.match(story, new RegExp(`sequence number 4242, and given the id ${id}`));
  assert.match(story, new RegExp(`sequence number ${submit.sequence_number}, with the id 7F3A-01`));
  assert.match(story, /Ended as DELIVERED[^]*confirmed by alice/);
  assert.equal(await gateway.trace("7F3A-01"), story);
});

for (const [rule, response, receipt] of [
  ["hex to decimal", "9F2FC7470000001B", "11470605883692548123"],
  ["decimal to hex", "59416607", "38aa01f"],
]) {
  test(`"${rule}" is never guessed, and matches what was kept once it is configured`, async (t) => {
    const start = stage(t);
    const { smsc, gateway, alice } = await start.simple({ smsc: { on: answerWith(response) } });
    const id = await alice.send();
    const [submit] = await submits(smsc, 1);
    assert.equal((await smsc.sendReceipt(submit, { id: receipt })).command_status, 0);
    assert.match((await gateway.command("status")).stdout, new RegExp(`Unmatched receipts: 1\n.*id ${receipt}`));
    assert.deepEqual(alice.deliveries, []);

    await gateway.halt();
    await gateway.start({ providers: { main: { port: smsc.port, receipt_ids: rule } } });
    await (await start.client(gateway)).receipt(id, "DELIVRD");
    assert.equal((await gateway.status()).unmatched_receipts.count, 0);
    assert.match(await gateway.trace(receipt), new RegExp(`Message ${id}`));
  });
}

test("a receipt that comes before the response waits for it", async (t) => {
  async function submit_sm(pdu, session, smsc) {
    await smsc.sendReceipt(pdu, { id: "early" });
    smsc.accept(pdu, session, "early");
  }
  const { gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm } } });
  // The second time, the id is also that of a finished message.
  for (const round of [1, 2]) {
    await alice.receipt(await alice.send(), "DELIVRD");
    assert.equal(alice.receipts().length, round);
  }
  assert.equal((await gateway.status()).unmatched_receipts.count, 0);
});

test("an id that two open messages share is told apart by the phone, or else kept", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: answerWith("1") } });
  const ids = [await alice.send({ destination_addr: "447700900124" }), await alice.send(), await alice.send()];
  const sent = await submits(smsc, 3);
  await smsc.sendReceipt(sent[1]);
  await smsc.sendReceipt(sent[0]);
  await alice.receipt(ids[0]);
  assert.equal(alice.receipts().length, 1);
  assert.equal((await gateway.status()).unmatched_receipts.latest[0].kind, "ambiguous");
});

test("intermediate receipts pass, and a repeated final one does not", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple(quiet);
  await alice.send();
  const [submit] = await submits(smsc, 1);
  for (const state of ["ENROUTE", "ACCEPTD", "DELIVRD", "DELIVRD"]) await smsc.sendReceipt(submit, { state });
  await gateway.reaches(undelivered(0), "the confirmations");
  assert.deepEqual(alice.receipts().map((it) => it.stat), ["ENROUTE", "ACCEPTD", "DELIVRD"]);
  assert.equal((await gateway.status()).unmatched_receipts.count, 0);
});

test("clients are kept apart, and so are two connections of one account", async (t) => {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple();
  const clients = [alice, await start.client(gateway, "bob"), await start.client(gateway, "alice")];
  const ids = await Promise.all(clients.map((client) => Promise.all(Array.from({ length: 150 }, () => client.send()))));
  await until(() => clients.every((client) => client.deliveries.length >= 150), "all receipts");
  clients.forEach((client, index) => assert.deepEqual(client.receipts().map((it) => it.id).sort(), ids[index].sort()));
  assert.equal(smsc.sessions.size, 1);

  for (const command of ["query_sm", "cancel_sm"]) {
    for (const message_id of [ids[0][0], "id1x", ""]) {
      assert.equal((await clients[1].request(command, { message_id })).command_status, smpp.ESME_RINVMSGID);
    }
  }
});

test("an offline client's receipts outlast a restart, until it confirms them", async (t) => {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple(quiet);
  const ids = [await alice.send(), await alice.send()];
  alice.stop();
  for (const submit of await submits(smsc, 2)) await smsc.sendReceipt(submit);
  await gateway.halt("SIGKILL");
  await gateway.start();

  const transmitter = await start.client(gateway, "alice", { kind: "transmitter" });
  const silent = await start.client(gateway, "alice", { kind: "receiver", answer: () => null });
  await silent.receipt(ids[1]);
  silent.stop();
  let refusals = 1;
  const answer = () => (refusals-- > 0 ? smpp.ESME_RX_T_APPN : 0);
  const back = await start.client(gateway, "alice", { kind: "receiver", answer });
  await gateway.reaches(undelivered(0), "the confirmations");
  assert.deepEqual(back.receipts().map((it) => it.id), [ids[0], ids[1], ids[0]]);
  assert.deepEqual(transmitter.deliveries, []);
});

test("a refusal becomes a receipt for the client that asked for one", async (t) => {
  const on = { submit_sm: (pdu, session) => session.send(pdu.response({ command_status: smpp.ESME_RINVSRCADR })) };
  const { alice } = await stage(t).simple({ smsc: { on } });
  await alice.send({ registered_delivery: 0 });
  const id = await alice.send({ registered_delivery: 2 });
  const { stat, err, pdu } = await alice.receipt(id);
  assert.deepEqual([stat, err, pdu.receipted_message_id, pdu.message_state], ["REJECTD", "010", id, 8]);
  assert.deepEqual([pdu.source_addr, pdu.destination_addr, alice.deliveries.length], [PHONE, "Demo", 1]);
});

test("query_sm and cancel_sm reach the provider under its own id", async (t) => {
  const query_sm = (pdu, session) => session.send(pdu.response({ message_id: pdu.message_id, message_state: 6 }));
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { receipts: false, on: { query_sm } } });
  const message_id = await alice.send();
  await accepted(gateway);
  const answer = await alice.request("query_sm", { message_id });
  assert.deepEqual([answer.message_id, answer.message_state], [message_id, 6]);

  assert.equal((await alice.request("cancel_sm", { message_id })).command_status, 0);
  const [cancel] = smsc.received("cancel_sm");
  assert.deepEqual([cancel.message_id, cancel.source_addr, cancel.destination_addr], ["id1x", "Demo", PHONE]);
  await alice.receipt(message_id, "DELETED");
  assert.equal((await alice.request("query_sm", { message_id })).message_state, 4);
  assert.equal((await alice.request("cancel_sm", { message_id })).command_status, smpp.ESME_RCANCELFAIL);
});

test("a queued message is queried and cancelled in the gateway", async (t) => {
  const start = stage(t);
  const gateway = await start.gateway({ providers: { main: { port: await freePort() } } });
  const alice = await start.client(gateway);
  const message_id = await alice.send();
  assert.equal((await alice.request("query_sm", { message_id })).message_state, 1);
  assert.equal((await alice.request("cancel_sm", { message_id })).command_status, 0);
  await alice.receipt(message_id, "DELETED");
  assert.deepEqual((await gateway.status()).queues, []);
});

test("incoming messages go to the longest prefix, and the others are kept", async (t) => {
  const start = stage(t);
  const clients = { alice: { incoming: ["4477"] }, bob: { incoming: ["+4477009005"] } };
  const { smsc, gateway, alice } = await start.simple({ clients, provider: { bind: "pair" } });
  await gateway.reaches((status) => status.providers[0].binds.length === 2, "both binds");
  const id = await alice.send({ registered_delivery: 0 });
  await accepted(gateway);
  // A phone cannot forge a receipt by typing one.
  const forged = "id:id1x stat:DELIVRD err:000";
  for (const [destination_addr, short_message] of [["00447700900500", "for bob"], [PHONE, forged], ["80100", "lost"]]) {
    assert.equal((await smsc.deliver({ destination_addr, short_message })).command_status, 0);
  }
  const bob = await start.client(gateway, "bob");
  await until(() => alice.deliveries.length && bob.deliveries.length, "both messages");
  assert.deepEqual([alice.deliveries.map(textOf), bob.deliveries.map(textOf)], [[forged], ["for bob"]]);
  assert.doesNotMatch(await gateway.trace(id), /DELIVERED/);
  assert.deepEqual((await gateway.status()).unrouted_incoming.latest.map((it) => it.label), ["80100"]);
});
