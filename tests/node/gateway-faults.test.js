import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import test from "node:test";
import smpp from "smpp";
import { connect, PASSWORD, stage, submits, textOf } from "../support/gateway.js";
import { freePort, until } from "../support/process.js";

async function rawSocket(t, port) {
  const socket = net.connect(port, "127.0.0.1").on("error", () => {});
  t.after(() => socket.destroy());
  await once(socket, "connect");
  return socket;
}

const closes = (socket) => until(() => socket.resume().closed, "the gateway to close the connection");
const bytes = (command, fields) => new smpp.PDU(command, { sequence_number: 1, ...fields }).toBuffer();

async function tryBind(start, gateway, system_id, password) {
  const client = await start.keep(connect(gateway.port));
  return (await client.request("bind_transceiver", { system_id, password }))?.command_status;
}

test("with the disk full, submits are refused and what is stored is kept", async (t) => {
  const start = stage(t);
  const port = await freePort();
  const under = ["prlimit", "--fsize=400000:unlimited"];
  const gateway = await start.gateway({ providers: { main: { port } } }, { under });
  const alice = await start.client(gateway);
  const stored = [];
  // The first refusals are those of a full log, whose space can be used again. Then the database fills too.
  await until(async () => {
    const before = stored.length;
    for (;;) {
      const response = await alice.submit({ short_message: "", message_payload: `${stored.length} `.padEnd(9000, "x") });
      if (response.command_status !== 0) {
        assert.equal(response.command_status, smpp.ESME_RMSGQFUL);
        return stored.length === before && stored.length > 20;
      }
      stored.push(response.message_id);
    }
  }, "the disk to fill");
  assert.match(gateway.output(), /is the disk full/);
  assert.equal((await alice.request("enquire_link")).command_status, 0);

  await gateway.halt("SIGKILL");
  await gateway.start({}, { under });
  const smsc = await start.smsc({ port });
  const back = await start.client(gateway);
  execFileSync("prlimit", [`--pid=${gateway.pid()}`, "--fsize=unlimited"]);
  for (const id of stored) await back.receipt(id, "DELIVRD");
  assert.deepEqual(smsc.received("submit_sm").map((pdu) => parseInt(textOf(pdu))), [...stored.keys()]);
  await until(async () => (await back.submit()).command_status === 0, "submits to be taken again");
});

test("a receipt that cannot be stored is not acknowledged", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { receipts: false } });
  const id = await alice.send();
  const [submit] = await submits(smsc, 1);
  await gateway.reaches((status) => status.clients[0].queued === 0, "the response");
  const limit = (size) => execFileSync("prlimit", [`--pid=${gateway.pid()}`, `--fsize=${size}:unlimited`]);
  limit(0);
  assert.equal((await smsc.sendReceipt(submit)).command_status, smpp.ESME_RX_T_APPN);
  await gateway.reaches((status) => status.write_failed, "status to show the failure");
  assert.match((await gateway.command("status")).stdout, /A WRITE TO THE DATABASE HAS FAILED/);
  limit("unlimited");
  assert.equal((await smsc.sendReceipt(submit)).command_status, 0);
  await alice.receipt(id, "DELIVRD");
  await until(async () => (await alice.submit()).command_status === 0, "submits to be taken again");
  await gateway.reaches((status) => !status.write_failed, "status to be well again");
});

test("garbage, a stalled reader and a flood harm no other client", async (t) => {
  const start = stage(t);
  const { smsc, gateway, alice } = await start.simple({ clients: { alice: {}, bob: { max_queued: 500 } } });
  for (const garbage of ["GET / HTTP/1.1\r\n\r\n", Buffer.alloc(16, 0xff), Buffer.alloc(64)]) {
    const socket = await rawSocket(t, gateway.port);
    socket.write(garbage);
    await closes(socket);
  }
  const unbound = await start.keep(connect(gateway.port));
  assert.equal((await unbound.submit()).command_status, smpp.ESME_RINVBNDSTS);

  // It binds, writes some megabytes, and never reads.
  const flooder = await rawSocket(t, gateway.port);
  flooder.pause();
  flooder.write(bytes("bind_transceiver", { system_id: "bob", password: PASSWORD }));
  const submit = bytes("submit_sm", { destination_addr: "447700900124", registered_delivery: 1, short_message: "flood" });
  flooder.write(Buffer.concat(Array(100_000).fill(submit)));
  await submits(smsc, 400);
  for (let count = 0; count < 10; count++) await alice.receipt(await alice.send(), "DELIVRD");
  assert.equal(alice.deliveries.length, 10);
  const { queued, undelivered } = (await gateway.status()).clients[1];
  assert.ok(queued + undelivered <= 1000, `${queued} queued, ${undelivered} undelivered`);
});

