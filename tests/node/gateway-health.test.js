// Providers that are bound and do not work, and providers that leave the configuration.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import test from "node:test";
import smpp from "smpp";
import { part, stage, submits, textOf } from "../support/gateway.js";
import { until } from "../support/process.js";

const NO_CREDIT = 0x401;

const refuse = (status) => (pdu, session) => session.send(pdu.response({ command_status: status }));
const texts = (smsc) => smsc.received("submit_sm").map(textOf);
const states = (client) => client.receipts().map((receipt) => receipt.stat);
const statusText = async (gateway) => (await gateway.command("status")).stdout;
const setAside = (status) => status.providers[0].condition?.set_aside;

/** Sends `count` messages at once, each with its own phone and text, and gives their ids. */
function sendMany(client, count) {
  const send = (_, number) =>
    client.send({ destination_addr: `447700900${String(number).padStart(3, "0")}`, short_message: `message ${number}` });
  return Promise.all(Array.from({ length: count }, send));
}

const receipts = (client, count) => until(() => client.receipts().length >= count, `${count} receipts`, 120_000);

/** The cheaper provider handles submit_sm as given, and has these keys. */
async function twoRoutes(test, submit_sm, keys) {
  const start = stage(test);
  const [cheap, dear] = [await start.smsc({ on: { submit_sm } }), await start.smsc()];
  const providers = { cheap: { port: cheap.port, ...keys }, dear: { port: dear.port, routes: [{ prefix: "", cost: 2 }] } };
  const gateway = await start.gateway({ providers });
  await Promise.all([gateway.bound("cheap"), gateway.bound("dear")]);
  return { start, cheap, dear, gateway, alice: await start.client(gateway) };
}

for (const [fault, status, kind] of [
  ["has no credit", NO_CREDIT, "refusing"],
  ["fails every submit", smpp.ESME_RSUBMITFAIL, "refusing"],
  ["always throttles", smpp.ESME_RTHROTTLED, "throttling"],
  ["is always full", smpp.ESME_RMSGQFUL, "throttling"],
]) {
  test(`the next route takes over from a provider that ${fault}, until it accepts a probe`, async (t) => {
    const { cheap, dear, gateway, alice } = await twoRoutes(t, refuse(status));
    const ids = await sendMany(alice, 200);
    await receipts(alice, 200);
    assert.deepEqual(states(alice), Array(200).fill("DELIVRD"));
    assert.equal(texts(dear).length, 200);

    const shown = await gateway.status();
    assert.equal(setAside(shown).kind, kind);
    assert.deepEqual(shown.providers[0].condition.refusals.map((it) => [it.status, it.count]), [[status, texts(cheap).length]]);
    assert.equal(shown.possible_duplicates.count, 0);
    assert.match(await statusText(gateway), /cheap: bound, NOT TAKING MESSAGES[^]*every message[^]*Refused \d+/);
    assert.match(await gateway.trace(ids.at(-1)), /cheap (refuses|puts off) every message[^]*Accepted by dear/);

    cheap.on.submit_sm = undefined;
    await until(async () => (await alice.send()) && !setAside(await gateway.status()), "a probe");
    const id = await alice.send();
    await alice.receipt(id, "DELIVRD");
    assert.match(await gateway.trace(id), /Accepted by cheap/);
  });
}

test("with failover off, a provider's refusals stand", async (t) => {
  const { dear, gateway, alice } = await twoRoutes(t, refuse(NO_CREDIT), { failover: false });
  const ids = await sendMany(alice, 30);
  await receipts(alice, 30);
  assert.deepEqual([states(alice), texts(dear)], [Array(30).fill("REJECTD"), []]);
  assert.match(await gateway.trace(ids[0]), /failover is off/);
  assert.match(await statusText(gateway), /Refused 30, .*0x00000401/);
});

test("long messages leave a provider without credit whole", async (t) => {
  const { dear, alice } = await twoRoutes(t, refuse(NO_CREDIT));
  const parts = Array.from({ length: 60 }, (_, at) => [Math.floor(at / 3), (at % 3) + 1]);
  await Promise.all(parts.map(([whole, index]) => alice.send(part(whole, 3, index, `whole ${whole}`))));
  await receipts(alice, 60);
  assert.deepEqual(states(alice), Array(60).fill("DELIVRD"));
  const pairs = dear.received("submit_sm").map((pdu) => `${textOf(pdu)} as ${pdu.short_message.udh[0][2]}`);
  assert.deepEqual([pairs.length, new Set(pairs).size], [60, 20]);
});

test("a silent provider keeps only the window that it may have sent, and its late responses count", async (t) => {
  const open = [];
  const { cheap, dear, gateway, alice } = await twoRoutes(t, (...it) => open.push(it), { response_time: "3s" });
  const ids = await sendMany(alice, 200);
  await receipts(alice, 190);
  await gateway.reaches((status) => status.providers[0].unanswered > 0, "the resends to be queued");
  assert.match(await statusText(gateway), /answers no message[^]*unanswered/);
  assert.match(await gateway.trace(ids[0]), /It stays with cheap/);

  cheap.on.submit_sm = undefined;
  open.forEach(([pdu, session]) => cheap.defaults.submit_sm(pdu, session));
  await receipts(alice, 200);
  assert.deepEqual(states(alice), Array(200).fill("DELIVRD"));
  assert.deepEqual([new Set(texts(cheap)).size, texts(dear).length], [10, 190]);
  // A slow machine may have let a probe out first.
  assert.equal((await gateway.status()).possible_duplicates.count, texts(cheap).length - 10);
});

