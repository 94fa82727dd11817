// The package's session through the built bridge, from Node and from Chromium.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { chromium } from "@playwright/test";
import WebSocket from "ws";
import { packageUrl, workbench } from "../support/package.js";
import { chromiumOptions, npmDir, root } from "../support/paths.js";
import { freePort } from "../support/process.js";
import { runBridge } from "../support/relay.js";
import { startSmsc } from "../support/smsc.js";
import { startStaticServer } from "../support/static-server.js";

const { Session, bridgeProtocols } = workbench;
const account = { system_id: "demo", password: "secret" };
const token = "a-token-for-this-test-only";

async function setUp(t, args = []) {
  const smsc = await startSmsc();
  t.after(smsc.stop);
  const targets = ["--target", `main=127.0.0.1:${smsc.port}`, "--target", `shut=127.0.0.1:${await freePort()}`];
  const bridge = await runBridge(t, [...targets, "--token", token, ...args]);
  return { smsc, bridge, relay: (name) => `ws://127.0.0.1:${bridge.port}/ws/${name}` };
}

test("Node sends through the bridge, and says when the bridge or its target is gone", async (t) => {
  const { bridge, relay } = await setUp(t);
  const open = (name) => new Session(new WebSocket(relay(name), bridgeProtocols(token)), account);
  await assert.rejects(open("shut").bind(), /refused/);
  await assert.rejects(open("nowhere").bind(), /could not be reached, or turned the connection down/);

  const session = await open("main").bind();
  const sent = await session.send({ from: "Shop", to: "447700900123", text: "Hello" });
  assert.equal((await session.outcome(sent)).status, "delivered");
  bridge.child.kill("SIGKILL");
  assert.match((await session.closed).problem, /connection to the bridge was lost/);
});

test("a browser sends, and takes the receipt and a reply", async (t) => {
  const site = await startStaticServer({ dir: npmDir });
  t.after(site.stop);
  const { smsc, relay } = await setUp(t, ["--allow-origin", site.origin]);
  smsc.on.submit_sm = (pdu, link) => {
    smsc.defaults.submit_sm(pdu, link);
    smsc.deliver({ source_addr: pdu.destination_addr, short_message: "Thanks" });
  };
  const browser = await chromium.launch(chromiumOptions());
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(`${site.url}package.json`);

  const result = await page.evaluate(
    async ([url, options]) => {
      const { Session } = await import("/browser.js");
      const withoutToken = await new Session(url, { ...options, token: undefined }).bind().catch((error) => error.message);
      const session = new Session(url, options);
      const reply = new Promise((resolve) => session.on("message", resolve));
      await session.bind();
      const sent = await session.send({ from: "Shop", to: "447700900123", text: "驗" });
      const heard = [(await session.outcome(sent)).status, (await reply).text];
      await session.close();
      return { withoutToken, heard };
    },
    [relay("main"), { ...account, token }],
  );
  assert.match(result.withoutToken, /the token/);
  assert.deepEqual(result.heard, ["delivered", "Thanks"]);
  assert.equal(smsc.received("submit_sm")[0].short_message.message, "驗");
  assert.equal(smsc.received("unbind").length, 1);
});

test("the manual's example runs against the practice SMSC, and its process then ends", async (t) => {
  const bridge = await runBridge(t, ["--practice-listen", "127.0.0.1:0"]);
  const [, example] = readFileSync(path.join(root, "docs/edge.md"), "utf8").match(/```js\n(.*?)```/s);
  const script = example.replace("smpp-workbench", packageUrl).replace("2775", bridge.portOf("Practice SMSC"));
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { timeout: 60_000 });
  assert.match(stdout, /^\[ '\w+' \]\ndelivered\n$/);
});
