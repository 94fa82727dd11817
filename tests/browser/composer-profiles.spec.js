// Provider profiles. Each SMSC here enforces its provider's rules by itself, without our profile files.
import { readFile } from "node:fs/promises";
import smpp from "smpp";
import { composer } from "../support/composer.js";
import { expect, test } from "../support/fixtures.js";

const EVERY8D_NULLS = `system_type addr_ton addr_npi address_range service_type source_addr_ton source_addr_npi
  source_addr dest_addr_ton dest_addr_npi esm_class protocol_id priority_flag registered_delivery
  replace_if_present_flag sm_default_msg_id`.split(/\s+/);

/** Handlers that refuse whatever `rules` find fault with, and note it in `faults`. */
function enforcing(rules, faults, others = {}) {
  const commands = Object.keys(smpp.commands).filter((command) => !command.endsWith("_resp"));
  const handle = (pdu, session, smsc) => {
    const broken = Object.entries(rules(pdu)).filter(([, holds]) => !holds);
    faults.push(...broken.map(([rule]) => `${pdu.command}: ${rule}`));
    if (broken.length > 0) session.send(pdu.response({ command_status: smpp.ESME_RSYSERR }));
    else (others[pdu.command] ?? smsc.defaults[pdu.command])?.(pdu, session, smsc);
  };
  return Object.fromEntries(commands.map((command) => [command, handle]));
}

async function bindUnder(profile, on, { page, start, ui }) {
  const smsc = await start.smsc({ on });
  const bridge = await start.bridge({ targets: { provider: smsc.port } });
  await page.goto(bridge.url);
  const c = composer(ui);
  await c.smsc.selectOption("provider");
  await c.open(/^Provider/);
  await c.menu("Provider profile").selectOption(profile);
  await c.bind({ systemId: "demo", password: "secret" });
  return { c, smsc };
}

test("EVERY8D: a transmitter, NULL fields, message_payload, and status by query_sm", async ({ page, start, ui }) => {
  const faults = [];
  const rules = (pdu) => ({
    operation: /^(bind_transmitter|submit_sm|query_sm|cancel_sm|unbind|enquire_link)$/.test(pdu.command),
    "NULL fields": EVERY8D_NULLS.every((field) => !pdu[field]),
    data_coding: [undefined, 0, 8].includes(pdu.data_coding),
    "one message": !(pdu.message_payload && pdu.short_message.message),
    "no SAR": pdu.sar_msg_ref_num === undefined,
  });
  const query_sm = (pdu, session) =>
    session.send(pdu.response({ message_id: pdu.message_id, message_state: 5, error_code: 5 }));
  const { c, smsc } = await bindUnder("every8d", enforcing(rules, faults, { query_sm }), { page, start, ui });
  await expect(c.session).toContainText("transmitter");

  const text = "驗".repeat(200);
  await c.send(text);
  await expect(page.getByRole("alert")).toContainText(/Not sent.*source_addr/);
  await c.findings.getByRole("button", { name: "Clear source_addr" }).click();
  await expect(c.from).toHaveValue("");
  await c.send();
  await expect(c.messages).toContainText("too little credit");
  expect(smsc.received("submit_sm").map((pdu) => pdu.message_payload.message)).toEqual([text]);
  expect(faults).toEqual([]);

  // The server's rules do bite.
  await c.from.fill("Shop");
  await c.send();
  await c.button("Send anyway").click();
  await expect.poll(() => faults).toEqual(["submit_sm: NULL fields"]);
});

