// The practice SMSC's sockets and clock in the bridge, against the npm package `smpp`.
import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import smpp from "smpp";
import { createWebSocketStream } from "ws";
import { dial, runBridge } from "../support/relay.js";

const PRACTICE = ["--practice-listen", "127.0.0.1:0"];
const ACCOUNT = { system_id: "student", password: "any" };
const MESSAGE = { source_addr: "447700900001", destination_addr: "447700900123", short_message: "Hello", registered_delivery: 1 };

const ask = (session, command, fields) => new Promise((resolve) => session[command](fields, resolve));

async function bound(t, bridge, command) {
  const session = smpp.connect({ host: "127.0.0.1", port: bridge.portOf("Practice SMSC") });
  t.after(() => session.destroy());
  await once(session, "connect");
  assert.equal((await ask(session, command, ACCOUNT)).command_status, 0);
  return session;
}

async function assertDelivered(sender, receiver) {
  const receipt = once(receiver, "deliver_sm");
  const { message_id } = await ask(sender, "submit_sm", MESSAGE);
  assert.match((await receipt)[0].short_message.message, new RegExp(`^id:${message_id} .*stat:DELIVRD`));
}

test("practice-tcp is built in, and sends its receipt", async (t) => {
  const bridge = await runBridge(t);
  const session = new smpp.Session({ socket: createWebSocketStream(await bridge.connect("practice-tcp")) });
  session.on("error", () => {});
  assert.equal((await ask(session, "bind_transceiver", ACCOUNT)).command_status, 0);
  await assertDelivered(session, session);
});

test("--practice-listen is one SMSC for all its clients: a receipt finds the receiver", async (t) => {
  const bridge = await runBridge(t, PRACTICE);
  const [transmitter, receiver] = [await bound(t, bridge, "bind_transmitter"), await bound(t, bridge, "bind_receiver")];
  await assertDelivered(transmitter, receiver);
  const closed = once(transmitter, "close");
  assert.equal((await ask(transmitter, "unbind", {})).command, "unbind_resp");
  await closed;
});

test("a client that pipelines gets every answer, and one that speaks nonsense harms nobody else", async (t) => {
  const bridge = await runBridge(t, PRACTICE);
  const stranger = await dial(t, bridge.portOf("Practice SMSC"));
  stranger.write("GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n");
  await stranger.ended;

  const client = await dial(t, bridge.portOf("Practice SMSC"));
  const many = (hex) => Buffer.from(hex.repeat(10_000), "hex");
  client.write(many("00000010000000150000000000000001"));
  assert.ok(many("00000010800000150000000000000001").equals(await client.receive(160_000)));
});
