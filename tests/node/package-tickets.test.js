import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pcap, traffic } from "../support/capture.js";
import { workbench } from "../support/package.js";
import { root } from "../support/paths.js";

const { compose, decode } = workbench;
const read = (name) => readFileSync(path.join(root, "codec/tests/cases/reports", name), "utf8");

for (const { file, pdus, receipts = [], cause_pattern, forbidden_codes = [] } of JSON.parse(read("expected.json"))) {
  test(`the summary gives the cause of ${file}`, () => {
    const result = decode(read(file));
    const summary = result.summary.map((statement) => statement.message).join("\n");
    if (cause_pattern) assert.match(summary, new RegExp(cause_pattern, "i"));
    assert.ok(result.pdus.length >= pdus.length);
    assert.deepEqual(
      result.receipts.map(({ id, state, err }) => ({ id, state, err })),
      receipts,
    );
    const codes = [result, ...result.pdus].flatMap(({ findings }) => findings.map(({ code }) => code));
    assert.deepEqual(
      codes.filter((code) => forbidden_codes.includes(code)),
      [],
    );
  });
}

test("a cause that needs no PDU leads the findings, with the text that was meant", () => {
  const { findings, summary } = decode("The phone shows: Votre clÃ© est prÃªte");
  assert.match(findings[0].intended, /Votre clé est prête$/);
  assert.deepEqual(summary[0], { severity: findings[0].severity, message: findings[0].message, first: null, last: null });
  assert.equal(findings.at(-1).code, "no-pdu");
});

test("English that is labelled as UCS-2 is found in its PDU", () => {
  const [pdu] = compose({ from: "Parcels", to: "+447700900123", text: "Your parcel has left. " });
  pdu[decode(pdu).pdus[0].fields.find(({ name }) => name === "data_coding").offset] = 8;
  const { pdus, summary } = decode(pdu);
  assert.equal(pdus[0].findings[0].intended, "Your parcel has left. ");
  assert.match(summary[0].message, /UCS-2/);
});

test("a statement has the times of its first and last PDU", () => {
  const [{ message, first, last }] = decode(pcap(traffic(40, { refuse: 5 }))).summary;
  assert.match(message, /^2 of 11 submits refused with ESME_RTHROTTLED/);
  assert.deepEqual([first, last], ["2026-12-21T10:30:00.017Z", "2026-12-21T10:30:00.035Z"]);
});

test("prose gets no cause, and a note on what to ask for", () => {
  const { findings, summary } = decode("Dear all, the status of our 88 parcels is fine. Any questions?");
  assert.deepEqual([findings.map(({ code }) => code), summary.map(({ severity }) => severity)], [["no-pdu"], ["note"]]);
});

test("a field that a log leaves out is named as unknown", () => {
  const [pdu] = decode(read("logica-debug-string.txt")).pdus;
  assert.ok(pdu.unknown.includes("registered_delivery") && !pdu.unknown.includes("source_addr"));
});
