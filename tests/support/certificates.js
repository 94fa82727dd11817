import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** Makes an authority and a certificate for 127.0.0.1 in `dir`. Gives `{ caFile, key, cert }`. */
export function makeCertificates(dir) {
  mkdirSync(dir, { recursive: true });
  const issue = (name, ...extra) => {
    const key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", `${name}.key`];
    const args = ["req", "-x509", ...key, "-out", `${name}.pem`, "-days", "2", "-subj", `/CN=${name}`, ...extra];
    execFileSync("openssl", args, { cwd: dir, stdio: "pipe" });
  };
  issue("ca");
  const leaf = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=critical,CA:FALSE"];
  issue("smsc", "-CA", "ca.pem", "-CAkey", "ca.key", ...leaf);
  const read = (name) => readFileSync(path.join(dir, name));
  return { caFile: path.join(dir, "ca.pem"), key: read("smsc.key"), cert: read("smsc.pem") };
}
