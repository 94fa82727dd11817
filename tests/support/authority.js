// Throw-away certificates, made with the `openssl` command.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/**
 * Gives `{ ca, issue(options), stop() }`. Each certificate is `{ cert, key, certFile, keyFile }`.
 * `issue()` makes one for 127.0.0.1 and localhost, signed by `ca`; with `issuer: null` it is
 * self-signed and marked as a CA, as `openssl req -x509` does it.
 */
export function makeAuthority() {
  const folder = mkdtempSync(path.join(tmpdir(), "certificates-"));
  const openssl = (...args) => execFileSync("openssl", args, { stdio: "pipe" });
  let serial = 0;

  function make({ names = "IP:127.0.0.1,DNS:localhost", days = 2, issuer }) {
    serial += 1;
    const [keyFile, request, extensions, certFile] = ["key", "csr", "ext", "pem"].map((type) =>
      path.join(folder, `${serial}.${type}`),
    );
    const newKey = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", keyFile];
    openssl("req", "-new", ...newKey, "-subj", `/CN=Test ${serial}`, "-out", request);
    writeFileSync(extensions, `subjectAltName=${names}\nbasicConstraints=critical,CA:${issuer ? "FALSE" : "TRUE"}\n`);
    const signer = issuer ? ["-CA", issuer.certFile, "-CAkey", issuer.keyFile] : ["-signkey", keyFile];
    const contents = ["-in", request, "-extfile", extensions, "-days", `${days}`, "-set_serial", `${serial}`];
    openssl("x509", "-req", ...contents, ...signer, "-out", certFile);
    return { certFile, keyFile, cert: readFileSync(certFile), key: readFileSync(keyFile) };
  }

  const ca = make({ issuer: null });
  return {
    ca,
    issue: (options) => make({ issuer: ca, ...options }),
    stop: () => rmSync(folder, { recursive: true }),
  };
}
