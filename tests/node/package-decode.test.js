import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { workbench } from "../support/package.js";
import { root } from "../support/paths.js";

const { compose, decode } = workbench;
const casesDir = path.join(root, "codec/tests/cases");
const read = (name) => readFileSync(path.join(casesDir, name));
const isFlagged = (findings) => findings.some((finding) => finding.severity !== "note");
const hexOf = (result) => result.pdus.map((pdu) => pdu.hex).join("");
const digitsOf = (name) => read(name).toString().replace(/\s/g, "").toLowerCase();

/** Only the properties that `expected` names. */
function assertIncludes(actual, expected) {
  for (const [key, value] of Object.entries(expected)) {
    if (value && typeof value === "object") assertIncludes(actual[key], value);
    else assert.equal(actual?.[key], value, key);
  }
}

for (const { what, hex, expect } of JSON.parse(read("pdus.json"))) {
  test(what, () => {
    for (const input of [hex, Buffer.from(hex, "hex")]) {
      const { pdus } = decode(input);
      assert.deepEqual(pdus.map((pdu) => pdu.hex), [hex]);
      const [pdu] = pdus;
      const fields = Object.fromEntries(pdu.fields.map((field) => [field.name, field.value]));
      assertIncludes({ ...pdu, fields, flagged: isFlagged(pdu.findings) }, expect);
      let end = 0;
      for (const field of pdu.fields) {
        assert.equal(field.offset, end, field.name);
        end += field.length;
      }
      assert.equal(end, hex.length / 2);
    }
  });
}

test("every paste gives the same PDUs, as a string and as a file", () => {
  const partial = ["node-buffer-cut-short.txt", "kannel-one-field.txt"];
  const names = readdirSync(path.join(casesDir, "pastes")).filter((name) => !partial.includes(name));
  assert.ok(names.length > 10);
  for (const name of names) {
    const expected = digitsOf(name.startsWith("kannel-listing") ? "pastes/kannel-listing.hex" : "pastes/plain-hex.txt");
    const file = read(`pastes/${name}`);
    assert.equal(hexOf(decode(file)), expected, name);
    assert.equal(hexOf(decode(file.toString())), expected, name);
  }
});

test("the pastes that hold less say so", () => {
  const cut = decode(read("pastes/node-buffer-cut-short.txt"));
  assert.match([...cut.findings, ...cut.pdus[0].findings].map((finding) => finding.message).join(), /\b30\b/);
  const field = decode(read("pastes/kannel-one-field.txt"));
  assert.deepEqual([field.pdus.length, field.receipts.length], [0, 1]);
  assert.ok(field.findings.length > 0);
});

test("the result has the documented shape and nothing more", () => {
  assert.deepEqual(decode("00000010000000150000000000000007"), {
    pdus: [{
      command: "enquire_link",
      command_status: 0,
      sequence_number: 7,
      hex: "00000010000000150000000000000007",
      fields: [
        { name: "command_length", offset: 0, length: 4, value: 16 },
        { name: "command_id", offset: 4, length: 4, value: 0x15 },
        { name: "command_status", offset: 8, length: 4, value: 0 },
        { name: "sequence_number", offset: 12, length: 4, value: 7 },
      ],
      text: null,
      receipt: null,
      concat: null,
      findings: [],
    }],
    receipts: [],
    findings: [],
    summary: [],
  });
  assert.deepEqual(decode("id:42 submit date:2612211030 stat:UNDELIV").receipts, [
    { id: "42", state: "UNDELIVERABLE", err: null, submit_date: "2026-12-21T10:30:00", done_date: null },
  ]);
});

test("bad input gives findings", () => {
  for (const input of ["", "Dear support,", "\ud83d", "0000001", new Uint8Array(), new Uint8Array(64).fill(0xff)]) {
    const { pdus, findings } = decode(input);
    assert.deepEqual(pdus, []);
    assert.deepEqual(Object.keys(findings[0]), ["severity", "code", "offset", "length", "message"]);
  }
  assert.match(decode(new Uint8Array(300 << 20)).findings[0].message, /300 MB/);
});

test("the version is the option's, or else the bind's", () => {
  const bind = "0000001700000009000000000000000100000050000000";
  const receipt = "0000002b000000050000000000000002" + "00000000000000040000000000000000" + "00" + "001e000100" + "0427000100";
  const state = (input, options) => decode(input, options).pdus.at(-1).receipt.state;
  assert.equal(state(receipt), null);
  assert.equal(state(receipt, { version: "5.0" }), "SCHEDULED");
  assert.equal(state(bind + receipt), "SCHEDULED");
  assert.equal(state(bind + receipt, { version: "3.4" }), null);
});

test("a profile adds its rules, by name or as a file", () => {
  const [pdu] = compose({ from: "Demo", to: "447700900123", text: "Hi" });
  const file = readFileSync(path.join(root, "codec/src/profile/providers/every8d.json"), "utf8");
  assert.equal(isFlagged(decode(pdu).pdus[0].findings), false);
  for (const profile of ["every8d", "EVERY8D", file]) assert.ok(isFlagged(decode(pdu, { profile }).pdus[0].findings));
});

test("the East Asian sets are read by the host", () => {
  for (const [data_coding, short_message, text] of [
    [5, "82b182f1", "こん"],
    [10, "1b244224331b2842", "こ"],
    [13, "a4b3", "こ"],
    [14, "bec8b3e7", "안녕"],
  ]) {
    const [pdu] = compose({ from: "Demo", to: "447700900123", data_coding, short_message });
    assert.equal(decode(pdu).pdus[0].text, text);
  }
});

test("many PDUs arrive whole and in order", () => {
  const input = Buffer.alloc(16 * 10_000);
  for (let i = 0; i < 10_000; i++) [16, 0x15, 0, i + 1].forEach((word, at) => input.writeUInt32BE(word, i * 16 + at * 4));
  const { pdus } = decode(input);
  assert.equal(pdus.length, 10_000);
  assert.ok(pdus.every((pdu, index) => pdu.sequence_number === index + 1));
});

test("a bad argument is named", () => {
  for (const [call, message] of [
    [() => decode(42), /^input must be a string or a Uint8Array, not a number/],
    [() => decode(), /^input must .* not undefined/],
    [() => decode(new ArrayBuffer(16)), /^input must .* not an ArrayBuffer/],
    [() => decode("", { versoin: "5.0" }), /^options\.versoin is no option of decode/],
    [() => decode("", "3.4"), /^options must be an object/],
    [() => decode("", { version: 3.4 }), /^options\.version must be one of "3.4", "5.0", not 3.4/],
    [() => decode("", { profile: "acme" }), /^options\.profile must be one of .*"tyntec"/],
    [() => decode("", { profile: "{\n oops" }), /^options\.profile: .*line 2/i],
  ]) {
    assert.throws(call, { name: "TypeError", message });
  }
});
