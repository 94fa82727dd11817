// examples/edge as it stands, in real workerd, against an SMSC made with the package `smpp`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import smpp from "smpp";
import { makeAuthority } from "../support/authority.js";
import { npmDir, root } from "../support/paths.js";
import { freePort, startListener, until } from "../support/process.js";
import { startSmsc } from "../support/smsc.js";

const app = mkdtempSync(path.join(os.tmpdir(), "smpp-workbench-edge-"));
const tool = (name) => path.join(root, "node_modules/.bin", name);
const hello = { from: "Shop", to: "+44 7700 900123", text: "Hello" };

before(() => {
  const filter = (file) => path.basename(file) !== "node_modules";
  cpSync(path.join(root, "examples/edge"), app, { recursive: true, filter });
  execFileSync("npm", ["install", "--silent", "--offline", "--no-audit", "--no-save", "--install-links", npmDir], { cwd: app });
});
after(() => rmSync(app, { recursive: true }));

/** Starts the worker, and gives a function that posts to it. */
async function startWorker(t, settings, config = "config.capnp") {
  const port = await freePort();
  const env = { API_TOKEN: "example", SMSC_SYSTEM_ID: "demo", SMSC_PASSWORD: "secret", ...settings };
  const args = ["serve", config, "--socket-addr", `http=127.0.0.1:${port}`];
  const workerd = await startListener(tool("workerd"), args, { port, env, cwd: app });
  t.after(() => workerd.stop("SIGKILL"));
  return async (body, { token = "example", method = "POST" } = {}) => {
    const headers = token === null ? {} : { authorization: `Bearer ${token}` };
    body = typeof body === "object" ? JSON.stringify(body) : body;
    const response = await fetch(`http://127.0.0.1:${port}/`, { method, headers, body });
    return { code: response.status, ...(await response.json()) };
  };
}

async function setUp(t, settings) {
  const smsc = await startSmsc({ password: "secret" });
  t.after(smsc.stop);
  return { smsc, post: await startWorker(t, { SMSC_ADDRESS: `127.0.0.1:${smsc.port}`, ...settings }) };
}

test("it sends over TCP, returns the ids and unbinds", async (t) => {
  const { smsc, post } = await setUp(t);
  const answer = await post({ ...hello, text: "驗".repeat(100) });
  const submits = smsc.received("submit_sm");
  assert.deepEqual(answer, { code: 200, ids: submits.map((pdu) => pdu.id) });
  assert.deepEqual(submits.map((pdu) => pdu.short_message.message), ["驗".repeat(67), "驗".repeat(33)]);
  assert.equal(smsc.received("bind_transmitter")[0].system_id, "demo");

  const answers = await Promise.all(Array.from({ length: 10 }, (_, n) => post({ ...hello, text: `${n}` })));
  const textOf = ({ ids }) => smsc.received("submit_sm").find((pdu) => pdu.id === ids[0]).short_message.message;
  assert.equal(answers.map(textOf).join(""), "0123456789");
  await until(() => smsc.received("unbind").length === 11 && smsc.sessions.size === 0, "every unbind");
});

test("a wrong request is refused before the SMSC is dialled", async (t) => {
  const { smsc, post } = await setUp(t);
  for (const [body, request, code, error] of [
    [hello, { token: null }, 401, /token/],
    [hello, { token: "exampl" }, 401, /token/],
    [undefined, { method: "GET" }, 405, /POST/],
    ["to=447700900123", {}, 400, /JSON/],
    ["null", {}, 400, /message\.from/],
    [{ ...hello, to: undefined }, {}, 400, /message\.to/],
    [{ ...hello, text: 5 }, {}, 400, /message\.text/],
    [{ ...hello, text: "x".repeat(9000) }, {}, 413, /8192/],
  ]) {
    const answer = await post(body, request);
    assert.equal(answer.code, code);
    assert.match(answer.error, error);
  }
  assert.deepEqual(smsc.received(), []);
});

