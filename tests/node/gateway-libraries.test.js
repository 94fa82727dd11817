// Other people's client libraries against the gateway, as clients of SMPP 3.3 and 3.4.
import assert from "node:assert/strict";
import test from "node:test";
import smpp from "smpp";
import { PASSWORD, PHONE, stage, submits } from "../support/gateway.js";
import { LIBRARIES, tap, tlvsOf } from "../support/libraries.js";
import { until } from "../support/process.js";

const MESSAGE = { source_addr: "Demo", destination_addr: PHONE, registered_delivery: 1, short_message: "Hello" };
const settings = () => ({
  smsc: { receipts: false, on: { query_sm: (pdu, session) => session.send(pdu.response({ message_state: 1 })) } },
  provider: { routes: [{ prefix: "44", cost: 1 }] },
  clients: { alice: {}, bob: { incoming: [""], max_queued: 1 } },
});

for (const [library, open] of Object.entries(LIBRARIES)) {
  for (const interface_version of [0x33, 0x34]) {
    test(`${library} with version ${interface_version.toString(16)} reads all that the gateway says`, async (t) => {
      const { smsc, gateway } = await stage(t).simple(settings());
      const { port, sent } = await tap(t, gateway.port);
      // smpplib will not query on a transmitter.
      async function bind(password) {
        const client = await open(t, port);
        const response = await client.ask("bind_transceiver", { system_id: "bob", password, interface_version });
        return { ...client, status: response.command_status };
      }
      const [stranger, { ask, receive }] = await Promise.all([bind("wrong"), bind(PASSWORD)]);
      const statusOf = async (...request) => (await ask(...request)).command_status;
      assert.equal(stranger.status, smpp.ESME_RINVPASWD);

      assert.equal(await statusOf("submit_sm", { ...MESSAGE, destination_addr: "61491570006" }), smpp.ESME_RINVDSTADR);
      await until(() => /request refused.*no route/.test(gateway.output()), "the reason in the log");
      assert.equal(await statusOf("query_sm", { message_id: "12345678" }), smpp.ESME_RINVMSGID);

      const { message_id } = await ask("submit_sm", MESSAGE);
      assert.match(message_id, interface_version === 0x33 ? /^[0-9a-f]{8}$/ : /^\d{10}$/);
      await until(async () => (await gateway.trace(message_id)).includes("Accepted by main"), "the provider's response");
      const state = await ask("query_sm", { message_id });
      assert.deepEqual([state.message_id, state.message_state], [message_id, smpp.MESSAGE_STATE.ENROUTE]);

      // A receipt that says everything in TLVs.
      const addresses = { source_addr: PHONE, destination_addr: "Demo" };
      await smsc.deliver({ ...addresses, esm_class: 4, receipted_message_id: "id1x", message_state: 5 });
      const receipt = await receive();
      if (interface_version === 0x33) assert.match(receipt.short_message, new RegExp(`^id:${message_id} stat:UNDELIV `));
      else assert.equal(sent.at(-1).receipted_message_id, message_id);
      const isCollected = () => gateway.reaches((status) => status.clients[1].undelivered === 0, "the confirmation");
      await isCollected();
      await smsc.deliver({ ...addresses, short_message: "Thanks", user_message_reference: 7 });
      assert.equal((await receive()).short_message, "Thanks");
      await isCollected();

      // One message that the provider leaves unanswered fills the queue, and holds up the stop.
      smsc.on.submit_sm = () => {};
      await ask("submit_sm", MESSAGE);
      await submits(smsc, 2);
      assert.equal(await statusOf("submit_sm", MESSAGE), smpp.ESME_RMSGQFUL);
      await until(() => /request refused.*its limit/.test(gateway.output()), "the reason in the log");
      process.kill(gateway.pid(), "SIGTERM");
      await until(() => gateway.output().includes('"stopping"'), "the stop");
      assert.equal(await statusOf("submit_sm", MESSAGE), smpp.ESME_RTHROTTLED);

      assert.deepEqual(sent.filter((pdu) => pdu.command_status).map((pdu) => pdu.command_length), [16, 16, 16, 16, 16]);
      assert.equal(sent.flatMap(tlvsOf).length === 0, interface_version === 0x33);
    });
  }
}
