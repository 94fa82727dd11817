// TLS towards SMSCs and HTTPS towards browsers, against Node's OpenSSL.
import assert from "node:assert/strict";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { makeAuthority } from "../support/authority.js";
import { until } from "../support/process.js";
import { dial, echo, listen, roundTrip, runBridge, runToEnd } from "../support/relay.js";

const { ca, issue, stop } = makeAuthority();
after(stop);
const server = issue();
const trusting = (certificate) => ["--ca-file", certificate.certFile];

async function connectTo(t, smsc, args, env) {
  const bridge = await runBridge(t, ["--target", `main=tls://${smsc.address}`, ...args], { env });
  return bridge.connect("main");
}

async function assertCloses(socket, code, reason) {
  const closed = await socket.closed;
  assert.match(closed.reason, reason);
  assert.equal(closed.code, code);
}

for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
  test(`${maxVersion} relays, verified against --ca-file`, async (t) => {
    const smsc = await listen(t, echo, { ...server, maxVersion });
    const socket = await connectTo(t, smsc, trusting(ca));
    const text = "x".repeat(200_000);
    assert.equal(await roundTrip(socket, text), text);
    smsc.sockets[0].destroy();
    await assertCloses(socket, 4004, /^closed by the SMSC/);
  });
}

test("the system's roots are used unless --ca-file replaces them", async (t) => {
  const smsc = await listen(t, echo, server);
  const systemTrustsCa = { SSL_CERT_FILE: ca.certFile };
  assert.equal(await roundTrip(await connectTo(t, smsc, [], systemTrustsCa)), "hello");
  await assertCloses(await connectTo(t, smsc, []), 4003, /^certificate problem: untrusted/);
  await assertCloses(await connectTo(t, smsc, trusting(issue({ issuer: null })), systemTrustsCa), 4003, /untrusted/);
});

test("a typed TLS address is verified by its name, which is sent as SNI", async (t) => {
  const smsc = await listen(t, echo, issue({ names: "DNS:localhost" }));
  const bridge = await runBridge(t, ["--allow", smsc.address, ...trusting(ca)]);
  assert.equal(await roundTrip(await bridge.connect(`tls/localhost:${smsc.port}`)), "hello");
  assert.equal(smsc.sockets[0].servername, "localhost");
  await assertCloses(await bridge.connect(`tls/${smsc.address}`), 4003, /wrong name/);
});

test("a self-signed certificate is accepted only if listed, and only for its own name", async (t) => {
  const [own, misnamed] = [issue({ issuer: null }), issue({ issuer: null, names: "DNS:other.example" })];
  const smsc = await listen(t, echo, own);
  assert.equal(await roundTrip(await connectTo(t, smsc, trusting(own))), "hello");
  await assertCloses(await connectTo(t, smsc, trusting(ca)), 4003, /untrusted; it is self-signed/);
  await assertCloses(await connectTo(t, await listen(t, echo, misnamed), trusting(misnamed)), 4003, /wrong name/);
});

test("an expired certificate is refused, even a listed one", async (t) => {
  const [issued, selfSigned] = [issue({ days: 0 }), issue({ days: 0, issuer: null })];
  await until(() => Date.now() > Date.parse(new X509Certificate(selfSigned.cert).validTo) + 1000, "them to expire");
  for (const expired of [issued, selfSigned]) {
    const socket = await connectTo(t, await listen(t, echo, expired), [...trusting(ca), ...trusting(selfSigned)]);
    await assertCloses(socket, 4003, /^certificate problem: expired/);
  }
});

test("a client certificate is presented, and its absence is named", async (t) => {
  const smsc = await listen(t, echo, { ...server, ca: ca.cert, requestCert: true });
  const client = issue();
  const identity = ["--client-cert", client.certFile, "--client-key", client.keyFile];
  assert.equal(await roundTrip(await connectTo(t, smsc, [...trusting(ca), ...identity])), "hello");
  assert.equal(smsc.sockets[0].getPeerCertificate().fingerprint256, new X509Certificate(client.cert).fingerprint256);
  await assertCloses(await connectTo(t, smsc, trusting(ca)), 4003, /client certificate wanted/);
});

