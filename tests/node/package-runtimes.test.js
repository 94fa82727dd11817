// The package as its users get it: packed, installed, and loaded in each runtime.
import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { promisify } from "node:util";
import { chromium } from "@playwright/test";
import { chromiumOptions, npmDir, root } from "../support/paths.js";
import { freePort, startListener } from "../support/process.js";
import { startSmsc } from "../support/smsc.js";
import { startStaticServer } from "../support/static-server.js";

const app = mkdtempSync(path.join(os.tmpdir(), "smpp-workbench-app-"));
const installed = path.join(app, "node_modules/smpp-workbench");
const run = (program, ...args) => execFileSync(program, args, { cwd: app, encoding: "utf8" });
const write = (name, text) => writeFileSync(path.join(app, name), text);
const tool = (name) => path.join(root, "node_modules/.bin", name);
const entryFor = (condition) => JSON.parse(readFileSync(path.join(installed, "package.json"))).exports["."][condition];

/** Runs in each runtime. */
function exercise({ compose, count, decode }) {
  const text = "驗".repeat(100);
  const parts = compose({ from: "Demo", to: "+44 7700 900123", text });
  const [korean] = compose({ from: "Demo", to: "447700900123", data_coding: 14, short_message: "bec8" });
  return {
    units: count(text).segments.map((segment) => segment.units),
    isIntact: parts.map((part) => decode(part).pdus[0].text).join("") === text,
    korean: decode(korean).pdus[0].text,
  };
}
const expected = { units: [67, 33], isIntact: true, korean: "안" };

before(() => {
  write("package.json", '{ "type": "module" }');
  const tarball = run("npm", "pack", "--silent", npmDir).trim();
  run("npm", "install", "--silent", "--offline", "--no-audit", `./${tarball}`);
});
after(() => rmSync(app, { recursive: true }));

test("Node needs only an import", () => {
  write("main.js", `import * as api from "smpp-workbench"; console.log(JSON.stringify((${exercise})(api)));`);
  assert.deepEqual(JSON.parse(run(process.execPath, "main.js")), expected);
});

function readmeExamples({ sending }) {
  const blocks = readFileSync(path.join(installed, "README.md"), "utf8").matchAll(/```js\n(.*?)```/gs);
  const examples = Array.from(blocks, ([, example]) => example).filter((it) => it.includes("new Session") === sending);
  assert.ok(examples.length > 0);
  return examples;
}

test("the README's examples give what their comments say", () => {
  for (const example of readmeExamples({ sending: false })) {
    const asserted = example.replace(/^(.*); \/\/ (.*)$/gm, "assert.deepEqual($1, $2);");
    assert.notEqual(asserted, example);
    write("example.js", `import assert from "node:assert/strict";\n${asserted}`);
    run(process.execPath, "example.js");
  }
});

test("the README's session sends, and hears of the delivery", async (t) => {
  const smsc = await startSmsc();
  t.after(smsc.stop);
  for (const example of readmeExamples({ sending: true })) {
    assert.match(example, /net\.connect\(2775, "127\.0\.0\.1"\)/);
    write("example.js", example.replace("2775", smsc.port));
    const { stdout } = await promisify(execFile)(process.execPath, ["example.js"], { cwd: app, env: {} });
    assert.equal(stdout, `[ '${smsc.received("submit_sm").at(-1).id}' ]\ndelivered\n`);
  }
});

test("the types take right use and refuse wrong use, with no other types installed", () => {
  write("typed.ts", `
    import { compose, count, decode, type Finding, type Pdu } from "smpp-workbench";
    const parts: Uint8Array[] = compose({ from: "A", to: "1", text: "x", concat: "sar", esm_class: 3, tlv_0x1454: "01" });
    const pdu: Pdu = decode(parts[0], { version: "5.0" }).pdus[0];
    export const findings: Finding[] = pdu.findings;
    export const units: number = count(pdu.text ?? "", { encoding: "ucs2" }).segments[0].units;
    // @ts-expect-error no such encoding
    count("x", { encoding: "utf8" });
    // @ts-expect-error no such field
    compose({ from: "A", to: "1", text: "x", esm_clas: 3 });
  `);
  run(tool("tsc"), "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "typed.ts");
});

test("a browser loads it without a bundler", async (t) => {
  writeFileSync(path.join(app, "index.html"), "<!doctype html><title>App</title>");
  const server = await startStaticServer({ dir: app });
  t.after(server.stop);
  const browser = await chromium.launch(chromiumOptions());
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(server.url);
  const entry = path.posix.join("/node_modules/smpp-workbench", entryFor("default"));
  assert.deepEqual(await page.evaluate(`import("${entry}").then(${exercise})`), expected);
});

test("workerd loads it", async (t) => {
  const port = await freePort();
  const folder = "node_modules/smpp-workbench";
  const modules = readdirSync(installed, { recursive: true })
    .filter((file) => /\.(js|wasm)$/.test(file))
    .map((file) => `(name = "${folder}/${file}", ${file.endsWith(".js") ? "esModule" : "wasm"} = embed "${folder}/${file}")`);
  write("worker.js", `
    import * as api from "./${path.posix.join(folder, entryFor("workerd"))}";
    export default { fetch: () => Response.json((${exercise})(api)) };
  `);
  write("config.capnp", `
    using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        compatibilityDate = "2025-01-01",
        modules = [(name = "worker.js", esModule = embed "worker.js"), ${modules.join(", ")}],
      ))],
      sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
    );
  `);
  const workerd = await startListener(tool("workerd"), ["serve", "config.capnp"], { port, cwd: app });
  t.after(() => workerd.stop());
  assert.deepEqual(await (await fetch(`http://127.0.0.1:${port}/`)).json(), expected);
});
