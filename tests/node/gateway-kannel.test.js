import assert from "node:assert/strict";
import test from "node:test";
import { PASSWORD, PHONE, stage, submits, textOf } from "../support/gateway.js";
import { REPORT, startKannel } from "../support/kannel.js";
import { tap, tlvsOf } from "../support/libraries.js";
import { until } from "../support/process.js";

for (const version of [33, 34]) {
  test(`Kannel as a client of version ${version} gets its delivery reports and refusals`, async (t) => {
    const { smsc, gateway } = await stage(t).simple({ provider: { routes: [{ prefix: "44", cost: 1 }] } });
    const { port, sent } = await tap(t, gateway.port);
    const kannel = await startKannel(t, { port, version, system_id: "bob", password: PASSWORD });
    await gateway.reaches((status) => status.clients[1].binds.length === (version === 33 ? 2 : 1), "Kannel's binds");

    const long = "A text that takes two parts. ".repeat(7);
    for (const text of ["Hello from Kannel", long]) assert.equal(await kannel.send(`+${PHONE}`, text), REPORT.DELIVERED);
    assert.equal((await submits(smsc, 3)).map(textOf).join(""), `Hello from Kannel${long}`);

    assert.equal(await kannel.send("+61491570006"), REPORT.REFUSED);
    await kannel.logs(/SMSC returned error code 0x0000000b/);
    // Kannel marks a number without + as national.
    assert.equal(await kannel.send(PHONE), REPORT.DELIVERED);
    assert.equal((await submits(smsc, 4))[3].dest_addr_ton, 2);
    assert.equal(await kannel.send("4415550123"), REPORT.REFUSED);
    await until(() => /marked as national/.test(gateway.output()), "the reason in the log");

    assert.deepEqual(sent.filter((pdu) => pdu.command_status).map((pdu) => pdu.command_length), [16, 16]);
    if (version === 33) assert.deepEqual(sent.flatMap(tlvsOf), []);
  });
}

test("Kannel sends a message again that a full queue has refused", async (t) => {
  const waiting = [];
  const smsc = { on: { submit_sm: (pdu, session) => waiting.push([pdu, session]) } };
  const { gateway, smsc: provider } = await stage(t).simple({ smsc, clients: { alice: {}, bob: { max_queued: 1 } } });
  const kannel = await startKannel(t, { port: gateway.port, system_id: "bob", password: PASSWORD });
  await gateway.reaches((status) => status.clients[1].binds.length === 1, "Kannel's bind");
  const reports = Promise.all([kannel.send(PHONE, "one"), kannel.send(PHONE, "two")]);
  await kannel.logs(/SMSC returned error code 0x00000014/);
  await until(() => waiting.length > 0, "the first message");
  provider.on.submit_sm = provider.defaults.submit_sm;
  provider.defaults.submit_sm(...waiting[0]);
  assert.deepEqual(await reports, [REPORT.DELIVERED, REPORT.DELIVERED]);
});

test("Kannel reads the refusal of a wrong password", async (t) => {
  const { gateway } = await stage(t).simple();
  const kannel = await startKannel(t, { port: gateway.port, system_id: "bob", password: "wrong" });
  await kannel.logs(/SMSC rejected login to transmit, code 0x0000000e/);
});
