import assert from "node:assert/strict";
import test from "node:test";
import smpp from "smpp";
import { part, PHONE, stage, submits, textOf } from "../support/gateway.js";
import { until } from "../support/process.js";

const NULL_IN_SUBMIT = `service_type source_addr_ton source_addr_npi source_addr dest_addr_ton dest_addr_npi esm_class
  protocol_id priority_flag registered_delivery replace_if_present_flag sm_default_msg_id`.split(/\s+/);

/** A gateway in front of an SMSC that refuses what EVERY8D's document rules out. `states` answer the polls. */
function every8d(start, states, settings) {
  const refuse = (pdu, session) => session.send(pdu.response({ command_status: smpp.ESME_RSUBMITFAIL }));
  const on = {
    bind_transceiver: refuse,
    bind_receiver: refuse,
    submit_sm(pdu, session, smsc) {
      const hasBoth = pdu.message_payload && pdu.short_message.message;
      const breaksRule = NULL_IN_SUBMIT.some((name) => pdu[name]) || ![0, 8].includes(pdu.data_coding) || hasBoth;
      return breaksRule || pdu.sar_msg_ref_num ? refuse(pdu, session) : smsc.accept(pdu, session);
    },
    query_sm(pdu, session) {
      if (pdu.source_addr || pdu.source_addr_ton) return refuse(pdu, session);
      const [message_state, error_code] = states.length > 1 ? states.shift() : states[0];
      session.send(pdu.response({ message_id: pdu.message_id, message_state, error_code }));
    },
  };
  return start.simple({ smsc: { on }, provider: { profile: "EVERY8D", poll_every: "100ms" }, ...settings });
}

test("EVERY8D gets blank fields, and its polled outcome becomes a receipt", async (t) => {
  const { smsc, gateway, alice } = await every8d(stage(t), [[1, 0], [1, 0], [5, 3]]);
  const id = await alice.send({ service_type: "CMT", source_addr_ton: 5, dest_addr_ton: 1, priority_flag: 1 });
  const { stat, err, pdu } = await alice.receipt(id);
  assert.deepEqual([stat, err, pdu.destination_addr], ["UNDELIV", "003", "Demo"]);
  assert.deepEqual(smsc.received("query_sm").map((query) => query.message_id), ["id1x", "id1x", "id1x"]);
  const story = await gateway.trace(id);
  for (const name of ["service_type", "source_addr", "source_addr_ton", "priority_flag", "registered_delivery"]) {
    assert.match(story, new RegExp(`Clear ${name}:`));
  }
  assert.match(story, /err 003: the phone number is not valid/);
});

test("EVERY8D gets a long message in one payload, and each part gets its receipt", async (t) => {
  const { smsc, gateway, alice } = await every8d(stage(t), [[2, 0]]);
  const ucs2 = Buffer.from("驗證碼 😀 完", "utf16le").swap16();
  // Out of order, and cut inside the emoji.
  const pieces = [[3, ucs2.subarray(12)], [1, ucs2.subarray(0, 10)], [2, ucs2.subarray(10, 12)]];
  const ids = [];
  for (const [index, octets] of pieces) ids.push(await alice.send({ ...part(9, 3, index, octets), data_coding: 8 }));
  for (const sar_segment_seqnum of [1, 2]) {
    const short_message = Buffer.from(`café ${sar_segment_seqnum} `, "latin1");
    ids.push(await alice.send({ sar_msg_ref_num: 1, sar_total_segments: 2, sar_segment_seqnum, data_coding: 3, short_message }));
  }
  for (const id of ids) await alice.receipt(id, "DELIVRD");
  const sent = smsc.received("submit_sm").map((pdu) => [pdu.data_coding, pdu.message_payload.message]);
  assert.deepEqual(sent, [[8, "驗證碼 😀 完"], [0, "café 1 café 2 "]]);
  assert.match(await gateway.trace(ids[0]), /Join 3 parts into one message_payload/);
});

test("what EVERY8D cannot take is refused with the reason", async (t) => {
  const { smsc, gateway, alice } = await every8d(stage(t), [[2, 0]], { parts_wait: "300ms" });
  for (const [fields, reason] of [
    [{ data_coding: 4, short_message: Buffer.from([1, 2, 3]) }, /data_coding 4/],
    [{ data_coding: 0x10 }, /data_coding 16/],
    [{ dest_port: 2948 }, /destination_port/],
    [{ esm_class: 0x40, short_message: Buffer.from([4, 4, 2, 1, 1, 0x41]) }, /UDH/],
    [{ short_message: "", message_payload: Buffer.alloc(64_513, "a") }, /at most 64512 octets/],
  ]) {
    const response = await alice.submit(fields);
    assert.notEqual(response.command_status, 0);
    assert.match(response.additional_status_info_text, reason);
  }
  const id = await alice.send(part(1, 2, 1, "the rest never comes"));
  await alice.receipt(id, "REJECTD");
  assert.match(await gateway.trace(id), /a part never came/);
  assert.deepEqual(smsc.received("submit_sm"), []);
});

test("a message that the cheapest cannot take goes to one that can", async (t) => {
  const start = stage(t);
  const [strict, lax] = [await start.smsc(), await start.smsc()];
  const cheap = { port: strict.port, profile: "every8d", routes: [{ prefix: "", cost: 0 }] };
  const alice = await start.client(await start.gateway({ providers: { cheap, dear: { port: lax.port } } }));
  await alice.receipt(await alice.send({ data_coding: 4, short_message: Buffer.from([1]) }), "DELIVRD");
  assert.deepEqual(strict.received("submit_sm"), []);
});

test("EVERY8D's spacing holds", async (t) => {
  const { smsc, alice } = await every8d(stage(t), [[2, 0]]);
  const before = performance.now();
  let last;
  smsc.on.submit_sm = (pdu, session) => {
    last = performance.now();
    smsc.accept(pdu, session);
  };
  await Promise.all(Array.from({ length: 201 }, () => alice.send({ registered_delivery: 0 })));
  await submits(smsc, 201);
  // A lower bound: a slow machine can but lengthen it.
  assert.ok(last - before > 200 * 3, `${last - before} ms`);
});

test("tyntec gets its address form, and its receipts come back the usual way round", async (t) => {
  const { smsc, alice } = await stage(t).simple({ smsc: { receipts: false }, provider: { profile: "tyntec" } });
  const fields = { data_coding: 6, short_message: Buffer.from([0xb4, 0xd0]), validity_period: "000003000000000R" };
  const id = await alice.send(fields);
  const [submit] = await submits(smsc, 1);
  const { destination_addr, dest_addr_ton, dest_addr_npi, data_coding } = submit;
  assert.deepEqual([destination_addr, dest_addr_ton, dest_addr_npi, data_coding], [`+${PHONE}`, 1, 1, 8]);
  assert.equal(textOf(submit), "Да");
  assert.ok(submit.validity_period - Date.now() <= 49 * 3_600_000);

  const unswapped = { id: submit.id, source_addr: destination_addr, destination_addr: "Demo" };
  await smsc.sendReceipt(unswapped, { state: "UNDELIV", err: "012" });
  await smsc.sendReceipt(unswapped, { state: "DELIVRD", err: "013" });
  await until(() => alice.receipts().length === 2, "both receipts");
  assert.equal((await alice.receipt(id, "DELIVRD")).pdu.destination_addr, "Demo");
  assert.equal((await alice.submit({ destination_addr: "07700900123" })).command_status, smpp.ESME_RINVDSTADR);
});
