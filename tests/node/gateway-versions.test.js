// What the gateway sends depends on the version that a client binds with.
import assert from "node:assert/strict";
import test from "node:test";
import smpp from "smpp";
import { PHONE, stage, textOf } from "../support/gateway.js";
import { tlvsOf } from "../support/libraries.js";
import { until } from "../support/process.js";

const FROM_PHONE = { source_addr: PHONE, destination_addr: "60123" };

test("only a client of 5.0 is told that version, and the reason for a refusal", async (t) => {
  const start = stage(t);
  const { gateway } = await start.simple();
  for (const [version, announced, reason] of [[0, undefined], [0x34, 0x34], [0x50, 0x50, "The destination is empty."]]) {
    const client = await start.client(gateway, "bob", { version });
    const refused = await client.submit({ destination_addr: "" });
    assert.deepEqual([client.bindResponse.sc_interface_version, refused.additional_status_info_text], [announced, reason]);
  }
});

test("a message keeps the id that it was given, whatever binds later", async (t) => {
  const start = stage(t);
  const { smsc, gateway } = await start.simple();
  await smsc.stop();
  await gateway.bound("main", false);
  const bind = (kind, version) => start.client(gateway, "bob", { kind, version });
  const [short, long] = [await (await bind("transmitter", 0x33)).send(), await (await bind("transmitter", 0x34)).send()];
  assert.deepEqual([short.length, long.length], [8, 10]);
  await gateway.halt("SIGKILL");
  await gateway.start();

  const old = await bind("transceiver", 0x33);
  for (const message_id of [short, long]) {
    assert.equal((await old.request("query_sm", { message_id })).message_id, message_id);
    assert.equal((await old.request("cancel_sm", { message_id })).command_status, 0);
    assert.deepEqual(tlvsOf((await old.receipt(message_id, "DELETED")).pdu), []);
  }
  const alice = await start.client(gateway, "alice", { version: 0x33 });
  assert.equal((await alice.request("query_sm", { message_id: short })).command_status, smpp.ESME_RINVMSGID);
});

test("a client of 3.3 gets in short_message what an incoming message has in TLVs", async (t) => {
  const start = stage(t);
  const { smsc, gateway } = await start.simple({ clients: { alice: {}, bob: { incoming: [""] } } });
  const bob = await start.client(gateway, "bob", { version: 0x33 });
  const long = "驗證碼 😀".repeat(40);
  await smsc.deliver({ ...FROM_PHONE, short_message: "Two", sar_msg_ref_num: 9, sar_total_segments: 2, sar_segment_seqnum: 2 });
  await smsc.deliver({ ...FROM_PHONE, short_message: "Port", dest_port: 0x0b84, source_port: 0x23f0 });
  await new Promise((resolve) => smsc.receiver().data_sm({ ...FROM_PHONE, message_payload: "Data" }, resolve));
  await smsc.deliver({ ...FROM_PHONE, message_payload: long });
  await until(() => bob.deliveries.length === 7, "three messages, and four parts");

  const headers = bob.deliveries.map((pdu) => pdu.short_message.udh?.map((element) => element.toString("hex")).join());
  assert.deepEqual(headers.slice(0, 3), ["0003090202", "05040b8423f0", undefined]);
  assert.deepEqual(headers.slice(3).map((header) => header.slice(-4)), ["0401", "0402", "0403", "0404"]);
  assert.equal(bob.deliveries.map(textOf).join(""), `TwoPortData${long}`);
  assert.deepEqual(bob.deliveries.flatMap(tlvsOf), []);
  await gateway.reaches((status) => status.clients[1].undelivered === 0, "every part to be confirmed");
});
