// The certificates that real SMSCs have, served by Node's OpenSSL to the bridge, the gateway and the tokio client.
import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { after, before, test } from "node:test";
import smpp from "smpp";
import { makeAuthority } from "../support/authority.js";
import { stage } from "../support/gateway.js";
import { buildNetExample } from "../support/net-example.js";
import { until } from "../support/process.js";
import { runBridge } from "../support/relay.js";

const { ca, issue, stop } = makeAuthority();
after(stop);
let sendWithClient;
before(async () => (sendWithClient = await buildNetExample()));

const ACCEPTED = null;
const SELF_SIGNED = "untrusted; it is self-signed, so give it with CA_FILE";
const orListIt = (fault) => `${fault}; ask for a new one, or give this very certificate with CA_FILE`;
const badKey = (kind) => `its key is ${kind}, which is not supported; ask the provider for RSA-2048 or P-256`;
const wrongName = (names) => `wrong name; it is for ${names}, so check the host or set SERVER_NAME`;

/** A certificate from a CA of its own, which is sent along. */
function under(options) {
  const issuer = issue({ isCa: true, ...options });
  const leaf = issue({ issuer });
  return { ...leaf, cert: `${leaf.cert}${issuer.cert}` };
}

const selfSigned = (options) => issue({ issuer: null, ...options });
const named = issue({ names: "DNS:smsc.example" });
const expired = issue({ days: -1 });
const lastDay = new Date(new X509Certificate(expired.cert).validTo).toISOString().slice(0, 10);
const weakRoot = selfSigned({ key: "rsa:1024" });
const oldRoot = selfSigned({ version: 1, hash: "sha1" });

// The certificate, what follows when its CA is trusted, what follows when it is itself, and other settings.
const CASES = {
  "an ordinary one": [issue(), ACCEPTED, ACCEPTED],
  "self-signed with only a CN": [selfSigned({ names: null }), SELF_SIGNED, ACCEPTED],
  "self-signed version 1, RSA": [selfSigned({ version: 1, key: "rsa:2048", hash: "sha1" }), SELF_SIGNED, ACCEPTED],
  "only a CN": [issue({ names: null }), orListIt("it has no subjectAltName"), ACCEPTED],
  "version 1": [issue({ version: 1, key: "P-384" }), orListIt("it is X.509 version 1"), ACCEPTED],
  "SHA-1": [issue({ hash: "sha1" }), orListIt("it is signed with SHA-1"), ACCEPTED],
  "marked as a CA": [issue({ isCa: true }), orListIt("it is marked as a CA"), ACCEPTED],
  "for clients": [issue({ extension: "extendedKeyUsage=clientAuth" }), orListIt("it is not meant for a server"), ACCEPTED],
  "a CA with SHA-1": [under({ hash: "sha1" }), orListIt("a CA above it is signed with SHA-1"), ACCEPTED],
  "a CA with P-521": [under({ key: "P-521" }), orListIt("its CA's key is P-521"), ACCEPTED],
  "a CA of version 1": [under({ version: 1 }), orListIt("a CA above it is X.509 version 1"), ACCEPTED],
  "an expired CA": [under({ days: -1 }), orListIt("a CA above it has expired"), ACCEPTED],
  "a root with RSA-1024": [issue({ issuer: weakRoot }), orListIt("its CA's key is RSA-1024"), ACCEPTED, { root: weakRoot }],
  "a root of version 1 with SHA-1": [issue({ issuer: oldRoot }), ACCEPTED, ACCEPTED, { root: oldRoot }],
  "an unknown root, sent along": [under({ issuer: null, version: 1 }), "untrusted; give its issuer's certificate with CA_FILE", ACCEPTED],
  "RSA-1024": [issue({ key: "rsa:1024" }), badKey("RSA-1024"), badKey("RSA-1024")],
  "P-521": [issue({ key: "P-521" }), badKey("P-521"), badKey("P-521")],
  "RSA-PSS": [issue({ key: "rsa-pss" }), badKey("RSA-PSS"), badKey("RSA-PSS")],
  "expired version 1": [selfSigned({ days: 0, version: 1 }), "expired on", "expired on"],
  expired: [expired, `expired on ${lastDay}; ask the provider`, `expired on ${lastDay}`],
  "dialled by IP address": [named, wrongName("smsc.example"), wrongName("smsc.example")],
  "with its name given": [named, ACCEPTED, ACCEPTED, { serverName: "smsc.example" }],
  "with another name given": [issue(), ...Array(2).fill(wrongName("127.0.0.1, localhost")), { serverName: "smsc.example" }],
  "many names": [issue({ names: `DNS:a.example,DNS:${"b".repeat(60)}.example` }), ...Array(2).fill("bbb..., so check the host or set SERVER_NAME")],
};

