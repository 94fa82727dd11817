import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import smpp from "smpp";
import { workbench } from "../support/package.js";
import { root } from "../support/paths.js";

const { compose, count, decode } = workbench;
const message = (more) => ({ from: "Demo", to: "+44 7700 900123", text: "Hi", ...more });
const decoded = (more) => decode(Buffer.concat(compose(message(more)))).pdus;
const fieldsOf = (pdu) => Object.fromEntries(pdu.fields.map((field) => [field.name, field.value]));
const hasFinding = (code, pattern) => (error) =>
  error instanceof Error && pattern.test(error.message) && error.findings.some((finding) => finding.code === code);

test("the worked counts", () => {
  const cases = JSON.parse(readFileSync(path.join(root, "codec/tests/cases/counts.json")));
  assert.ok(cases.length > 0);
  for (const { runs, options, encoding, segments } of cases) {
    const text = runs.map(([run, times]) => run.repeat(times)).join("");
    const counted = count(text, options);
    assert.deepEqual([counted.encoding, counted.segments.map((segment) => segment.units)], [encoding, segments]);
    assert.equal(counted.segments.map((segment) => segment.text).join(""), text);
    assert.deepEqual(decoded({ text, ...options }).map((pdu) => pdu.text), counted.segments.map((segment) => segment.text));
  }
});

test("count takes an empty text, and one that is cut inside an emoji", () => {
  assert.deepEqual(count(""), { encoding: "gsm7", characters: 0, units: 0, remaining: 160, segments: [{ text: "", units: 0 }] });
  assert.deepEqual(count("a\ud83d").segments, [{ text: "a\ud83d", units: 2 }]);
  assert.equal(count("\ufeffa").segments[0].text, "\ufeffa");
});

test("the npm package smpp reads what is composed", () => {
  for (const [text, parts] of [["Grüße @ 5 €", 1], ["[".repeat(100), 2], ["驗".repeat(100), 2]]) {
    const pdus = compose(message({ text })).map((bytes) => new smpp.PDU(Buffer.from(bytes)));
    assert.equal(pdus.length, parts);
    assert.equal(pdus.map((pdu) => pdu.short_message.message).join(""), text);
    const [{ command, source_addr, source_addr_ton, destination_addr, dest_addr_ton }] = pdus;
    assert.deepEqual([command, source_addr, source_addr_ton, destination_addr, dest_addr_ton], ["submit_sm", "Demo", 5, "447700900123", 1]);
  }
});

test("each way of sending a long message decodes to its text, without a warning", () => {
  for (const text of ["a€".repeat(120), "Ж😀".repeat(50)]) {
    for (const concat of ["udh8", "udh16", "sar", "payload"]) {
      const pdus = decoded({ text, concat, reference: 200 });
      assert.equal(pdus.map((pdu) => pdu.text).join(""), text);
      const places = concat === "payload" ? [null] : [1, 2, 3].map((index) => ({ reference: 200, total: 3, index }));
      assert.deepEqual(pdus.map((pdu) => pdu.concat), places);
      assert.deepEqual(pdus.map((pdu) => pdu.sequence_number), places.map((_, index) => index + 1));
      assert.deepEqual(pdus.flatMap((pdu) => pdu.findings).filter((finding) => finding.severity !== "note"), []);
    }
  }
});

test("each long message gets a new reference", () => {
  const references = Array.from({ length: 600 }, () => decoded({ text: "a".repeat(161) })[0].concat.reference);
  assert.ok(references.every((reference, index) => reference !== references[index - 1]));
  assert.ok(new Set(references).size > 100);
});

test("any field or TLV can be set", () => {
  const given = {
    service_type: "CMT",
    destination_addr: "+447700900123",
    source_addr_ton: 0,
    registered_delivery: 1,
    validity_period: "000002000000000R",
    user_message_reference: 513,
    tlv_0x1454: "00ff",
    sequence_number: 9,
  };
  const fields = fieldsOf(decoded(given)[0]);
  for (const [name, value] of Object.entries(given)) assert.equal(fields[name], value, name);
  assert.equal(fieldsOf(decoded({ tlv_0x1454: Buffer.from([1, 2]) })[0]).tlv_0x1454, "0102");
  assert.equal(fieldsOf(decoded({ text: "a".repeat(161), esm_class: 3 })[0]).esm_class, 0x43);
  assert.equal(fieldsOf(decoded({ priority_flag: undefined })[0]).priority_flag, 0);
});

test("options may stand beside the message, and a message may stand in for options", () => {
  const long = message({ text: "a".repeat(161), concat: undefined, priority_flag: 1, tlv_0x1454: "01" });
  assert.equal(compose(long, { concat: "payload" }).length, 1);
  assert.equal(count(long.text, { ...long, concat: "udh16" }).segments[0].units, 152);
});

test("data_coding chooses the encoding, or must agree with it", () => {
  for (const [data_coding, short_message] of [[0, "05"], [3, "e9"], [8, "00e9"], [0x10, "05"], [0x18, "00e9"]]) {
    const fields = fieldsOf(decoded({ text: "é", data_coding })[0]);
    assert.deepEqual([fields.data_coding, fields.short_message], [data_coding, short_message]);
  }
  assert.throws(() => compose(message({ encoding: "gsm7", data_coding: 8 })), hasFinding("text-mislabelled", /GSM 7-bit/));
});

