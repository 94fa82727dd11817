// Messages accepted, forwarded and receipted through the gateway, beside the same client and SMSC with nothing
// between them. Both are the npm package `smpp`, each in its own process, and the window is 100.
import assert from "node:assert/strict";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import smpp from "smpp";
import { bindClient, readReceipt, startGateway } from "../tests/support/gateway.js";
import { diskFolder, load, median } from "../tests/support/gateway-load.js";
import { freePort, startListener } from "../tests/support/process.js";

const QUICK = Boolean(process.env.BENCH_QUICK);
const MESSAGES = QUICK ? 2000 : 30_000;
const ROUNDS = QUICK ? 1 : 5;

async function serve(port) {
  let lastId = 0;
  const server = smpp.createServer((session) => {
    session.socket.setNoDelay(true);
    session.on("error", () => session.destroy());
    for (const command of ["bind_transceiver", "enquire_link"]) session.on(command, (pdu) => session.send(pdu.response()));
    session.on("submit_sm", (pdu) => {
      const id = (++lastId).toString(16);
      session.send(pdu.response({ message_id: id }));
      const text = `id:${id} sub:001 dlvrd:001 submit date:2612211031 done date:2612211032 stat:DELIVRD err:000 text:`;
      const addresses = { source_addr: pdu.destination_addr, destination_addr: pdu.source_addr };
      session.deliver_sm({ ...addresses, esm_class: 4, data_coding: 0, short_message: Buffer.from(text) });
    });
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
}

/** Messages a second, from the first submit_sm to the last receipt. */
async function rate(port) {
  const client = await bindClient(port);
  const receipted = new Promise((resolve) => {
    client.answer = () => {
      if (client.deliveries.length === MESSAGES) resolve();
      return 0;
    };
  });
  const ids = [];
  const before = performance.now();
  await Promise.all([load(client, MESSAGES, (id) => ids.push(id)), receipted]);
  const seconds = (performance.now() - before) / 1000;
  assert.deepEqual(client.deliveries.map((pdu) => readReceipt(pdu).id).sort(), ids.sort());
  await client.request("enquire_link");
  client.stop();
  return MESSAGES / seconds;
}

async function compare() {
  const port = await freePort();
  const smsc = await startListener(process.execPath, [fileURLToPath(import.meta.url), `${port}`], { port });
  const gateway = await startGateway({ providers: { main: { port, window: 100 } } }, { parent: diskFolder() });
  try {
    await gateway.bound("main");
    await rate(port);
    const [direct, through] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      direct.push(await rate(port));
      through.push(await rate(gateway.port));
    }
    const [ours, peer] = [median(through), median(direct)];
    const figures = [`${Math.round(ours)}/s`, `direct ${Math.round(peer)}/s`, (ours / peer).toFixed(2), "0.5 or more"];
    console.log(["Gateway: stored, forwarded and receipted", ...figures, ours / peer >= 0.5 ? "met" : "MISSED"].join(" | "));
  } finally {
    await gateway.stop();
    await smsc.stop();
  }
}

await (process.argv[2] ? serve(Number(process.argv[2])) : compare());