test("tyntec: a leading +, its codings, 48 hours, and its receipts", async ({ page, start, ui }) => {
  const faults = [];
  const submitRules = (pdu) => ({
    address: pdu.dest_addr_ton === 1 && pdu.dest_addr_npi === 1 && /^(\+|00)\d+$/.test(pdu.destination_addr),
    data_coding: [0, 1, 3, 8].includes(pdu.data_coding),
    validity: !pdu.validity_period || pdu.validity_period - Date.now() <= 48 * 3_600_000,
  });
  const rules = (pdu) => (pdu.command === "submit_sm" ? submitRules(pdu) : {});
  const submit_sm = (pdu, session, smsc) => smsc.accept(pdu, session);
  const { c, smsc } = await bindUnder("tyntec", enforcing(rules, faults, { submit_sm }), { page, start, ui });

  await c.message.fill("Да");
  await c.open("Encoding");
  await c.menu("Alphabet").selectOption("iso-8859-5");
  await c.open("All fields");
  await c.editor("validity_period").getByLabel("When").selectOption("relative");
  await c.editor("validity_period").getByLabel("Days").fill("3");
  await c.findings.getByRole("button", { name: "48 hours" }).click();
  await c.findings.getByRole("button", { name: "data_coding" }).click();
  await expect(c.findings).toHaveText("No findings");
  await c.send();

  await expect.poll(() => smsc.received("submit_sm")).toHaveLength(1);
  const [submit] = smsc.received("submit_sm");
  expect(submit).toMatchObject({ destination_addr: "+447700900123", short_message: { message: "Да" } });
  // `sendReceipt` swaps the addresses, and tyntec does not.
  const unswapped = { ...submit, source_addr: submit.destination_addr, destination_addr: submit.source_addr };
  await smsc.sendReceipt(unswapped, { state: "UNDELIV", err: "012" });
  await expect(c.messages).toContainText("still trying");
  await smsc.sendReceipt(unswapped, { state: "DELIVRD", err: "001" });
  await expect(c.messages).toContainText("Delivered");
  expect(faults).toEqual([]);
});

for (const [profile, version] of Object.entries({ generic: 0x34, "generic-5.0": 0x50 })) {
  test(`${profile}: binds with its version and sends a long message`, async ({ page, start, ui }) => {
    const faults = [];
    const rules = (pdu) => ({
      version: !pdu.command.startsWith("bind") || pdu.interface_version === version,
      "one SMS a part": (pdu.short_message?.message.length ?? 0) <= 153,
      "digits only": /^\d*$/.test(pdu.destination_addr ?? ""),
    });
    const { c, smsc } = await bindUnder(profile, enforcing(rules, faults), { page, start, ui });
    await c.send("a".repeat(200));
    await expect(c.messages).toContainText("Delivered");
    expect(smsc.received("submit_sm")).toHaveLength(2);
    expect(faults).toEqual([]);
  });
}

test("a profile is copied, edited, kept, exported and imported", async ({ app }) => {
  const c = composer(app);
  const { page } = c;
  await c.open(/^Provider/);
  await c.menu("Provider profile").selectOption("tyntec");
  await c.button("Copy and edit").click();
  const file = page.getByLabel("Profile file");
  const tlvs = [{ tag: 0x1401, name: "campaign", kind: "text" }];
  await file.fill(JSON.stringify({ ...JSON.parse(await file.inputValue()), name: "ours", address_form: "00", tlvs }));
  await c.button("Save profile").click();
  await expect(c.to).toHaveAccessibleDescription(/00447700900123/);

  await c.reload();
  await c.open("All fields");
  await c.menu("New TLV").selectOption({ label: "campaign" });
  await c.button("Add TLV").click();
  await c.editor("campaign").getByLabel("As text").fill("spring");
  await expect(c.fields).toContainText(/campaign.*spring/);

  await c.open("Provider: ours");
  const [download] = await Promise.all([page.waitForEvent("download"), c.button("Export").click()]);
  const exported = await readFile(await download.path());
  page.once("dialog", (dialog) => dialog.accept());
  await c.button("Delete").click();
  await expect(c.menu("Provider profile")).toHaveValue("generic");

  const upload = (buffer) => page.getByLabel("Import").setInputFiles({ name: "p.json", mimeType: "text/plain", buffer });
  await upload(Buffer.from('{\n"format": 1,\n"window": "ten",\n"name": "ours"\n}'));
  await expect(page.getByRole("alert")).toContainText(/line 3.*Nothing was changed/i);
  await expect(c.menu("Provider profile").getByRole("option")).toHaveCount(4);
  await upload(exported);
  await expect(c.menu("Provider profile")).toHaveValue("ours");
});