for (const window of [undefined, 100]) {
  test(`a provider that answers slowly and in order gets no duplicate (window ${window ?? "not stated"})`, async (t) => {
    let work = Promise.resolve();
    function submit_sm(pdu, session, smsc) {
      work = work.then(() => new Promise((resolve) => setTimeout(resolve, 40))).then(() => smsc.defaults.submit_sm(pdu, session));
    }
    const provider = { response_time: "2s", ...(window && { window }) };
    const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm } }, provider });
    await sendMany(alice, 300);
    await receipts(alice, 300);
    assert.deepEqual([texts(smsc).length, states(alice)], [300, Array(300).fill("DELIVRD")]);
    const status = await gateway.status();
    assert.equal(status.possible_duplicates.count, 0);
    assert.ok(status.providers[0].condition.window < 50);
  });
}

test("the queue waits for a provider that drops at each submit, and the back-off holds", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm: (_, session) => session.destroy() } } });
  await sendMany(alice, 100);
  const delays = () => [...gateway.output().matchAll(/"retry_ms":(\d+)/g)].map((match) => Number(match[1]));
  await until(() => delays().length >= 4, "four drops");
  assert.deepEqual(delays().slice(0, 4), [1000, 2000, 4000, 8000]);
  assert.deepEqual(alice.receipts(), []);
  assert.match(await statusText(gateway), /ends the connection when it is sent a message/);

  smsc.on.submit_sm = undefined;
  await receipts(alice, 100);
  assert.deepEqual(states(alice), Array(100).fill("DELIVRD"));
  assert.ok((await gateway.status()).possible_duplicates.count <= 10 + delays().length);
});

test("a message that ends the connection is given up alone", async (t) => {
  const submit_sm = (pdu, session, smsc) =>
    textOf(pdu) === "message 3" ? session.destroy() : smsc.defaults.submit_sm(pdu, session);
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm } } });
  const ids = await sendMany(alice, 50);
  await alice.receipt(ids[3], "UNKNOWN");
  await gateway.reaches((status) => status.clients[0].queued + status.clients[0].undelivered === 0, "the rest");
  assert.equal(states(alice).filter((state) => state !== "DELIVRD").length, 1);
  const times = (text) => texts(smsc).filter((it) => it === text).length;
  assert.deepEqual([...new Set(texts(smsc))].filter((text) => times(text) > 2), ["message 3"]);
  assert.equal(new Set(texts(smsc)).size, 50);
});

/** "main" has taken a message and the first of two parts. Gives what `check` says after `change` to the file. */
async function underWay(t, change) {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple({ smsc: { receipts: false } });
  const id = await alice.send();
  await alice.send(part(7, 2, 1, "one"));
  await gateway.reaches((status) => status.clients[0].queued === 0, "the responses");
  writeFileSync(gateway.file, change(readFileSync(gateway.file, "utf8"), smsc));
  const checked = await gateway.command("check");
  assert.equal(checked.code, 0);
  await gateway.halt();
  return { start, smsc, gateway, id, warning: checked.stdout };
}

test("check tells of a renamed provider, whose receipts still arrive", async (t) => {
  const { start, smsc, gateway, id, warning } = await underWay(t, (text) => text.replace('"main"', '"first"'));
  assert.match(warning, /Warning: "first" has the address and account that "main" had/);
  await gateway.start({ providers: { first: { port: smsc.port } } });
  await gateway.bound("first");
  const alice = await start.client(gateway);
  await smsc.sendReceipt(smsc.received("submit_sm")[0]);
  assert.equal((await alice.receipt(id)).stat, "DELIVRD");
  assert.doesNotMatch((await gateway.command("check")).stdout, /Warning/);
});

test("check warns of a removed provider, whose long message goes again whole", async (t) => {
  const replace = (text, smsc) => text.replace('"main"', '"other"').replace(`:${smsc.port}"`, ':1"');
  const { start, gateway, id, warning } = await underWay(t, replace);
  assert.match(warning, /Warning: The provider "main" is gone.*UNKNOWN.*whole: 1.*renamed_from = "main"/);
  const other = await start.smsc();
  await gateway.start({ providers: { other: { port: other.port } } });
  const alice = await start.client(gateway);
  await alice.send(part(7, 2, 2, "two"));
  const parts = await submits(other, 2);
  assert.deepEqual(parts.map(textOf), ["one", "two"]);
  assert.equal(new Set(parts.map((pdu) => pdu.short_message.udh[0][2])).size, 1);
  assert.equal((await alice.receipt(id)).stat, "UNKNOWN");
});

test("check explains a wrong failover_statuses or renamed_from", async (t) => {
  const { gateway } = await stage(t).simple();
  const written = readFileSync(gateway.file, "utf8");
  for (const [line, expected] of [
    ['failover_statuses = ["NO_CREDIT"]', /expected a status such as "ESME_RSUBMITFAIL"/],
    ['failover_statuses = ["ESME_ROK"]', /refuses nothing/],
    ['renamed_from = "main"', /this provider's own name/],
  ]) {
    writeFileSync(gateway.file, written + line);
    assert.match((await gateway.command("check")).stderr, expected);
  }
});
