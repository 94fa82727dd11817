// The command line, and the plain HTTP routes.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { until } from "../support/process.js";
import { listen, runBridge, runToEnd } from "../support/relay.js";

// Elsewhere the opener is not taken from PATH, so a real browser would start.
const LINUX_ONLY = { skip: process.platform !== "linux" };

function folderWith(t, files) {
  const folder = mkdtempSync(path.join(tmpdir(), "bridge-"));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text, { mode: 0o755 });
  }
  return folder;
}

test("--version agrees with the health route", async (t) => {
  const { status, version } = JSON.parse((await (await runBridge(t)).get("/api/health")).text);
  assert.equal(status, "ok");
  assert.equal(runToEnd(["--version"]).stdout, `ws-bridge ${version}\n`);
});

test("--help has examples, and a variable for every option, each of which the manual lists", () => {
  const help = runToEnd(["--help"]).stdout;
  assert.match(help, /Examples:[^]*ws-bridge --target main=/);
  assert.match(help, /\[default: 127\.0\.0\.1:8775\]/);
  const manual = readFileSync(new URL("../../docs/bridge.md", import.meta.url), "utf8");
  const options = [...help.matchAll(/^ {6}--([a-z-]+)/gm)].map(([, option]) => option);
  assert.ok(options.includes("listen"));
  for (const option of options) {
    assert.match(help, new RegExp(`env: WS_BRIDGE_${option.toUpperCase().replaceAll("-", "_")}\\b`));
    assert.ok(manual.includes(`| \`--${option}`), `docs/bridge.md lacks --${option}`);
  }
});

test("what the environment configures is listed for the page", async (t) => {
  const env = {
    WS_BRIDGE_TARGET: "a=127.0.0.1:2775,b=tls://localhost:3550",
    WS_BRIDGE_ALLOW: "127.0.0.1:2775-2780",
    WS_BRIDGE_OUTBIND: "in=127.0.0.1:0",
  };
  const bridge = await runBridge(t, [], { env });
  const listing = JSON.parse((await bridge.get("/api/targets")).text);
  assert.match(listing.targets[0].address, /^127\.0\.0\.1:\d+$/);
  assert.deepEqual(listing, {
    version: 1,
    targets: [
      { name: "practice-tcp", address: listing.targets[0].address, practice: true },
      { name: "a", address: "127.0.0.1:2775", practice: false },
      { name: "b", address: "tls://localhost:3550", practice: false },
    ],
    allow: ["127.0.0.1:2775-2780"],
    outbind: [{ name: "in", address: `127.0.0.1:${bridge.portOf("Outbind in")}` }],
  });
});

test("a port that is taken gets a plain message that names the option", async (t) => {
  const { address, port } = await listen(t);
  for (const [option, value] of [["--listen", address], ["--practice-listen", address], ["--outbind", `in=${address}`]]) {
    const { status, stdout, stderr } = runToEnd([option, value]);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, new RegExp(`^error: .*port ${port} is already in use.* ${option} .*\n$`));
  }
});

test("a mistaken option says what was expected", () => {
  for (const [args, message] of [
    [["--target", "127.0.0.1:2775"], /put a name in front, as in main=127.0.0.1:2775/],
    [["--target", "main=127.0.0.1"], /the port is missing/],
    [["--target", "main=smpp://127.0.0.1:2775"], /expected HOST:PORT, or tls:/],
    [["--target", "a/b=127.0.0.1:2775"], /a name starts with/],
    [["--target", "a=127.0.0.1:1", "--target", "a=127.0.0.1:2"], /the name a is used twice/],
    [["--target", "practice=127.0.0.1:2775"], /belongs to the practice SMSC/],
    [["--allow", "127.0.0.*:2775"], /a network such as/],
    [["--allow-origin", "*"], /expected a URL/],
    [["--listen", "8775"], /such as 127.0.0.1:8775/],
    [["--ping-interval", "0"], /from 0.1 to 3600/],
    [["--site", "no-such-folder"], /holds no index.html/],
  ]) {
    const { status, stderr } = runToEnd(args);
    assert.match(stderr, message);
    assert.ok(status > 0);
  }
});

test("--open hands the page's URL to the desktop", LINUX_ONLY, async (t) => {
  const opener = '#!/bin/sh\nfor url; do :; done\necho "$url" >"${0%/*}/opened"\n';
  const folder = folderWith(t, { "xdg-open": opener, opened: "" });
  const bridge = await runBridge(t, ["--open"], { env: { PATH: folder } });
  const opened = await until(() => readFileSync(path.join(folder, "opened"), "utf8"), "the opener");
  assert.equal(opened, `${bridge.url}\n`);
});

test("--open without a desktop says so, and serves all the same", LINUX_ONLY, async (t) => {
  const bridge = await runBridge(t, ["--open"], { env: { PATH: folderWith(t, {}) } });
  await until(() => bridge.stderr.includes(`open ${bridge.url} yourself`), "the warning");
  assert.equal((await bridge.get("/api/health")).status, 200);
});

test("--site serves that folder under a strict policy, and nothing beside it", async (t) => {
  const folder = folderWith(t, { "site/index.html": "page", "site/a/b.wasm": "module", "site/.hidden": "x", beside: "x" });
  const bridge = await runBridge(t, ["--site", path.join(folder, "site")]);
  const page = await bridge.get("/?from=link");
  assert.equal(page.text, "page");
  const policy = page.headers["content-security-policy"];
  assert.match(policy, /^default-src 'none';.* connect-src 'self';.* frame-ancestors 'none'/);
  assert.doesNotMatch(policy, /'unsafe-|\*/);
  assert.equal((await bridge.get("/a/b.wasm")).headers["content-type"], "application/wasm");

  for (const outside of ["/../beside", "/a/%2e%2e/%2e%2e/beside", "/..%2fbeside", `/${folder}/beside`, "/.hidden", "/a"]) {
    assert.equal((await bridge.get(outside)).status, 404, outside);
  }
  assert.equal((await bridge.get("/", { method: "POST" })).status, 405);
});
