// TLS towards the gateway's clients and its providers.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import test from "node:test";
import { makeAuthority } from "../support/authority.js";
import { bindClient, stage } from "../support/gateway.js";
import { freePort, until } from "../support/process.js";

async function providerWith(start, tls, trusted) {
  const { port } = await start.smsc({ tls });
  return { address: `tls://127.0.0.1:${port}`, ca_file: trusted.certFile };
}

test("a message and its receipt pass over TLS on both sides", async (t) => {
  const start = stage(t);
  const { ca, issue } = await start.keep(makeAuthority());
  const own = issue();
  const port = await freePort();
  await start.gateway({
    tls: { listen: `127.0.0.1:${port}`, certificate: own.certFile, key: own.keyFile },
    providers: { main: await providerWith(start, issue(), ca) },
  });
  const alice = await start.keep(bindClient(port, "alice", { tls: true, ca: ca.cert }));
  await alice.receipt(await alice.send(), "DELIVRD");
});

test("a provider's self-signed certificate is trusted when it is the ca_file", async (t) => {
  const start = stage(t);
  const selfSigned = (await start.keep(makeAuthority())).issue({ issuer: null });
  const gateway = await start.gateway({ providers: { main: await providerWith(start, selfSigned, selfSigned) } });
  await gateway.bound("main");
});

test("check refuses a server_name that could not work", async (t) => {
  const start = stage(t);
  const gateway = await start.gateway({ providers: { main: { port: (await start.smsc()).port } } });
  const written = readFileSync(gateway.file, "utf8");
  for (const [text, expected] of [
    [`${written}server_name = "smsc.example"`, /server_name needs an address that begins with tls:/],
    [`${written.replace('address = "', 'address = "tls://')}server_name = "smsc.example:3550"`, /no certificate can name/],
  ]) {
    writeFileSync(gateway.file, text);
    const { code, stderr } = await gateway.command("check");
    assert.match(stderr, expected);
    assert.notEqual(code, 0);
  }
});

test("status names in plain words why TLS to a provider fails", async (t) => {
  const start = stage(t);
  const { ca, issue } = await start.keep(makeAuthority());
  const elsewhere = { names: "DNS:elsewhere.invalid" };
  const listedButMisnamed = issue({ issuer: null, ...elsewhere });
  const cases = {
    misnamed: [issue(elsewhere), ca, /wrong name/],
    listed: [listedButMisnamed, listedButMisnamed, /wrong name/],
    expired: [issue({ days: -1 }), ca, /expired/],
    unlisted: [issue({ issuer: null }), ca, /self-signed, so give it with ca_file/],
    stranger: [issue(), issue({ issuer: null }), /issuer's certificate with ca_file/],
    mutual: [{ ...issue(), ca: ca.cert, requestCert: true }, ca, /client certificate wanted/],
    plain: [undefined, ca, /may be plain SMPP/],
  };
  const providers = {};
  for (const [name, [tls, trusted]] of Object.entries(cases)) providers[name] = await providerWith(start, tls, trusted);
  const gateway = await start.gateway({ providers });

  for (const [name, [, , cause]] of Object.entries(cases)) {
    // The provider may reset the connection before its alert is read; a later attempt then shows it.
    const provider = await until(async () => {
      const found = (await gateway.status()).providers.find((it) => it.name === name);
      return cause.test(found.problem) && found;
    }, `the cause for ${name}`);
    assert.deepEqual(provider.binds, []);
  }
});

test("status gives a reason while a TLS handshake hangs, and after it", async (t) => {
  const start = stage(t);
  const { ca } = await start.keep(makeAuthority());
  const mute = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  t.after(() => mute.close());
  await once(mute, "listening");
  const main = { address: `tls://127.0.0.1:${mute.address().port}`, ca_file: ca.certFile };
  const gateway = await start.gateway({ providers: { main } });
  const shows = (pattern) => until(async () => pattern.test((await gateway.command("status")).stdout), `${pattern}`, 60_000);
  await shows(/main: offline.*\n.*TLS handshake/);
  await shows(/the port is open, but the TLS handshake did not finish/);
});

test("check says what a ca_file holds in place of a certificate", async (t) => {
  const start = stage(t);
  const { ca, issue } = await start.keep(makeAuthority());
  const gateway = await start.gateway({ providers: { main: await providerWith(start, issue(), ca) } });
  for (const [content, expected] of [
    [readFileSync(ca.keyFile), /It holds a private key/],
    [`${ca.cert}`.replaceAll("CERTIFICATE", "TRUSTED CERTIFICATE"), /openssl x509 -in FILE -out NEW_FILE/],
    [`${ca.cert}`.replaceAll("CERTIFICATE", "PUBLIC KEY"), /BEGIN line names something else/],
  ]) {
    writeFileSync(ca.certFile, content);
    assert.match((await gateway.command("check")).stderr, expected);
  }
});
