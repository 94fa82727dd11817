// Every GSM table, septet by septet, beside the PyPI package gsmcodecs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { workbench } from "../support/package.js";
import { findProgram } from "../support/paths.js";

const { compose, decode } = workbench;
const LANGUAGES = [
  undefined, "turkish", "spanish", "portuguese", "bengali", "gujarati", "hindi",
  "kannada", "malayalam", "oriya", "punjabi", "tamil", "telugu", "urdu",
];
const ESCAPE = 0x1b;
const dump = "import json, gsmcodecs.charmaps as c; print(json.dumps(c.GSMCHARMAPS))";
const theirMaps = JSON.parse(execFileSync(findProgram("python3"), ["-c", dump], { encoding: "utf8" }));

/** Where gsmcodecs 1.0.0 is wrong, Android's tables (GsmAlphabet.java) agree with ours. */
function theirCharacter(id, table, septet) {
  // It has an apostrophe for the comma in the Indian and Urdu tables.
  if (table === "locking" && id >= 4 && septet === 0x2c) return ",";
  // It follows a misprint in the specification, which gives PA twice and no DDA.
  if (table === "locking" && LANGUAGES[id] === "kannada" && septet === 0x24) return "\u0ca1";
  const point = theirMaps[id][table].decode[septet];
  return point === undefined ? undefined : String.fromCodePoint(point);
}

/** The text of a submit_sm whose UDH names the table. Zero names the default one. */
function read(element, id, septets) {
  const [empty] = compose({ from: "", to: "447700900123", text: "" });
  const pdu = Buffer.concat([empty, Buffer.from([3, element, 1, id, ...septets])]);
  const field = (name) => decode(empty).pdus[0].fields.find((field) => field.name === name).offset;
  pdu.writeUInt32BE(pdu.length);
  pdu[field("esm_class")] = 0x40;
  pdu[field("sm_length")] = 4 + septets.length;
  return [...decode(pdu, { default_alphabet: "gsm7" }).pdus[0].text];
}

const septets = [...Array(128).keys()].filter((septet) => septet !== ESCAPE);

LANGUAGES.forEach((language, id) => {
  if (theirMaps[id].locking) {
    test(`${language ?? "default"} basic table`, () => {
      assert.deepEqual(read(0x25, id, septets), septets.map((septet) => theirCharacter(id, "locking", septet) ?? "\ufffd"));
    });
  }

  test(`${language ?? "default"} extension table`, () => {
    const expected = septets.map((septet) => theirCharacter(id, "singleShift", septet) ?? theirCharacter(0, "locking", septet));
    const halves = [septets.slice(0, 64), septets.slice(64)];
    assert.deepEqual(halves.flatMap((half) => read(0x24, id, half.flatMap((septet) => [ESCAPE, septet]))), expected);
  });

  test(`${language ?? "default"} text is sent with its tables' identifier`, () => {
    const tables = theirMaps[id].locking ? ["locking", "singleShift"] : ["singleShift"];
    const text = tables.flatMap((table) => septets.map((septet) => theirCharacter(id, table, septet) ?? "")).join("");
    const shifts = { single_shift: language, locking_shift: theirMaps[id].locking && language };
    const parts = compose({ from: "", to: "447700900123", text, encoding: "gsm7", ...shifts });
    assert.equal(decode(Buffer.concat(parts), { default_alphabet: "gsm7" }).pdus.map((pdu) => pdu.text).join(""), text);
    assert.ok(id === 0 || Buffer.from(parts[0]).includes(Buffer.from([0x24, 1, id])));
  });
});