test("a damaged or unsupported request is refused and never reaches the provider", async (t) => {
  const { smsc, alice } = await stage(t).simple();
  const overrun = Buffer.concat([bytes("submit_sm", { destination_addr: "44" }), Buffer.from([4, 0x24, 0, 9, 1])]);
  overrun.writeUInt32BE(overrun.length);
  alice.session.socket.write(overrun);
  assert.equal((await once(alice.session, "submit_sm_resp"))[0].command_status, smpp.ESME_RINVTLVSTREAM);
  assert.equal((await alice.submit({ destination_addr: "" })).command_status, smpp.ESME_RINVDSTADR);
  assert.equal((await alice.submit({ source_addr: "x".repeat(21) })).command_status, smpp.ESME_RINVSRCADR);
  assert.equal((await alice.request("replace_sm", { message_id: "1" })).command_status, smpp.ESME_RINVCMDID);
  await alice.receipt(await alice.send());
  assert.equal(smsc.received("submit_sm").length, 1);
});

test("failed binds lock out one account at one address, for a time", async (t) => {
  const start = stage(t);
  const { gateway } = await start.simple({ limits: { failed_binds: 2, lockout: "5s" } });
  assert.equal(await tryBind(start, gateway, "nobody", PASSWORD), smpp.ESME_RINVSYSID);
  assert.equal(await tryBind(start, gateway, "bob", "guess 1"), smpp.ESME_RINVPASWD);
  assert.equal(await tryBind(start, gateway, "bob", "guess 2"), smpp.ESME_RINVPASWD);
  assert.equal(await tryBind(start, gateway, "bob", PASSWORD), smpp.ESME_RBINDFAIL);
  assert.equal(await tryBind(start, gateway, "alice", PASSWORD), 0);
  await until(async () => (await tryBind(start, gateway, "bob", PASSWORD)) === 0, "the lockout to end");
});

test("a connection that does not bind is closed", async (t) => {
  const { gateway } = await stage(t).simple({ limits: { unbound_time: "2s" } });
  await closes(await rawSocket(t, gateway.port));
});

test("connections and binds are limited, and idle sockets give way", async (t) => {
  const start = stage(t);
  const limits = { connections: 3, unbound_time: "1h" };
  const { gateway, alice } = await start.simple({ limits, clients: { alice: { max_binds: 1 }, bob: {} } });
  assert.equal(await tryBind(start, gateway, "alice", PASSWORD), smpp.ESME_RALYBND);
  const idle = [await rawSocket(t, gateway.port), await rawSocket(t, gateway.port)];
  await start.client(gateway, "bob");
  await start.client(gateway, "bob");
  await Promise.all(idle.map(closes));
  assert.equal(await tryBind(start, gateway, "bob", PASSWORD), undefined);
  await alice.receipt(await alice.send());
});

test("a full queue refuses its own client only, also after a restart", async (t) => {
  const start = stage(t);
  const port = await freePort();
  const gateway = await start.gateway({ providers: { main: { port } }, clients: { alice: { max_queued: 2 }, bob: {} } });
  await (await start.client(gateway)).send();
  await gateway.halt();
  await gateway.start();
  const alice = await start.client(gateway);
  await alice.send();
  assert.equal((await alice.submit()).command_status, smpp.ESME_RMSGQFUL);
  await (await start.client(gateway, "bob")).send();
  await start.smsc({ port });
  await until(async () => (await alice.submit()).command_status === 0, "room in the queue");
});

test("finished messages are pruned, and waiting ones are not", async (t) => {
  const start = stage(t);
  const up = { port: (await start.smsc()).port, routes: [{ prefix: "44", cost: 1 }] };
  const gateway = await start.gateway({ keep: "300ms", providers: { up, down: { port: await freePort(), routes: [{ prefix: "1", cost: 1 }] } } });
  const alice = await start.client(gateway);
  const [waiting, finished] = [await alice.send({ destination_addr: "12025550100" }), await alice.send()];
  await until(async () => /pruned/.test((await gateway.command("trace", finished)).stderr), "the pruning");
  assert.match(await gateway.trace(waiting), /Now queued for down/);
  assert.ok(Number(await alice.send()) > Number(finished), "an id is not given out again");
});
