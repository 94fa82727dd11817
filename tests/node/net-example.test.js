// The tokio client's example, against an SMSC made with the package `smpp`.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { makeAuthority } from "../support/authority.js";
import { buildNetExample } from "../support/net-example.js";
import { startSmsc } from "../support/smsc.js";

const text = "驗".repeat(100);
const authority = makeAuthority();
let runExample;

before(async () => (runExample = await buildNetExample()));
after(authority.stop);

/** Runs the example against a new SMSC. */
async function send(t, behaviour, variables) {
  const smsc = await startSmsc({ password: "secret", ...behaviour });
  t.after(smsc.stop);
  const address = `${behaviour.tls ? "tls://" : ""}127.0.0.1:${smsc.port}`;
  return { smsc, ...(await runExample(address, text, { SMPP_PASSWORD: "secret", ...variables })) };
}

for (const transport of ["TCP", "TLS"]) {
  test(`a long message is delivered over ${transport}`, async (t) => {
    const { cert, key } = authority.issue();
    const settings = transport === "TLS" ? [{ tls: { cert, key } }, { SMPP_CA_FILE: authority.ca.certFile }] : [{}];
    const { smsc, ...result } = await send(t, ...settings);
    assert.deepEqual(result, { code: 0, stdout: "Accepted as id1x, id2x\nDelivered\n", stderr: "" });
    assert.equal(smsc.received("submit_sm").map((pdu) => pdu.short_message.message).join(""), text);
    assert.deepEqual(smsc.received("deliver_sm_resp").map((pdu) => pdu.command_status), [0, 0]);
    assert.equal(smsc.received("unbind").length, 1);
  });
}

test("one undeliverable part fails the message", async (t) => {
  function submit_sm(pdu, link, smsc) {
    smsc.accept(pdu, link);
    smsc.sendReceipt(pdu, { state: pdu.id === "id2x" ? "UNDELIV" : "DELIVRD" });
  }
  const { smsc, code, stdout, stderr } = await send(t, { on: { submit_sm } });
  assert.deepEqual([code, stdout, smsc.received("unbind").length], [1, "Accepted as id1x, id2x\n", 1]);
  assert.match(stderr, /^Part 2 of 2: The receipt says UNDELIV/);
});

test("a wrong password says so", async (t) => {
  const { code, stderr } = await send(t, {}, { SMPP_PASSWORD: "wrong" });
  assert.equal(code, 1);
  assert.match(stderr, /^The bind was refused with .*ESME_RINVPASWD/);
});

test("a server that wants a client certificate says so", async (t) => {
  const { cert, key } = authority.issue();
  const tls = { cert, key, ca: authority.ca.cert, requestCert: true, rejectUnauthorized: true };
  const { code, stderr } = await send(t, { tls }, { SMPP_CA_FILE: authority.ca.certFile });
  assert.equal(code, 1);
  assert.match(stderr, /client certificate wanted/);
});
