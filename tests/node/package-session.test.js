// The package's session in Node, against an SMSC made with the package `smpp`.
import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import { Duplex } from "node:stream";
import { test } from "node:test";
import tls from "node:tls";
import smpp from "smpp";
import { makeAuthority } from "../support/authority.js";
import { workbench } from "../support/package.js";
import { freePort, until } from "../support/process.js";
import { startSmsc } from "../support/smsc.js";

const { Session, SessionError, decode } = workbench;
const account = { system_id: "demo", password: "secret" };
const hello = { from: "Shop", to: "+44 7700 900123", text: "Hello" };
const long = { ...hello, text: "驗".repeat(100) };
const dial = (port) => net.connect(port, "127.0.0.1");
const refuse = (command_status) => (pdu, session) => session.send(pdu.response({ command_status }));
const incoming = (short_message, fields) => ({ source_addr: "447700900123", short_message, ...fields });

/** An SMSC, and a session that is ready to bind to it. */
async function setUp(t, { options, transport = (port) => () => dial(port), ...behaviour } = {}) {
  const smsc = await startSmsc({ password: account.password, ...behaviour });
  const session = new Session(transport(smsc.port), { ...account, ...options });
  t.after(async () => {
    await session.close();
    await smsc.stop();
  });
  return { smsc, session };
}

async function bound(t, settings) {
  const both = await setUp(t, settings);
  await both.session.bind();
  return both;
}

for (const [name, transport] of Object.entries({
  "a function": (port) => () => dial(port),
  "an async function": (port) => async () => dial(port),
  "a Node socket": dial,
  "web streams": (port) => Duplex.toWeb(dial(port)),
})) {
  test(`a long message is sent and delivered over ${name}`, async (t) => {
    const { smsc, session } = await bound(t, { transport });
    const sent = await session.send(long);
    const submits = smsc.received("submit_sm");
    assert.deepEqual(submits.map((pdu) => pdu.short_message.message), ["驗".repeat(67), "驗".repeat(33)]);
    assert.deepEqual(sent.ids, submits.map((pdu) => pdu.id));
    assert.equal((await session.outcome(sent)).status, "delivered");

    await session.close();
    assert.deepEqual(smsc.received("deliver_sm_resp").map((pdu) => pdu.command_status), [0, 0]);
    assert.equal(smsc.received("unbind").length, 1);
    await until(() => smsc.sessions.size === 0, "the socket to close");
    await assert.rejects(session.send(hello), /The session is closed/);
  });
}

