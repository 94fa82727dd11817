// The native decoder and encoder, beside rusmpp and rusmppz. The work is in codec/benches/pdu.rs.
import { execFileSync } from "node:child_process";

execFileSync("cargo", ["bench", "--quiet", "--locked", "-p", "smpp-workbench", "--bench", "pdu"], { stdio: "inherit" });
