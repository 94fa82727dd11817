// Throw-away certificates, made with the `openssl` command.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const openssl = (...args) => execFileSync("openssl", args, { stdio: "pipe" });

/** `openssl req`'s options for a key such as "P-256", "rsa:2048" or "ed25519". */
const newKey = (key) => (key.startsWith("P-") ? ["ec", "-pkeyopt", `ec_paramgen_curve:${key}`] : [key]);

/** From OpenSSL 3.2 on, a certificate without extensions is of version 3 too, unless this option is given. */
function hasVersion1Option() {
  const { stdout, stderr } = spawnSync("openssl", ["req", "-help"]);
  return `${stdout}${stderr}`.includes("-x509v1");
}

/**
 * Gives `{ ca, issue(options), stop() }`. Each certificate is `{ cert, key, certFile, keyFile }`.
 * `issue()` makes one for 127.0.0.1 and localhost, signed by `ca`; with `issuer: null` it is
 * self-signed and marked as a CA, as `openssl req -x509` does it. With `names: null` it has only a CN.
 */
export function makeAuthority() {
  const folder = mkdtempSync(path.join(tmpdir(), "certificates-"));
  let serial = 0;

  function make({ issuer, names = "IP:127.0.0.1,DNS:localhost", days = 2, key = "P-256", hash = "sha256", ...more }) {
    const { version = 3, isCa = !issuer, extension = "" } = more;
    serial += 1;
    const [keyFile, request, extensions, certFile] = ["key", "csr", "ext", "pem"].map((type) =>
      path.join(folder, `${serial}.${type}`),
    );
    openssl("req", "-new", "-newkey", ...newKey(key), "-nodes", "-keyout", keyFile, "-subj", `/CN=Test ${serial}`, "-out", request);
    const lines = [names ? `subjectAltName=${names}` : "", `basicConstraints=critical,CA:${isCa ? "TRUE" : "FALSE"}`, extension];
    writeFileSync(extensions, lines.join("\n"));
    const signer = issuer ? ["-CA", issuer.certFile, "-CAkey", issuer.keyFile] : ["-key", keyFile];
    const contents = ["-in", request, "-days", `${days}`, "-set_serial", `${serial}`, `-${hash}`, ...signer, "-out", certFile];
    if (version === 3) openssl("x509", "-req", "-extfile", extensions, ...contents);
    else if (hasVersion1Option()) openssl("req", "-x509v1", "-config", "/dev/null", ...contents);
    else openssl("x509", "-req", ...contents);
    return { certFile, keyFile, cert: readFileSync(certFile), key: readFileSync(keyFile) };
  }

  const ca = make({ issuer: null });
  return {
    ca,
    issue: (options) => make({ issuer: ca, ...options }),
    stop: () => rmSync(folder, { recursive: true }),
  };
}