test("it sends over TLS, and not to a server that it cannot verify", async (t) => {
  const authority = makeAuthority();
  t.after(authority.stop);
  const { cert, key } = authority.issue();
  const secure = (ca) => (port) => () => tls.connect(port, "127.0.0.1", { ca });
  const { smsc, session } = await bound(t, { tls: { cert, key }, transport: secure(authority.ca.cert) });
  assert.equal((await session.send(hello)).ids.length, 1);
  await assert.rejects(new Session(secure()(smsc.port), account).bind(), /certificate.*Check the socket's ca/);
  assert.equal(smsc.received("bind_transceiver").length, 1);
});

test("a refused bind and a closed port each say why", async (t) => {
  const { session } = await setUp(t, { options: { password: "wrong" } });
  await assert.rejects(session.bind(), { name: "SessionError", command_status: 14, message: /ESME_RINVPASWD: the password/ });
  assert.equal((await session.closed).state, "closed");

  const port = await freePort();
  for (const transport of [() => dial(port), async () => dial(port), () => Duplex.toWeb(dial(port))]) {
    await assert.rejects(new Session(transport, account).bind(), /ECONNREFUSED.*Check the address/);
  }
});

test("an error of a socket that has worked is not blamed on the address or on TLS", async (t) => {
  for (const wrap of [(socket) => socket, Duplex.toWeb]) {
    let socket;
    const { session } = await bound(t, { transport: (port) => wrap((socket = dial(port))) });
    socket.destroy(new Error("read ECONNRESET"));
    const { problem } = await session.closed;
    assert.match(problem, /The connection broke: read ECONNRESET/);
    assert.doesNotMatch(problem, /TLS|address/);
  }
});

test("a refused part is named, and a resend takes only that part", async (t) => {
  const { smsc, session } = await bound(t, { receipts: false });
  smsc.on.submit_sm = (pdu, link) =>
    smsc.received("submit_sm").length === 2 ? refuse(smpp.ESME_RSYSERR)(pdu, link) : smsc.accept(pdu, link);
  const error = await session.send(long).catch((error) => error);
  assert.ok(error instanceof SessionError);
  assert.match(error.message, /Part 2 of 2.*ESME_RSYSERR/);
  assert.deepEqual([error.command_status, error.sms.status, error.sms.ids.length], [8, "partly_failed", 1]);
  assert.equal((await session.resend(error.sms)).ids.length, 2);
  const [, second, third, fourth] = smsc.received("submit_sm");
  assert.deepEqual([third.short_message, fourth], [second.short_message, undefined]);
});

test("throttling is waited out, a bounded number of times", async (t) => {
  const options = { throttle_wait_ms: 5, throttle_retries: 2 };
  const { smsc, session } = await bound(t, { options, on: { submit_sm: refuse(smpp.ESME_RTHROTTLED) } });
  await assert.rejects(session.send(hello), /ESME_RTHROTTLED/);
  assert.equal(smsc.received("submit_sm").length, 3);
  session.on("update", (sms) => sms.status === "throttled" && delete smsc.on.submit_sm);
  assert.equal((await session.send(hello)).ids.length, 1);
});

test("a drop leaves a submit unknown and unrepeated, and the session binds again", async (t) => {
  const { smsc, session } = await bound(t, { on: { submit_sm: (pdu, link) => link.destroy() } });
  await assert.rejects(session.send(hello), (error) => error.sms.status === "outcome_unknown");
  assert.equal(session.status.state, "reconnecting");
  delete smsc.on.submit_sm;
  await session.send({ ...hello, text: "Two" });
  assert.deepEqual(smsc.received("submit_sm").map((pdu) => pdu.short_message.message), ["Hello", "Two"]);
});

test("a drop ends a session on a single socket, and every wait with it", async (t) => {
  const { smsc, session } = await bound(t, { receipts: false, transport: dial });
  const outcome = session.outcome(await session.send(hello));
  smsc.drop();
  await assert.rejects(outcome, /connection (dropped|failed)/);
  assert.match((await session.closed).problem, /connection (dropped|failed)/);
});

test("a response that never comes is an unknown outcome", async (t) => {
  const { session } = await bound(t, { options: { response_ms: 50 }, on: { submit_sm() {} } });
  await assert.rejects(session.send(hello), /No response came within 50 ms/);
});

test("a wait for the outcome can be aborted", async (t) => {
  const { session } = await bound(t, { receipts: false });
  const sent = await session.send(hello);
  await assert.rejects(session.outcome(sent, { signal: AbortSignal.timeout(1) }), { name: "TimeoutError" });
});

test("a receipt that is acknowledged before the response comes still finds its message, in another base", async (t) => {
  async function submit_sm(pdu, link, smsc) {
    await smsc.sendReceipt(pdu, { id: "0973127407", state: "UNDELIV", err: "001" });
    smsc.accept(pdu, link, "3a00beef");
  }
  const { session } = await bound(t, { on: { submit_sm } });
  const { status, parts } = await session.outcome(await session.send(hello));
  assert.deepEqual([status, parts[0].err, session.status.receipt_ids], ["undeliverable", "001", "hex to decimal"]);
});

test("a delivery is acknowledged only once its listener has taken it", async (t) => {
  const { smsc, session } = await bound(t, { receipts: false });
  const notices = [];
  session.on("notice", (text) => notices.push(text));
  const statuses = async () => [
    (await smsc.deliver(incoming("STOP"))).command_status,
    (await smsc.sendReceipt({ source_addr: "Other", destination_addr: "447700900999" }, { id: "foreign" })).command_status,
  ];
  assert.deepEqual(await statuses(), [smpp.ESME_RX_T_APPN, smpp.ESME_RX_T_APPN]);

  const stored = [];
  let diskIsFull = true;
  async function store(what) {
    await new Promise(setImmediate);
    if (diskIsFull) throw new Error("The disk is full.");
    stored.push(what);
  }
  session.on("message", (sms) => store(sms.text)).on("receipt", (receipt, sms) => store([receipt.id, receipt.state, sms]));
  assert.deepEqual(await statuses(), [smpp.ESME_RX_T_APPN, smpp.ESME_RX_T_APPN]);
  assert.match(notices.at(-1), /The disk is full/);
  diskIsFull = false;
  assert.deepEqual(await statuses(), [0, 0]);
  assert.deepEqual(stored, ["STOP", ["foreign", "DELIVERED", null]]);
});

test("a long incoming message is one event, and a listener can reply", async (t) => {
  const { smsc, session } = await bound(t);
  session.on("message", (sms) => session.send({ from: "Shop", to: sms.from, text: `You said: ${sms.text}` }));
  const part = (index, text) => incoming(Buffer.from([5, 0, 3, 7, 2, index, ...Buffer.from(text)]), { esm_class: 0x40 });
  await Promise.all([smsc.deliver(part(2, "world")), smsc.deliver(part(1, "Hello, "))]);
  assert.deepEqual(smsc.received("submit_sm").map((pdu) => pdu.short_message.message), ["You said: Hello, world"]);
});

test("a pair sends on one connection and hears on the other, and a transmitter asks for no receipt", async (t) => {
  const { smsc, session } = await bound(t, { options: { bind: "pair" } });
  assert.equal((await session.outcome(await session.send(hello))).status, "delivered");
  assert.deepEqual([...smsc.sessions].map((link) => link.bound).sort(), ["bind_receiver", "bind_transmitter"]);

  const alone = await bound(t, { options: { bind: "transmitter" } });
  await alone.session.send(hello);
  await alone.session.send({ ...hello, registered_delivery: 1 });
  assert.deepEqual(alone.smsc.received("submit_sm").map((pdu) => pdu.registered_delivery), [0, 1]);
});

test("query, replace and cancel resolve or say why not", async (t) => {
  const query_sm = (pdu, link) => link.send(pdu.response({ message_id: pdu.message_id, message_state: 1 }));
  const { smsc, session } = await bound(t, { receipts: false, on: { query_sm, cancel_sm: refuse(smpp.ESME_RCANCELFAIL) } });
  const sent = await session.send(hello);
  assert.equal((await session.query(sent)).status, "enroute");
  assert.equal((await session.replace(sent, "Goodbye")).text, "Goodbye");
  const [replace] = smsc.received("replace_sm");
  assert.deepEqual([replace.message_id, `${replace.short_message}`], [sent.ids[0], "Goodbye"]);
  await assert.rejects(session.cancel(sent), /ESME_RCANCELFAIL/);
  delete smsc.on.cancel_sm;
  assert.equal((await session.cancel(sent)).status, "cancelled");
  await assert.rejects(session.cancel(sent), /nothing to cancel/);
  await assert.rejects((await bound(t)).session.query(sent), /does not hold/);
});

test("a cancel that objects still sends what it can at once", async (t) => {
  const submit_sm = (pdu, link, smsc) => smsc.received("submit_sm").length === 1 && smsc.accept(pdu, link);
  const { smsc, session } = await bound(t, { receipts: false, on: { submit_sm } });
  const halfTaken = new Promise((resolve) => session.on("update", (sms) => sms.ids.length === 1 && resolve(sms)));
  const sending = session.send(long);
  const sms = await halfTaken;
  const sent = [];
  session.on("traffic", (pdu, direction) => direction === "sent" && sent.push(decode(pdu).pdus[0].command));
  await assert.rejects(session.cancel(sms), /Cancel again/);
  assert.deepEqual(sent, ["cancel_sm"]);
  await until(() => smsc.received("cancel_sm").length === 1, "the cancel_sm");
  smsc.drop();
  await assert.rejects(sending);
});

test("default_alphabet holds for messages, replacements and replies", async (t) => {
  const { smsc, session } = await bound(t, { receipts: false, options: { default_alphabet: "latin1" } });
  const [written, heard] = [[], []];
  session.on("traffic", (pdu, direction) => direction === "sent" && written.push(...decode(pdu).pdus[0].fields));
  session.on("message", (sms) => heard.push(sms.text));
  await session.replace(await session.send({ ...hello, text: "@" }), "é");
  await smsc.deliver(incoming(Buffer.from("$_"), { data_coding: 0 }));
  assert.deepEqual(written.filter(({ name }) => name === "short_message").map(({ value }) => value), ["40", "e9"]);
  assert.deepEqual(heard, ["$_"]);
});

test("a profile without receipts binds as a transmitter and polls", async (t) => {
  const query_sm = (pdu, link) => link.send(pdu.response({ message_id: pdu.message_id, message_state: 2 }));
  const { smsc, session } = await bound(t, { options: { profile: "every8d", poll_ms: 20 }, on: { query_sm } });
  const sent = await session.send({ ...hello, from: "" });
  assert.equal((await session.outcome(sent)).status, "delivered");
  assert.equal(smsc.received("bind_transmitter").length, 1);
});

for (const password of ["open", "wrong"]) {
  test(`an outbind with the password "${password}"`, async (t) => {
    const smsc = await startSmsc();
    const listener = net.createServer().listen(0, "127.0.0.1");
    t.after(() => Promise.all([smsc.stop(), listener.close()]));
    await once(listener, "listening");
    const caller = smpp.connect({ host: "127.0.0.1", port: listener.address().port }, () => {
      caller.outbind({ system_id: "smsc", password });
    });
    smsc.serve(caller);
    const [socket] = await once(listener, "connection");
    const session = new Session(socket, { ...account, bind: "outbind", outbind_system_id: "smsc", outbind_password: "open" });
    if (password === "open") await (await session.bind()).close();
    else await assert.rejects(session.bind(), /wrong system ID or password/);
    assert.equal(smsc.received("bind_receiver").length, password === "open" ? 1 : 0);
  });
}

test("many messages at once keep to the window, and each gets its own id and receipt", async (t) => {
  const waiting = [];
  let most = 0;
  function submit_sm(pdu, link, smsc) {
    most = Math.max(most, waiting.push(pdu));
    if (waiting.length === 20) setImmediate(() => waiting.splice(0).reverse().forEach((it) => smsc.defaults.submit_sm(it, link)));
  }
  const { smsc, session } = await bound(t, { options: { window: 20 }, on: { submit_sm } });
  const send = async (_, n) => session.outcome(await session.send({ ...hello, text: `${n}` }));
  const results = await Promise.all(Array.from({ length: 200 }, send));
  const expected = smsc.received("submit_sm").map((pdu) => [pdu.short_message.message, [pdu.id], "delivered"]);
  assert.deepEqual([results.map((sms) => [sms.text, sms.ids, sms.status]), most], [expected, 20]);
});

test("traffic holds every PDU", async (t) => {
  const { session } = await setUp(t);
  const seen = [];
  session.on("traffic", (pdu, direction) => seen.push(`${direction} ${decode(pdu).pdus[0].command}`));
  await (await session.bind()).close();
  assert.deepEqual(seen, ["sent bind_transceiver", "received bind_transceiver_resp", "sent unbind", "received unbind_resp"]);
});

test("a bad argument throws an error that names it", async (t) => {
  const open = () => assert.fail("nothing may be dialled");
  for (const [transport, options, message] of [
    [undefined, account, /^transport must be/],
    ["127.0.0.1:2775", account, /^transport must start with ws:/],
    [{ readable: new ReadableStream() }, account, /^transport must be/],
    [open, undefined, /^options must be an object/],
    [open, { password: "x" }, /^options\.system_id must be a string/],
    [open, { ...account, password: 12345678 }, /^options\.password must be a string[^0-9]*$/],
    [open, { ...account, system_type: "a\0b" }, /^options\.system_type/],
    [open, { ...account, window: 0 }, /^options\.window must be an integer from 1/],
    [open, { ...account, bind: "both" }, /^options\.bind must be one of/],
    [open, { ...account, bind: "outbind" }, /^options\.outbind_system_id/],
    [open, { ...account, profile: "nobody" }, /^options\.profile/],
    [open, { ...account, token: 1 }, /^options\.token/],
    [open, { ...account, reconnect: "yes" }, /^options\.reconnect/],
    [open, { ...account, windw: 1 }, /^options\.windw is no option/],
    [new TransformStream(), { ...account, token: "example" }, /^options\.token needs a URL/],
    [new TransformStream(), { ...account, bind: "pair" }, /^options\.bind "pair" needs/],
  ]) {
    assert.throws(() => new Session(transport, options), { name: "TypeError", message });
  }
  await assert.rejects(new Session(open, account).send(hello), /Call bind\(\) first/);
  await assert.rejects(new Session(() => 5, account).bind(), /transport's result must be/);

  const { smsc, session } = await bound(t);
  assert.throws(() => session.on("recept", () => {}), /name must be one of/);
  assert.throws(() => session.on("receipt"), /listener must be a function/);
  await assert.rejects(session.send("Hello"), /message must be an object/);
  await assert.rejects(session.send({ ...hello, to: 447700900123 }), /message\.to must be a string/);
  await assert.rejects(session.send({ ...hello, sequence_number: 1 }), /message\.sequence_number/);
  await assert.rejects(session.send({ ...long, encoding: "gsm7" }), (error) => error.findings.length > 0);
  await assert.rejects(session.outcome("id1x"), /sms must be/);
  assert.equal(smsc.received("submit_sm").length, 0);
  const sent = await session.send(hello);
  await assert.rejects(session.outcome(sent, { timeout: 5000 }), /^TypeError: options\.timeout is no option/);
  await assert.rejects(session.replace(sent, "a\ud83d"), /^TypeError: text has half of a surrogate pair/);
});
