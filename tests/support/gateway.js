// smpp-gateway in a folder of its own, and clients for it made with the npm package `smpp`.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import smpp from "smpp";
import { gatewayPath } from "./paths.js";
import { freePort, startListener, until } from "./process.js";
import { startSmsc } from "./smsc.js";

export const PASSWORD = "s3cret";
export const PHONE = "447700900123";

function toml(value) {
  if (Array.isArray(value)) return `[${value.map(toml).join(", ")}]`;
  return typeof value === "object" ? `{ ${tomlLines(value).join(", ")} }` : JSON.stringify(value);
}
const tomlLines = (table) => Object.entries(table).map(([key, value]) => `${key} = ${toml(value)}`);

/** Runs the binary to its end, and gives `{ code, stdout, stderr }`. */
export const runGateway = (args, options) =>
  new Promise((resolve) => {
    execFile(gatewayPath, args, options, (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }));
  });

/**
 * Starts a gateway. `clients` and `providers` map names to their keys in the configuration, and all else goes
 * to its top level. A provider's `port` stands for its address. Unless told otherwise, the clients are alice and
 * bob, and a provider takes every destination.
 */
export async function startGateway(settings, { under = [], parent = tmpdir() } = {}) {
  const folder = mkdtempSync(path.join(parent, "gateway-"));
  const file = path.join(folder, "gateway.toml");
  const port = await freePort();
  let running;
  let earlierOutput = "";

  function write({ clients = { alice: {}, bob: {} }, providers, ...top }) {
    const client = ([name, keys]) => ["[[client]]", ...tomlLines({ system_id: name, password: PASSWORD, ...keys })];
    const provider = ([name, { port, ...keys }]) => {
      const usual = { address: `127.0.0.1:${port}`, routes: [{ prefix: "", cost: 1 }] };
      return ["[[provider]]", ...tomlLines({ name, system_id: "account", password: PASSWORD, ...usual, ...keys })];
    };
    const head = tomlLines({ listen: `127.0.0.1:${port}`, database: "gateway.db", ...top });
    const tables = [...Object.entries(clients).flatMap(client), ...Object.entries(providers).flatMap(provider)];
    writeFileSync(file, [...head, ...tables, ""].join("\n"));
  }

  const gateway = {
    port,
    folder,
    file,
    pid: () => running.pid,
    output: () => earlierOutput + running.output(),
    command: (...args) => runGateway(["--config", file, ...args]),
    status: async () => JSON.parse((await gateway.command("status", "--json")).stdout),
    trace: async (id) => (await gateway.command("trace", id)).stdout,
    /** Waits until `status` satisfies `condition`. */
    reaches: (condition, what) => until(async () => condition(await gateway.status()), what),
    bound: (name, is = true) =>
      gateway.reaches((status) => status.providers.find((it) => it.name === name).binds.length > 0 === is, name),

    /** Starts it again on the same database, with these changes to its first settings. */
    async start(changes, { under = [] } = {}) {
      write({ ...settings, ...changes });
      earlierOutput += running?.output() ?? "";
      const [program, ...args] = [...under, gatewayPath, "--config", file];
      running = await startListener(program, args, { port });
      await until(() => running.output().includes('"listening"'), "the gateway's own listener");
    },
    halt: (signal) => running.stop(signal),
    async stop() {
      await running.stop("SIGKILL");
      rmSync(folder, { recursive: true });
    },
  };
  await gateway.start({}, { under });
  return gateway;
}

/** Connects without binding. `request` resolves with the response, or with null if the connection ends first. */
export async function connect(port, options) {
  const session = smpp.connect({ host: "127.0.0.1", port, noDelay: true, ...options });
  const waiting = new Set();
  const client = {
    session,
    closed: false,
    /** Every deliver_sm so far. */
    deliveries: [],
    /** The status that a deliver_sm is answered with; null for no answer. */
    answer: () => 0,
    request: (command, fields = {}) =>
      new Promise((resolve) => {
        const settle = (response) => waiting.delete(settle) && resolve(response);
        waiting.add(settle);
        if (client.closed || !session[command](fields, settle)) settle(null);
      }),
    submit: (fields) =>
      client.request("submit_sm", {
        source_addr: "Demo",
        destination_addr: PHONE,
        registered_delivery: 1,
        data_coding: 0,
        short_message: "Hello",
        ...fields,
      }),
    /** Submits, and gives the id. */
    async send(fields) {
      const response = await client.submit(fields);
      assert.equal(response.command_status, 0, response.additional_status_info_text);
      return response.message_id;
    },
    receipts: () => client.deliveries.filter((pdu) => pdu.esm_class & 0x24).map(readReceipt),
    receipt: (id, stat) =>
      until(() => client.receipts().find((it) => it.id === id && (!stat || it.stat === stat)), `a receipt for ${id}`),
    stop: () => session.destroy(),
  };
  session.on("error", () => session.destroy());
  session.on("close", () => {
    client.closed = true;
    waiting.forEach((settle) => settle(null));
  });
  session.on("deliver_sm", (pdu) => {
    client.deliveries.push(pdu);
    const status = client.answer(pdu);
    if (status !== null) session.send(pdu.response({ command_status: status }));
  });
  session.on("enquire_link", (pdu) => session.send(pdu.response()));
  session.on("unbind", (pdu) => {
    client.wasUnbound = true;
    session.send(pdu.response());
  });
  await once(session, options?.tls ? "secureConnect" : "connect");
  return client;
}

export async function bindClient(port, name = "alice", { kind = "transceiver", version = 0x50, answer, ...options } = {}) {
  const client = await connect(port, options);
  if (answer) client.answer = answer;
  client.bindResponse = await client.request(`bind_${kind}`, { system_id: name, password: PASSWORD, interface_version: version });
  assert.equal(client.bindResponse?.command_status, 0, `the bind of ${name}`);
  return client;
}

export const textOf = (pdu) => String((pdu.message_payload ?? pdu.short_message).message);

export function readReceipt(pdu) {
  const value = (key) => textOf(pdu).match(new RegExp(`\\b${key}:(\\S*)`))?.[1];
  return { id: value("id") ?? pdu.receipted_message_id, stat: value("stat"), err: value("err"), pdu };
}

/** The fields of one part of a long message, with an 8-bit reference. */
export const part = (reference, total, index, text) => ({
  esm_class: 0x40,
  short_message: Buffer.concat([Buffer.from([5, 0, 3, reference, total, index]), Buffer.from(text)]),
});

/** Starts things for one node:test test, and stops them when it ends. */
export function stage(test) {
  const started = [];
  test.after(async () => {
    for (const thing of started.reverse()) await thing.stop();
  });
  const keep = async (starting) => started[started.push(await starting) - 1];
  const start = {
    keep,
    smsc: (options) => keep(startSmsc(options)),
    gateway: (settings, options) => keep(startGateway(settings, options)),
    client: (gateway, name, options) => keep(bindClient(gateway.port, name, options)),
    /** A gateway with one bound provider, "main", and alice bound to it. */
    async simple({ smsc: options, provider, ...settings } = {}) {
      const smsc = await start.smsc(options);
      const gateway = await start.gateway({ providers: { main: { port: smsc.port, ...provider } }, ...settings });
      await gateway.bound("main");
      return { smsc, gateway, alice: await start.client(gateway) };
    },
  };
  return start;
}

/** Waits until the SMSC has had `count` submit_sm, and gives them all. */
export const submits = (smsc, count) =>
  until(() => smsc.received("submit_sm").length >= count && smsc.received("submit_sm"), `${count} submit_sm`);