test("an older SMSC's refusal of the handshake gets its likely cause", async (t) => {
  const wantsCertificate = await listen(t, echo, { ...server, ca: ca.cert, requestCert: true, maxVersion: "TLSv1.2" });
  await assertCloses(await connectTo(t, wantsCertificate, trusting(ca)), 4007, /may want a client certificate/);
  const outdated = await listen(t, echo, { ...server, minVersion: "TLSv1", maxVersion: "TLSv1.1" });
  await assertCloses(await connectTo(t, outdated, trusting(ca)), 4007, /too old/);
});

test("a port that speaks plain SMPP is told apart from a bad certificate", async (t) => {
  const genericNack = Buffer.from("00000010800000000000000200000000", "hex");
  for (const answer of [genericNack, ""]) {
    const smsc = await listen(t, (socket) => socket.once("data", () => socket.end(answer)));
    await assertCloses(await connectTo(t, smsc, trusting(ca)), 4007, /^TLS failed: .*plain SMPP/);
  }
});

test("an SMSC that never answers is reported as timed out", async (t) => {
  await assertCloses(await connectTo(t, await listen(t), [...trusting(ca), "--connect-timeout", "0.5"]), 4002, /^timed out/);
});

test("the bridge serves HTTPS and secure WebSockets, and drops a client that never shakes hands", async (t) => {
  const smsc = await listen(t, echo);
  const https = ["--https-cert", server.certFile, "--https-key", server.keyFile, "--handshake-timeout", "3"];
  const bridge = await runBridge(t, ["--target", `main=${smsc.address}`, ...https]);
  assert.match(bridge.url, /^https:/);
  assert.equal((await bridge.get("/api/health", { ca: ca.cert })).status, 200);
  const socket = await bridge.connect("main", { ca: ca.cert, origin: new URL(bridge.url).origin });
  const silent = await dial(t, bridge.port);
  await until(() => silent.destroyed, "the silent client to be dropped");
  assert.equal(await roundTrip(socket), "hello");
});

function fileOf(name, contents) {
  const file = `${ca.certFile}.${name}`;
  writeFileSync(file, contents);
  return file;
}

test("a certificate saved on Windows, or pasted from an e-mail, is read", async (t) => {
  const smsc = await listen(t, echo, server);
  const windows = `\uFEFF${ca.cert}`.replaceAll("\n", "\r\n");
  const forms = {
    marked: windows,
    wide: Buffer.from(windows, "utf16le"),
    pasted: `Here it is:\n${ca.cert}`.replaceAll("\n", " \n\u00A0 "),
  };
  for (const [name, contents] of Object.entries(forms)) {
    assert.equal(await roundTrip(await connectTo(t, smsc, ["--ca-file", fileOf(name, contents)])), "hello", name);
  }
});

test("a file that cannot be used stops the start, and is named", () => {
  const encrypted = { type: "pkcs8", format: "pem", cipher: "aes-128-cbc", passphrase: "example" };
  const locked = createPrivateKey(server.key).export(encrypted);
  for (const [args, message] of [
    [["--ca-file", `${ca.certFile}.missing`], /cannot read .*\.missing/],
    [["--ca-file", ca.keyFile], /\.key holds no certificate/],
    [["--ca-file", fileOf("cer", new X509Certificate(ca.cert).raw)], /It is binary; convert .* `openssl x509 -inform der`/],
    [["--ca-file", fileOf("cut", ca.cert.subarray(0, 200))], /\.cut is damaged or cut off/],
    [["--ca-file", fileOf("huge", Buffer.alloc(5 << 20))], /over 4 MB/],
    [["--client-cert", fileOf("locked", `${server.cert}${locked}`)], /has a passphrase/],
    [["--client-cert", server.certFile], /\.pem holds no unencrypted private key/],
    [["--https-cert", server.certFile, "--https-key", ca.keyFile], /key does not belong to the certificate/],
  ]) {
    const { status, stderr } = runToEnd(args);
    assert.match(stderr, message);
    assert.equal(status, 1);
  }
});
