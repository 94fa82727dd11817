// TLS towards SMSCs and HTTPS towards browsers, against Node's OpenSSL.
import assert from "node:assert/strict";
import { createPrivateKey, X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { makeAuthority } from "../support/authority.js";
import { until } from "../support/process.js";
import { connect, dial, echo, listen, roundTrip, runBridge, runToEnd } from "../support/relay.js";
import { startBridgeInTerminal } from "../support/terminal.js";

const { ca, issue, stop } = makeAuthority();
after(stop);
const server = issue();
const trusting = (certificate) => ["--ca-file", certificate.certFile];
const presenting = ({ certFile, keyFile }) => ["--client-cert", certFile, "--client-key", keyFile];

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

test("--server-name goes by host, and first by port, and is sent as SNI", async (t) => {
  const [one, other] = await Promise.all(["one", "other"].map((name) => listen(t, echo, issue({ names: `DNS:${name}.example` }))));
  const names = ["--server-name", `127.0.0.1=one.example,${other.address}=other.example`];
  const bridge = await runBridge(t, ["--allow", "127.0.0.1:*", ...trusting(ca), ...names]);
  for (const smsc of [one, other]) assert.equal(await roundTrip(await bridge.connect(`tls/${smsc.address}`)), "hello");
  assert.deepEqual([one, other].map(({ sockets }) => sockets[0].servername), ["one.example", "other.example"]);
  await assertCloses(await bridge.connect(`tls/localhost:${one.port}`), 4003, /wrong name/);
});

test("a --server-name that could not work stops the start", () => {
  for (const [value, message] of [
    ["smsc.example", /put the host that is dialled in front/],
    ["127.0.0.1=*.example", /no certificate can name "\*.example"/],
    ["main=smsc.example", /not a target's name; write 127.0.0.1=smsc.example/],
    ["127.0.0.1=a.example,127.0.0.1=b.example", /127.0.0.1 twice/],
  ]) {
    const { status, stderr } = runToEnd(["--target", "main=tls://127.0.0.1:1", "--server-name", value]);
    assert.match(stderr, message);
    assert.notEqual(status, 0);
  }
});

test("an address that got a yes in the terminal is verified against the system's roots", async (t) => {
  const smsc = await listen(t, echo, server);
  const bridge = await startBridgeInTerminal({ shell: `SSL_CERT_FILE='${ca.certFile}' exec "$@"` });
  t.after(bridge.stop);
  const dialling = connect(t, `${bridge.url}ws/tls/${smsc.address}`);
  await bridge.question();
  bridge.type("yes\n");
  assert.equal(await roundTrip(await dialling), "hello");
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
  assert.equal(await roundTrip(await connectTo(t, smsc, [...trusting(ca), ...presenting(client)])), "hello");
  assert.equal(smsc.sockets[0].getPeerCertificate().fingerprint256, new X509Certificate(client.cert).fingerprint256);
  await assertCloses(await connectTo(t, smsc, trusting(ca)), 4003, /client certificate wanted/);
});

test("a client certificate of version 1 is presented, with each kind of key", async (t) => {
  for (const [key, maxVersion] of [["rsa:2048", "TLSv1.2"], ["P-256", "TLSv1.3"], ["P-384", "TLSv1.2"], ["ed25519", "TLSv1.3"]]) {
    const smsc = await listen(t, echo, { ...server, ca: ca.cert, requestCert: true, maxVersion });
    const client = issue({ version: 1, key });
    assert.equal(await roundTrip(await connectTo(t, smsc, [...trusting(ca), ...presenting(client)])), "hello", key);
  }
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
  const lockedTheOldWay = createPrivateKey(server.key).export({ ...encrypted, type: "sec1" });
  for (const [args, message] of [
    [["--ca-file", `${ca.certFile}.missing`], /cannot read .*\.missing/],
    [["--ca-file", ca.keyFile], /\.key holds no certificate/],
    [["--ca-file", fileOf("cer", new X509Certificate(ca.cert).raw)], /It is binary; convert .* `openssl x509 -inform der`/],
    [["--ca-file", fileOf("cut", ca.cert.subarray(0, 200))], /\.cut is damaged or cut off/],
    [["--ca-file", fileOf("huge", Buffer.alloc(5 << 20))], /over 4 MB/],
    [["--client-cert", fileOf("locked", `${server.cert}${locked}`)], /has a passphrase/],
    [["--client-cert", fileOf("old", `${server.cert}${lockedTheOldWay}`)], /has a passphrase/],
    [presenting({ ...server, keyFile: fileOf("old-key", lockedTheOldWay) }), /old-key.*has a passphrase.*openssl pkey/],
    [presenting(issue({ key: "rsa:1024" })), /\.key: the certificate's key is RSA-1024, which is not supported/],
    [presenting(issue({ key: "P-521" })), /\.key: the certificate's key is P-521, which is not supported/],
    [presenting({ ...issue({ version: 1 }), keyFile: ca.keyFile }), /key does not belong/],
    [["--ca-file", fileOf("junk", "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----")], /junk .* is damaged/],
    [["--client-cert", server.certFile], /\.pem holds no unencrypted private key/],
    [["--https-cert", server.certFile, "--https-key", ca.keyFile], /key does not belong to the certificate/],
  ]) {
    const { status, stderr } = runToEnd(args);
    assert.match(stderr, message);
    assert.equal(status, 1);
  }
});
