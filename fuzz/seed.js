// Writes the inputs that each fuzz target starts from, into corpus/TARGET/.
import { Buffer } from "node:buffer";
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { URL, fileURLToPath } from "node:url";
import { log, pcap, traffic } from "../tests/support/capture.js";

const cases = new URL("../codec/tests/cases/", import.meta.url);
const corpus = new URL("corpus/", import.meta.url);

function seed(target, inputs) {
  mkdirSync(new URL(target, corpus), { recursive: true });
  inputs.forEach((input, index) => writeFileSync(new URL(`${target}/seed-${index}`, corpus), input));
}

const pdus = JSON.parse(readFileSync(new URL("pdus.json", cases), "utf8")).map(({ hex }) => Buffer.from(hex, "hex"));
const receipts = pdus.filter((pdu) => pdu.includes("id:")).map((pdu) => pdu.subarray(pdu.indexOf("id:")));
const exchange = traffic(6, { refuse: 2 });

seed("pdu", pdus);
seed("receipt", receipts);
seed("paste", [log(exchange), Buffer.from(log(exchange.slice(0, 2)), "utf16le"), Buffer.concat(pdus.slice(-6)), receipts[0]]);
for (const folder of ["pastes", "printed", "reports"]) {
  cpSync(new URL(folder, cases), new URL("paste", corpus), { recursive: true });
}

cpSync(new URL("reports", cases), new URL("ticket", corpus), { recursive: true });
cpSync(new URL("../workbench/tests/errors/logs", import.meta.url), new URL("ticket", corpus), { recursive: true });

seed("capture", [pcap(exchange), pcap(pdus.slice(-6).map((bytes) => ({ fromEsme: false, bytes })))]);
// Wireshark's editcap, where it is installed, adds the same capture as pcapng.
const capture = (name) => fileURLToPath(new URL(`capture/${name}`, corpus));
spawnSync("editcap", ["-F", "pcapng", capture("seed-0"), capture("seed-pcapng")]);
