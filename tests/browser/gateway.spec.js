import { expect, test } from "../support/fixtures.js";
import { PASSWORD, startGateway, submits, textOf } from "../support/gateway.js";
import { workbench } from "../support/workbench.js";

test("two tabs send at once through one provider bind, and each sees only its own receipts", async ({ context, start }) => {
  const smsc = await start.smsc({ receipts: false });
  const gateway = await start.other(startGateway({ providers: { main: { port: smsc.port } } }));
  const bridge = await start.bridge({ targets: { gateway: gateway.port } });
  const tabs = {};
  for (const systemId of ["alice", "bob"]) {
    tabs[systemId] = workbench(await context.newPage());
    await tabs[systemId].page.goto(bridge.url);
    await tabs[systemId].bind({ smsc: "gateway", systemId, password: PASSWORD });
  }
  const { alice, bob } = tabs;
  await Promise.all([alice.send("Sent by Alice"), bob.send("Sent by Bob")]);
  const sent = await submits(smsc, 2);
  const by = (name) => sent.find((pdu) => textOf(pdu) === `Sent by ${name}`);

  await smsc.sendReceipt(by("Bob"));
  await expect(bob.messages).toContainText("Delivered");
  await expect(alice.messages).toContainText("Accepted");
  await expect(alice.traffic).not.toContainText("deliver_sm");

  await smsc.sendReceipt(by("Alice"), { state: "UNDELIV", err: "001" });
  await expect(alice.messages).toContainText(/undeliver/i);
  await expect(alice.messages).not.toContainText("Sent by Bob");
  await expect(bob.messages).not.toContainText(/undeliver|Sent by Alice/i);
  await expect(bob.traffic.getByText("deliver_sm_resp")).toHaveCount(1);
  expect(smsc.received("bind_transceiver")).toHaveLength(1);
});
