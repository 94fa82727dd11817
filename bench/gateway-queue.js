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
const ROUNDS = 7;
const MEGABYTE = 1024 * 1024;

const queued = async ({ gateway }) => (await gateway.status()).clients[0].queued;

async function acceptRate({ client }) {
  const before = performance.now();
  await load(client, SAMPLE);
  return SAMPLE / ((performance.now() - before) / 1000);
}

/** Brings the provider up until it has taken two samples of the queue. The first warms it up. */
async function forwardRate({ gateway, port }) {
  const times = [];
  let [count, finish] = [0];
  const finished = new Promise((resolve) => (finish = resolve));
  function submit_sm(pdu, session, smsc) {
    if (count++ % SAMPLE === 0 && times.push(performance.now()) === 3) finish();
    smsc.accept(pdu, session, crypto.randomUUID());
  }
  const smsc = await startSmsc({ port, on: { submit_sm } });
  await finished;
  await smsc.stop();
  await gateway.bound("main", false);
  return SAMPLE / ((times[2] - times[1]) / 1000);
}

async function fill(side) {
  await load(side.client, side.size - (await queued(side)));
  assert.equal(await queued(side), side.size);
}

const sides = [];
try {
  for (const size of [SMALL, 10 * SMALL]) {
    const port = await freePort();
    const gateway = await startGateway({ providers: { main: { port, window: 100 } } }, { parent: diskFolder() });
    const side = { size, port, gateway, accepts: [], forwards: [] };
    sides.push(side);
    side.client = await bindClient(gateway.port);
    await fill(side);
    side.megabytesOnDisk = statSync(path.join(gateway.folder, "gateway.db")).size / MEGABYTE;
  }
  // The two take turns, so that a busy moment costs them alike.
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const side of sides) {
      side.accepts.push(await acceptRate(side));
      side.forwards.push(await forwardRate(side));
      await fill(side);
    }
  }
  const [small, large] = sides.map(({ gateway, accepts, forwards, megabytesOnDisk }) => ({
    accept: median(accepts),
    forward: median(forwards),
    memory: residentBytes(gateway.pid()) / MEGABYTE,
    megabytesOnDisk,
  }));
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
  sides.forEach(({ client }) => client?.stop());
  await Promise.all(sides.map(({ gateway }) => gateway.stop()));
}
