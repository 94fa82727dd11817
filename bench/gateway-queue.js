// The gateway's memory and rates with 100,000 messages queued, and with a million.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import path from "node:path";
import { bindClient, startGateway } from "../tests/support/gateway.js";
import { diskFolder, load, median } from "../tests/support/gateway-load.js";
import { freePort } from "../tests/support/process.js";
import { residentBytes } from "../tests/support/relay.js";
import { startSmsc } from "../tests/support/smsc.js";

const SMALL = process.env.BENCH_QUICK ? 2000 : 100_000;
const SAMPLE = SMALL / 10;
const SAMPLES = 3;
const MEGABYTE = 1024 * 1024;

const port = await freePort();
const gateway = await startGateway({ providers: { main: { port, window: 100 } } }, { parent: diskFolder() });
const queued = async () => (await gateway.status()).clients[0].queued;

async function acceptRate(client) {
  const before = performance.now();
  await load(client, SAMPLE);
  return SAMPLE / ((performance.now() - before) / 1000);
}

/** Brings the provider up until it has taken some of the queue. */
async function forwardRate() {
  const times = [];
  const { promise, resolve } = deferred();
  let count = 0;
  function submit_sm(pdu, session, smsc) {
    if (count % SAMPLE === 0 && times.push(performance.now()) > SAMPLES) resolve();
    smsc.accept(pdu, session, crypto.randomUUID());
    count++;
  }
  const smsc = await startSmsc({ port, on: { submit_sm } });
  await promise;
  await smsc.stop();
  await gateway.bound("main", false);
  return median(times.slice(1, SAMPLES + 1).map((time, index) => SAMPLE / ((time - times[index]) / 1000)));
}

function deferred() {
  const parts = {};
  parts.promise = new Promise((resolve) => (parts.resolve = resolve));
  return parts;
}

async function measureAt(client, size) {
  await load(client, size - (await queued()));
  assert.equal(await queued(), size);
  const megabytesOnDisk = statSync(path.join(gateway.folder, "gateway.db")).size / MEGABYTE;
  const rates = [];
  while (rates.length < SAMPLES) rates.push(await acceptRate(client));
  const forward = await forwardRate();
  return { accept: median(rates), forward, memory: residentBytes(gateway.pid()) / MEGABYTE, megabytesOnDisk };
}

try {
  const client = await bindClient(gateway.port);
  const [small, large] = [await measureAt(client, SMALL), await measureAt(client, 10 * SMALL)];
  client.stop();
  const [few, many] = [SMALL, 10 * SMALL].map((count) => count.toLocaleString("en"));
  for (const [work, key, unit, budget, isMet] of [
    ["accepts", "accept", "/s", "0.8 or more", (ratio) => ratio >= 0.8],
    ["forwards", "forward", "/s", "0.8 or more", (ratio) => ratio >= 0.8],
    [`is resident (${Math.round(large.megabytesOnDisk)} MB on disk)`, "memory", " MB", "1.2 or less", (ratio) => ratio <= 1.2],
  ]) {
    const ratio = large[key] / small[key];
    const figures = [`${Math.round(large[key])}${unit}`, `with ${few}: ${Math.round(small[key])}${unit}`, ratio.toFixed(2)];
    console.log([`Gateway with ${many} queued ${work}`, ...figures, budget, isMet(ratio) ? "met" : "MISSED"].join(" | "));
  }
} finally {
  await gateway.stop();
}
