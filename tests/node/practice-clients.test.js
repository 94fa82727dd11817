// SMPP clients that we did not write, against `ws-bridge --practice-listen`.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import smpp from "smpp";
import { REPORT, startKannel } from "../support/kannel.js";
import { LIBRARIES, tap, tlvsOf } from "../support/libraries.js";
import { findProgram, root } from "../support/paths.js";
import { until } from "../support/process.js";
import { runBridge } from "../support/relay.js";

const MESSAGE = { source_addr: "447700900001", destination_addr: "447700900123", registered_delivery: 1, short_message: "Hello" };

async function practicePort(t) {
  const bridge = await runBridge(t, ["--practice-listen", "127.0.0.1:0"]);
  await until(() => bridge.stdout.includes("Practice SMSC"), "the practice SMSC's address");
  return bridge.portOf("Practice SMSC");
}

async function bind(t, port, kind) {
  const session = smpp.connect({ host: "127.0.0.1", port });
  t.after(() => session.destroy());
  // The bridge may be stopped before this socket is.
  session.on("error", () => {});
  await once(session, "connect");
  const delivered = [];
  session.on("deliver_sm", (pdu) => {
    delivered.push(pdu);
    session.send(pdu.response());
  });
  const ask = (command, fields) => new Promise((resolve) => session[command](fields, resolve));
  assert.equal((await ask(`bind_${kind}`, { system_id: "student", password: "any" })).command_status, 0);
  return { ask, next: () => until(() => delivered.shift(), "a deliver_sm") };
}

test("npm smpp sends, reads its receipt, and steers by number", { timeout: 120_000 }, async (t) => {
  const { ask, next } = await bind(t, await practicePort(t), "transceiver");

  const { message_id } = await ask("submit_sm", MESSAGE);
  const receipt = await next();
  assert.deepEqual([receipt.esm_class, receipt.receipted_message_id, receipt.message_state], [4, message_id, 2]);
  assert.match(receipt.short_message.message, new RegExp(`^id:${message_id} .* stat:DELIVRD err:000`));

  const refused = await ask("submit_sm", { ...MESSAGE, destination_addr: "447700900901" });
  assert.equal(refused.command_status, smpp.ESME_RINVDSTADR);
  await ask("submit_sm", { ...MESSAGE, destination_addr: "447700900932", registered_delivery: 0 });
  assert.equal((await next()).short_message.message, "Got it, thanks.");
  assert.equal((await ask("unbind", {})).command_status, 0);
});

test("npm smpp manages stored messages, and hears of them on its receiver", { timeout: 120_000 }, async (t) => {
  const port = await practicePort(t);
  const { ask } = await bind(t, port, "transmitter");
  const { next } = await bind(t, port, "receiver");

  const { message_id } = await ask("submit_sm", { ...MESSAGE, schedule_delivery_time: new Date(Date.now() + 3_600_000) });
  const stored = { message_id, source_addr: MESSAGE.source_addr };
  assert.equal((await ask("query_sm", stored)).message_state, smpp.MESSAGE_STATE.ENROUTE);
  assert.equal((await ask("replace_sm", { ...stored, registered_delivery: 1, short_message: "Changed" })).command_status, 0);
  assert.equal((await ask("cancel_sm", stored)).command_status, 0);
  assert.equal((await next()).message_state, smpp.MESSAGE_STATE.DELETED);

  const dest_address = ["447700900123", "447700900901"].map((destination_addr) => ({ destination_addr }));
  const multi = await ask("submit_multi", { ...MESSAGE, dest_address });
  const failures = multi.unsuccess_sme.map((failure) => [failure.destination_addr, failure.error_status_code]);
  assert.deepEqual(failures, [["447700900901", smpp.ESME_RINVDSTADR]]);
  assert.equal((await next()).receipted_message_id, multi.message_id);
});

test("PyPI smpplib sends a long message, and reads a receipt for each part", { timeout: 120_000 }, async (t) => {
  const script = path.join(root, "tests/support/smpplib_client.py");
  const { stdout } = await promisify(execFile)(findProgram("python3"), [script, String(await practicePort(t))]);
  const { ids, receipts } = JSON.parse(stdout);
  assert.equal(new Set(ids).size, 2);
  assert.deepEqual(receipts.map(({ id }) => id), ids);
  for (const { id, text } of receipts) assert.match(text, new RegExp(`^id:${id} .* stat:DELIVRD`));
});

for (const [library, open] of Object.entries(LIBRARIES)) {
  for (const interface_version of [0x33, 0x34]) {
    test(`${library} with version ${interface_version.toString(16)} reads refusals and receipts`, { timeout: 120_000 }, async (t) => {
      const { port, sent } = await tap(t, await practicePort(t));
      const { ask, receive } = await open(t, port);
      const statusOf = async (...request) => (await ask(...request)).command_status;
      const account = { system_id: "student", password: "any", interface_version };
      assert.equal(await statusOf("bind_transceiver", account), 0);

      assert.equal(await statusOf("submit_sm", { ...MESSAGE, destination_addr: "447700900901" }), smpp.ESME_RINVDSTADR);
      assert.equal(await statusOf("submit_sm", { ...MESSAGE, destination_addr: "447700900905" }), smpp.ESME_RTHROTTLED);
      const { source_addr } = MESSAGE;
      assert.equal(await statusOf("query_sm", { message_id: "12345678", source_addr }), smpp.ESME_RQUERYFAIL);

      const { message_id } = await ask("submit_sm", MESSAGE);
      assert.match((await receive()).short_message, new RegExp(`^id:${message_id} .* stat:DELIVRD`));
      assert.equal((await ask("query_sm", { message_id, source_addr })).message_state, smpp.MESSAGE_STATE.DELIVERED);

      // smpplib has neither of these commands.
      if (library !== "smpplib") {
        const stored = await ask("submit_sm", { ...MESSAGE, destination_addr: "447700900930" });
        const about = { message_id: stored.message_id, source_addr };
        assert.equal(await statusOf("replace_sm", { ...about, registered_delivery: 1, short_message: "Changed" }), 0);
        assert.equal(await statusOf("cancel_sm", about), 0);
        assert.match((await receive()).short_message, new RegExp(`^id:${about.message_id} .* stat:DELETED`));
      }
      assert.deepEqual(sent.filter((pdu) => pdu.command_status).map((pdu) => pdu.command_length), [16, 16, 16]);
      assert.equal(sent.flatMap(tlvsOf).length === 0, interface_version === 0x33);
    });
  }
}

for (const version of [33, 34]) {
  test(`Kannel with version ${version} reads refusals and receipts`, { timeout: 120_000 }, async (t) => {
    const { port, sent } = await tap(t, await practicePort(t));
    const kannel = await startKannel(t, { port, version, system_id: "student", password: "any" });
    await until(() => sent.length >= (version === 33 ? 2 : 1), "Kannel's binds");
    // The last two are a receipt as TLVs alone, and a throttle that a retry passes.
    const reports = await Promise.all(["123", "901", "921", "954", "910"].map((end) => kannel.send(`+447700900${end}`)));
    assert.deepEqual(reports, [REPORT.DELIVERED, REPORT.REFUSED, REPORT.FAILED, REPORT.DELIVERED, REPORT.DELIVERED]);
    await kannel.logs(/SMSC returned error code 0x00000058/);
    assert.equal(sent.flatMap(tlvsOf).length === 0, version === 33);
  });
}