test("with no token set, nobody gets in", async (t) => {
  const { smsc, post } = await setUp(t, { API_TOKEN: "" });
  assert.equal((await post(hello, { token: "" })).code, 500);
  assert.deepEqual(smsc.received(), []);
});

test("a wrong profile is not blamed on the caller", async (t) => {
  const { post } = await setUp(t, { SMSC_PROFILE: "acme" });
  const { code, error } = await post(hello);
  assert.equal(code, 500);
  assert.match(error, /^SMSC_PROFILE .*"acme"/);
});

test("each failure at the SMSC is told apart, and throttling is waited out", async (t) => {
  const { smsc, post } = await setUp(t);
  const once = (command, handle) => {
    smsc.on[command] = (pdu, link) => delete smsc.on[command] && handle(pdu, link);
  };
  const refuse = (command_status) => (pdu, link) => link.send(pdu.response({ command_status }));
  for (const [command, handle, code, status, error] of [
    ["bind_transmitter", refuse(smpp.ESME_RINVPASWD), 502, "not_sent", /ESME_RINVPASWD/],
    ["submit_sm", refuse(smpp.ESME_RINVDSTADR), 502, "refused", /ESME_RINVDSTADR/],
    ["submit_sm", (pdu, link) => link.destroy(), 504, "outcome_unknown", /may or may not/],
    ["submit_sm", refuse(smpp.ESME_RTHROTTLED), 200, undefined, /^$/],
  ]) {
    once(command, handle);
    const answer = await post(hello);
    assert.deepEqual([answer.code, answer.status], [code, status]);
    assert.match(answer.error ?? "", error);
  }
  await smsc.stop();
  const answer = await post(hello);
  assert.deepEqual([answer.code, answer.status], [502, "not_sent"]);
  assert.match(answer.error, /Check the address/);
});

test("it sends over TLS, once it trusts the certificate", async (t) => {
  const authority = makeAuthority();
  t.after(authority.stop);
  const { cert, key } = authority.issue();
  const smsc = await startSmsc({ tls: { cert, key } });
  t.after(smsc.stop);
  const settings = { SMSC_ADDRESS: `tls://127.0.0.1:${smsc.port}` };
  assert.equal((await (await startWorker(t, settings))(hello)).code, 502);
  assert.deepEqual(smsc.received(), []);

  writeFileSync(path.join(app, "ca.pem"), authority.ca.cert);
  const config = readFileSync(path.join(app, "config.capnp"), "utf8");
  writeFileSync(path.join(app, "trusting.capnp"), config.replace("trustBrowserCas = true", 'trustedCertificates = [embed "ca.pem"]'));
  assert.equal((await (await startWorker(t, settings, "trusting.capnp"))(hello)).code, 200);
});

test("its JSDoc checks against the package's types, and so do Node's sockets", () => {
  const check = (...args) => execFileSync(tool("tsc"), args, { cwd: app, stdio: "inherit" });
  check("--project", "tsconfig.json");
  rmSync(path.join(app, "tsconfig.json"));
  writeFileSync(path.join(app, "typed.ts"), `
    import net from "node:net";
    import { Session, type Sms } from "smpp-workbench";
    const session = new Session(() => net.connect(2775, "127.0.0.1"), { system_id: "a", password: "b" });
    session.on("receipt", (receipt, sms) => [receipt.state, sms?.ids]);
    export const sms: Sms = await session.outcome(await session.send({ from: "A", to: "1", text: "x" }));
    // @ts-expect-error no such event
    session.on("recept", () => {});
    // @ts-expect-error the password is missing
    new Session("ws://127.0.0.1/", { system_id: "a" });
  `);
  const types = ["--typeRoots", path.join(root, "node_modules/@types"), "--types", "node", "--skipLibCheck"];
  check("--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", "--lib", "es2022", ...types, "typed.ts");
});