test("a profile gives its defaults and its rules", () => {
  assert.equal(fieldsOf(decoded({ profile: "tyntec" })[0]).destination_addr, "+447700900123");
  const [only, ...others] = decoded({ profile: "every8d", from: "", text: "a".repeat(400) });
  assert.deepEqual([others, fieldsOf(only).dest_addr_ton, only.text.length], [[], 0, 400]);
  assert.throws(() => compose(message({ profile: "every8d" })), /source_addr/);
});

test("what cannot be sent is thrown with its findings", () => {
  for (const [more, code, pattern] of [
    [{ text: "It’s", encoding: "gsm7" }, "character-not-in-alphabet", /^message\.text: ’ .* at position 3/],
    [{ text: "a".repeat(153 * 255 + 1) }, "text-too-long", /256 parts.* 255/],
    [{ text: "a".repeat(65_536), concat: "payload" }, "text-too-long", /65536 .* 65535/],
    [{ text: "a".repeat(1 << 20) }, "text-too-long", /1048576/],
    [{ to: "" }, "no-destination", /^message\.to: .*recipient/],
    [{ from: "Café" }, "address-character", /^message\.from: é .* position 4/],
    [{ source_addr: "Café" }, "address-character", /^message\.source_addr: é/],
    [{ validity_period: "tomorrow" }, "bad-time", /^message\.validity_period must be empty/],
    [{ message_payload: "41" }, "short-message-and-payload", /message_payload/],
  ]) {
    assert.throws(() => compose(message(more)), hasFinding(code, pattern), code);
  }
  assert.throws(() => count("é", { encoding: "ascii" }), hasFinding("character-not-in-alphabet", /^text: .* position 1/));
});

test("a bad argument is named", () => {
  for (const [call, pattern] of [
    [() => count(7), /^text must be a string/],
    [() => count("a", { encoding: "utf8" }), /^options\.encoding must be one of "auto", "gsm7", .* not "utf8"/],
    [() => count("a", { part_size: 0 }), /^options\.part_size must be an integer from 2/],
    [() => compose(), /^message must be an object, not undefined/],
    [() => compose({ from: "A", text: "Hi" }), /^message\.to must be a string, and is missing/],
    [() => compose(message({ to: 447700900123 })), /^message\.to must be a string/],
    [() => compose(message({ text: "a\ud83d" })), /^message\.text has half of a surrogate pair at index 1/],
    [() => compose(message({ registerd_delivery: 1 })), /^message\.registerd_delivery is neither/],
    [() => compose(message({ reference: 256 })), /^message\.reference must be an integer from 0 to 255/],
    [() => compose(message({ esm_class: -1 })), /^message\.esm_class must be an integer from 0 to 255/],
    [() => compose(message({ esm_class: NaN })), /^message\.esm_class must be an integer from 0 to 255, not NaN/],
    [() => compose(message({ validity_period: new Date() })), /^message\.validity_period must be a string, not a Date/],
    [() => compose(message({ profile: { format: 1 } })), /^message\.profile must .* JSON as a string, not an object/],
    [() => compose(message({ class: "flash", data_coding: 8 })), /^message\.class is not the class of message\.data_coding/],
    [() => count("a", { encodng: "ucs2" }), /^options\.encodng is no option of count/],
    [() => count("a", { locking_shift: "spanish" }), /^options\.locking_shift must be one of "turkish", "portuguese"/],
    [() => compose(message({ sm_length: 2 })), /^message\.sm_length follows from/],
    [() => compose(message({ short_message: "41" })), /^message\.short_message would replace/],
  ]) {
    assert.throws(call, { name: "TypeError", message: pattern });
  }
});

test("a TLV of several sizes takes octets, and decode gives them back", () => {
  for (const tlv of [{ ms_validity: "04020003" }, { ms_validity: 3 }, { alert_on_message_delivery: "" }]) {
    const [pdu] = decode(Buffer.concat(compose(message({ ...tlv, version: "5.0" }))), { version: "5.0" }).pdus;
    const [[name, value]] = Object.entries(tlv);
    assert.deepEqual([fieldsOf(pdu)[name], pdu.findings], [value, []]);
  }
  assert.equal(fieldsOf(decoded({ dest_port: 2948 })[0]).destination_port, 2948);
});

test("ports take room in count as in compose, and go in the UDH of a long message", () => {
  const push = { text: "ff".repeat(134), encoding: "binary", destination_port: 2948, source_port: 9200 };
  assert.deepEqual(count(push.text, push).segments.map((segment) => segment.units), [128, 6]);
  const [first] = decoded({ ...push, reference: 42 });
  assert.ok(Buffer.from(compose(message({ ...push, reference: 42 }))[0]).includes(Buffer.from("0b00032a020105040b8423f0", "hex")));
  assert.equal(fieldsOf(first).destination_port, undefined);
  assert.deepEqual(decoded({ ...push, concat: "sar" }).map((pdu) => fieldsOf(pdu).destination_port), [2948, 2948]);
});
