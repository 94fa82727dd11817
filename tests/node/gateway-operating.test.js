import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import test from "node:test";
import { startBridge } from "../support/bridge.js";
import { connect, PASSWORD, runGateway, stage, submits } from "../support/gateway.js";
import { gatewayPath, root } from "../support/paths.js";
import { freePort, startListener, until } from "../support/process.js";

const EXAMPLE = readFileSync(path.join(root, "gateway/example.toml"), "utf8");

function writeConfig(t, text) {
  const folder = mkdtempSync(path.join(tmpdir(), "gateway-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const file = path.join(folder, "gateway.toml");
  writeFileSync(file, text);
  return file;
}

test("the example runs against the practice SMSC", async (t) => {
  const start = stage(t);
  const [port, practice] = [await freePort(), await freePort()];
  const file = writeConfig(t, EXAMPLE.replaceAll(":2775", `:${port}`).replaceAll(":2776", `:${practice}`));
  await start.keep(startBridge({ args: ["--practice-listen", `127.0.0.1:${practice}`] }));
  await start.keep(startListener(gatewayPath, ["--config", file], { port }));
  const client = await start.keep(connect(port));
  await client.request("bind_transceiver", { system_id: "support", password: "example" });
  await client.receipt(await client.send(), "DELIVRD");
  assert.equal(statSync(path.join(path.dirname(file), "gateway.db")).mode & 0o077, 0);
});

test("check names the line at fault, and never the password", async (t) => {
  assert.equal((await runGateway(["check", writeConfig(t, `\uFEFF${EXAMPLE.replaceAll("\n", "\r\n")}`)])).code, 0);
  for (const [good, bad, expected] of [
    ["format = 1", "format = 2\nnovelty = true", /reads format 1/],
    ['listen = "127.0.0.1:2775"', 'listen = "2775"', /HOST:PORT/],
    ['"gateway.db"', '"missing/gateway.db"', /folder that exists/],
    ['incoming = [""]', 'incoming = ["+44 7700 900"]', /digits alone/],
    ["incoming =", "incomming =", /unknown field `incomming`/],
    ['password = "example"', "password = 86753090", /in quotes/],
    ['password = "example"', 'password = "86753090', /./],
    ['password = "example"', 'password_env = "NOT_SET_ANYWHERE"', /NOT_SET_ANYWHERE is not set/],
    ['password = "example"', "password = “86753090”", /curly quotation mark/],
    ["format = 1", "format\u00A0= 1", /no-break space/],
    ['"generic"', '"every9d"', /every8d, tyntec/],
    ['profile = "generic"', 'window = 11\nprofile = "every8d"', /window of 10/],
    ['profile = "generic"', 'bind = "pair"\nprofile = "every8d"', /does not allow this bind/],
    ['profile = "generic"', 'poll_every = "soon"', /such as "30s"/],
    ['"exact"', '"guess"', /hex to decimal/],
    ['address = "127.0.0.1:2776"', 'address = "http://127.0.0.1:2776"', /HOST:PORT/],
    ["cost = 0.09", "cost = -1", /from 0/],
    ['prefix = ""', 'prefix = "+44"', /stands twice/],
  ]) {
    const line = EXAMPLE.slice(0, EXAMPLE.indexOf(good)).split("\n").length;
    const { code, stderr } = await runGateway(["check", "--config", writeConfig(t, EXAMPLE.replace(good, bad))]);
    assert.equal(code, 1, bad);
    assert.match(stderr, new RegExp(`gateway.toml, line ${line}: `));
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /86753090/);
  }
});

test("a profile file is read from beside the configuration", async (t) => {
  const file = writeConfig(t, EXAMPLE.replace('"generic"', '"own.json"'));
  const own = path.join(path.dirname(file), "own.json");
  writeFileSync(own, '{\n"format": 1,\n"name": "own",\n"window": 0\n}');
  assert.match((await runGateway(["check", file])).stderr, /own.json is at fault. Line 4/);
  copyFileSync(path.join(root, "codec/src/profile/providers/tyntec.json"), own);
  assert.equal((await runGateway(["check", file])).code, 0);
});

test("logs are JSON, and no output holds a password or a message's text", async (t) => {
  const start = stage(t);
  const smsc = await start.smsc({ password: PASSWORD });
  const under = ["env", "SMPP_GATEWAY_LOG=debug"];
  const gateway = await start.gateway({ providers: { main: { port: smsc.port, profile: "tyntec" } } }, { under });
  for (const system_id of ["alice", "typo-pw"]) {
    await (await start.keep(connect(gateway.port))).request("bind_receiver", { system_id, password: "typo-pw" });
  }
  const alice = await start.client(gateway);
  const id = await alice.send({ short_message: "private words" });
  await alice.submit({ short_message: "private words", destination_addr: "" });
  await smsc.deliver({ destination_addr: "80100", short_message: "private words" }, await until(smsc.receiver, "a bind"));
  await alice.receipt(id);
  const shown = (await gateway.command("status")).stdout + (await gateway.trace(id));
  await gateway.halt();
  const lines = gateway.output().trim().split("\n").map((line) => JSON.parse(line));
  assert.ok(lines.some((line) => line.id === Number(id) && line.provider === "main"));
  assert.equal(lines.filter((line) => line.message === "bind refused").length, 2);
  assert.doesNotMatch(gateway.output() + shown, new RegExp(`${PASSWORD}|typo-pw|private`));
});

test("SIGTERM waits for what is in flight, then unbinds both sides", async (t) => {
  const { smsc, gateway, alice } = await stage(t).simple({ smsc: { on: { submit_sm() {} } } });
  const id = await alice.send();
  const [submit] = await submits(smsc, 1);
  const halted = gateway.halt("SIGTERM");
  await until(() => gateway.output().includes('"stopping"'), "the signal to arrive");
  assert.notEqual((await alice.submit()).command_status, 0);
  assert.deepEqual(smsc.received("unbind"), []);
  smsc.defaults.submit_sm(submit, smsc.receiver());
  await halted;
  assert.deepEqual([smsc.received("unbind").length, alice.wasUnbound], [1, true]);
  assert.match(gateway.output(), /"stopped"/);
  assert.match(await gateway.trace(id), /Accepted by main/);
  assert.equal((await gateway.status()).running, false);
});

test("a database that is in use, newer or damaged is reported and left alone", async (t) => {
  const { gateway } = await stage(t).simple();
  assert.match((await gateway.command()).stderr, /another gateway is running/);
  await gateway.halt();
  const file = path.join(gateway.folder, "gateway.db");
  const newer = readFileSync(file);
  const USER_VERSION = 60;
  newer.writeUInt32BE(99, USER_VERSION);
  for (const [contents, expected] of [[newer, /format 99/], [Buffer.alloc(8192, "junk"), /not a database/]]) {
    writeFileSync(file, contents);
    const { code, stderr } = await gateway.command();
    assert.equal(code, 1);
    assert.match(stderr, expected);
    assert.ok(readFileSync(file).equals(contents));
  }
});
