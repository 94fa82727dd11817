import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";
import { promisify } from "node:util";
import { stage, textOf } from "../support/gateway.js";
import { gatewayPath } from "../support/paths.js";
import { freePort, until } from "../support/process.js";

/** A gateway whose provider is down, so that all stays queued. */
async function queueing(start) {
  const gateway = await start.gateway({ providers: { main: { port: await freePort() } } });
  return { gateway, alice: await start.client(gateway), copy: path.join(gateway.folder, "copy.db") };
}

test("a backup ends under load, and a gateway starts from it with its queue", async (t) => {
  const start = stage(t);
  const { gateway, alice, copy } = await queueing(start);
  const ids = [];
  const load = { count: 0, isOn: true };
  const senders = Array.from({ length: 10 }, async () => {
    while (load.isOn) ids.push(await alice.send({ short_message: `${load.count++}`, registered_delivery: 0 }));
  });
  await until(() => ids.length >= 300, "a queue");
  const acknowledged = ids.length;
  const { code, stderr } = await gateway.command("backup", copy);
  load.isOn = false;
  await Promise.all(senders);
  const lastId = await alice.send();
  assert.equal(code, 0, stderr);
  assert.ok(ids.length > acknowledged + 10, "the gateway took messages meanwhile");
  assert.equal(statSync(copy).mode & 0o777, 0o600);
  assert.deepEqual(readdirSync(gateway.folder).filter((name) => !name.startsWith("gateway.")), ["copy.db"]);

  await gateway.halt("SIGKILL");
  await gateway.start({ database: "copy.db" });
  const [{ queued }] = (await gateway.status()).queues;
  assert.ok(queued >= acknowledged, `${queued} of ${acknowledged}`);
  await gateway.halt();
  const smsc = await start.smsc();
  await gateway.start({ database: "copy.db", providers: { main: { port: smsc.port } } });
  await until(() => smsc.received("submit_sm").length === queued, "the queue");
  // One moment's state: the first messages, with no gap.
  assert.deepEqual(smsc.received("submit_sm").map(textOf), Array.from({ length: queued }, (_, index) => `${index}`));
  assert.ok(Number(await (await start.client(gateway)).send()) > Number(lastId), "no id is given twice");
});

test("a backup that fails leaves no file", async (t) => {
  const { gateway, alice, copy } = await queueing(stage(t));
  await alice.send();
  const before = readdirSync(gateway.folder);
  // A limit on file size stands for a full disk.
  const limited = ["-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "-", gatewayPath, "--config", gateway.file, "backup", copy];
  await assert.rejects(promisify(execFile)("bash", limited), /cannot back up .*(I\/O error|full)/);
  assert.deepEqual(readdirSync(gateway.folder), before);
});

test("a backup overwrites nothing, and needs no running gateway", async (t) => {
  const { gateway, alice, copy } = await queueing(stage(t));
  await alice.send();
  await gateway.halt("SIGKILL");
  const inFolder = (name) => path.join(gateway.folder, name);
  writeFileSync(inFolder("old.db-wal"), "left by another database");
  const settings = readFileSync(gateway.file, "utf8");
  for (const [name, cause] of [
    ["gateway.db", /exists already/],
    ["gateway.toml", /exists already/],
    ["old.db", /old.db-wal exists already/],
    ...["journal", "wal", "shm", "lock", "alarm"].map((suffix) => [`gateway.db-${suffix}`, /a file of its own/]),
    ["missing/copy.db", /folder does not exist/],
  ]) {
    const { code, stderr } = await gateway.command("backup", inFolder(name));
    assert.equal(code, 1);
    assert.match(stderr, cause);
  }
  assert.equal(readFileSync(gateway.file, "utf8"), settings);

  assert.match((await gateway.command("backup", copy)).stdout, /^Backed up /);
  await gateway.start({ database: "copy.db" });
  assert.equal((await gateway.status()).queues[0].queued, 1);
});
