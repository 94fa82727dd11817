// A message means to the provider what it meant to the client, and the reverse.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";
import smpp from "smpp";
import { PHONE, stage, submits, textOf } from "../support/gateway.js";
import { until } from "../support/process.js";

const NATIONAL = { dest_addr_ton: 2, destination_addr: "4155550123" };
const SHORT_CODES = [0, 1, 3].map((dest_addr_ton) => ({ dest_addr_ton, destination_addr: "60123" }));
const destinations = (smsc) => smsc.received("submit_sm").map((pdu) => pdu.destination_addr);

test("a national number or a short code never becomes another country's", async (t) => {
  const { smsc, alice } = await stage(t).simple({ provider: { profile: "tyntec" } });
  for (const fields of [NATIONAL, { dest_addr_ton: 4, destination_addr: "4155550123" }, ...SHORT_CODES]) {
    const refused = await alice.submit(fields);
    assert.equal(refused.command_status, smpp.ESME_RINVDSTADR, JSON.stringify(fields));
    assert.match(refused.additional_status_info_text, /country code/);
  }
  await alice.receipt(await alice.send({ dest_addr_ton: 1 }));
  assert.deepEqual(destinations(smsc), [`+${PHONE}`]);
});

test("a country's route takes only international numbers", async (t) => {
  const start = stage(t);
  const [abroad, home] = [await start.smsc(), await start.smsc()];
  const homeRoutes = [{ prefix: "415", ton: 2, cost: 2 }, { prefix: "60123", cost: 2 }, { prefix: "07", cost: 2 }];
  const providers = {
    abroad: { port: abroad.port, routes: [{ prefix: "41", cost: 1 }, { prefix: "60", cost: 1 }] },
    home: { port: home.port, routes: homeRoutes },
  };
  const alice = await start.client(await start.gateway({ providers }));
  const international = [{ ...NATIONAL, dest_addr_ton: 1 }, { ...NATIONAL, destination_addr: "+4155550123" }];
  for (const fields of [NATIONAL, ...SHORT_CODES, { destination_addr: "07700900123" }, ...international]) {
    await alice.receipt(await alice.send(fields));
  }
  assert.deepEqual(destinations(home), ["4155550123", "60123", "60123", "60123", "07700900123"]);
  assert.deepEqual(destinations(abroad), ["4155550123", "+4155550123"]);

  const refused = await alice.submit({ ...NATIONAL, destination_addr: "4165550123" });
  assert.match(refused.additional_status_info_text, /no route.*marked as national/);
});

test("a provider that packs GSM gets it packed, and its clients get it unpacked", async (t) => {
  // npm smpp would decode these octets as text.
  const { decode } = smpp.filters.message;
  smpp.filters.message.decode = (octets) => ({ message: octets });
  t.after(() => (smpp.filters.message.decode = decode));
  const hexOf = (pdu) => [pdu.data_coding, pdu.short_message.message.toString("hex")];

  const start = stage(t);
  const smsc = await start.smsc({ receipts: false });
  const main = { port: smsc.port };
  const gateway = await start.gateway({ clients: { alice: { incoming: [""] } }, providers: { main } });
  await gateway.halt("SIGKILL");
  const profile = { format: 1, name: "packed", title: "Packed", default_alphabet: "gsm7-packed" };
  writeFileSync(path.join(gateway.folder, "packed.json"), JSON.stringify(profile));
  await gateway.start({ providers: { main: { ...main, profile: "packed.json" } } });
  await gateway.bound("main");
  const alice = await start.client(gateway);

  // "hellohello". After a UDH of five octets come two fill bits.
  const [plain, packed] = [Buffer.from("hellohello").toString("hex"), "e8329bfd4697d9ec37"];
  const cases = [0, 0x10, 0xf0, 0xd8].map((data_coding) => [{ data_coding }, plain, packed]);
  cases.push([{ data_coding: 0xf0, esm_class: 0x40 }, `0404020102${plain}`, "0404020102a0cb6cf61b5d66b3df"]);
  cases.push([{ data_coding: 0xf4 }, packed, packed]);
  for (const [fields, forClient, forProvider] of cases) {
    const count = smsc.received("submit_sm").length + 1;
    await alice.send({ ...fields, short_message: Buffer.from(forClient, "hex") });
    assert.deepEqual(hexOf((await submits(smsc, count)).at(-1)), [fields.data_coding, forProvider]);
    await smsc.deliver({ ...fields, source_addr: PHONE, short_message: Buffer.from(forProvider, "hex") });
    assert.deepEqual(hexOf(await until(() => alice.deliveries.shift(), "the message")), [fields.data_coding, forClient]);
  }
  await smsc.sendReceipt(smsc.received("submit_sm")[0]);
  assert.match(textOf(await until(() => alice.deliveries.shift(), "the receipt")), /^id:\d{10} .*stat:DELIVRD/);
});

test("a time zone past 12 hours and an ms_validity of four octets pass as they are", async (t) => {
  const { smsc, alice } = await stage(t).simple();
  const received = [];
  smsc.receiver().socket.on("data", (chunk) => received.push(chunk));
  // npm smpp cannot write this TLV, so it is put in by hand. jSMPP writes New Zealand's summer as 52+.
  const [schedule, validity] = ["360101120000052+", "360102120000056+"];
  const times = { schedule_delivery_time: schedule, validity_period: validity };
  const submit = new smpp.PDU("submit_sm", { destination_addr: PHONE, short_message: "Hello", sequence_number: 99, ...times });
  const twoHours = Buffer.from("1204000404020002", "hex");
  const octets = Buffer.concat([submit.toBuffer(), twoHours]);
  octets.writeUInt32BE(octets.length);
  alice.session.socket.write(octets);

  const [response] = await once(alice.session, "submit_sm_resp");
  assert.equal(response.command_status, 0, response.additional_status_info_text);
  await submits(smsc, 1);
  assert.ok(octets.includes(`${schedule}\0${validity}\0`));
  assert.deepEqual(Buffer.concat(received).subarray(16, octets.length), octets.subarray(16));
});

test("a message that went out under a laxer profile can still be cancelled", async (t) => {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple({ smsc: { receipts: false } });
  const message_id = await alice.send(NATIONAL);
  await submits(smsc, 1);
  await gateway.halt();
  await gateway.start({ providers: { main: { port: smsc.port, profile: "every8d", poll_every: "1h" } } });
  await gateway.bound("main");
  assert.equal((await (await start.client(gateway)).request("cancel_sm", { message_id })).command_status, 0);
  assert.equal(smsc.received("cancel_sm")[0].message_id, "id1x");
});