/** Each gives the reason that the program refused the SMSC at `address`, or null once that has answered a PDU. */
const PROGRAMS = {
  bridge: {
    settings: ["--ca-file", "--server-name"],
    async problem(t, address, caFile, serverName) {
      const naming = serverName ? ["--server-name", `127.0.0.1=${serverName}`] : [];
      const bridge = await runBridge(t, ["--target", `main=${address}`, "--ca-file", caFile, ...naming]);
      const socket = await bridge.connect("main");
      socket.send(new smpp.PDU("enquire_link", { sequence_number: 1 }).toBuffer());
      const answered = new Promise((resolve) => socket.once("message", () => resolve(null)));
      return Promise.race([answered, socket.closed.then(({ reason }) => reason)]);
    },
  },
  gateway: {
    settings: ["ca_file", "server_name"],
    async problem(t, address, ca_file, server_name) {
      const gateway = await stage(t).gateway({ providers: { main: { address, ca_file, ...(server_name && { server_name }) } } });
      const [news] = await until(() => gateway.output().match(/^.*"provider (bound|down)".*\n/m), "the first attempt");
      return news.includes("provider bound") ? null : news;
    },
  },
  client: {
    settings: ["ca_file", "server_name"],
    async problem(_, address, SMPP_CA_FILE, SMPP_SERVER_NAME) {
      const { code, stderr } = await sendWithClient(address, "Hello", { SMPP_PASSWORD: "demo", SMPP_CA_FILE, SMPP_SERVER_NAME });
      return code === 0 ? null : stderr;
    },
  },
};

async function serve(t, tls) {
  const smsc = await stage(t).smsc({ tls: { ciphers: "DEFAULT@SECLEVEL=0", ...tls } });
  return { smsc, address: `tls://127.0.0.1:${smsc.port}` };
}

for (const [name, [certificate, byItsCa, byItself, { root = ca, serverName } = {}]] of Object.entries(CASES)) {
  test(name, async (t) => {
    for (const maxVersion of ["TLSv1.2", "TLSv1.3"]) {
      for (const [trusted, expected] of [[root, byItsCa], [certificate, byItself]]) {
        const { smsc, address } = await serve(t, { cert: certificate.cert, key: certificate.key, maxVersion });
        for (const [program, { settings, problem }] of Object.entries(PROGRAMS)) {
          const got = await problem(t, address, trusted.certFile, serverName);
          const where = `${program}, ${maxVersion}, trusting ${trusted === root ? "the root" : "itself"}: ${got}`;
          const wanted = expected?.replace("CA_FILE", settings[0]).replace("SERVER_NAME", settings[1]);
          assert.ok(wanted ? got?.includes("certificate problem: ") && got.includes(wanted) : got === null, where);
        }
        assert.equal(smsc.received().length > 0, expected === ACCEPTED);
      }
    }
  });
}

test("an SMSC with only old ciphers is not asked about certificates", async (t) => {
  const { cert, key } = issue();
  const { address } = await serve(t, { cert, key, maxVersion: "TLSv1.2", ciphers: "ECDHE-ECDSA-AES128-SHA" });
  for (const { problem } of Object.values(PROGRAMS)) {
    assert.match(await problem(t, address, ca.certFile), /TLS failed: the SMSC seems to have only old ciphers.*AES-GCM/);
  }
});
