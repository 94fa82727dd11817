// Our counts beside those of two other counters, on generated text.
import assert from "node:assert/strict";
import { test } from "node:test";
import { SegmentedMessage } from "sms-segments-calculator";
import splitSms from "split-sms";
import { workbench } from "../support/package.js";

const { count } = workbench;
const GSM = [..."@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./019:;<=>?¡AZÄÖÑÜ§¿azäöñüà\n"];
const EXTENDED = [..."\f^{}\\[~]|€"];
const OTHERS = [..."ç`’\u00a0\tЖ驗ש😀𠀀"];
const CLUSTERS = ["\r\n", "e\u0301", "🇬🇧", "👍🏽", "👨‍👩‍👧", "❤️"];

/** Texts from a fixed seed, with many lengths near the ends of segments. */
function* texts(alphabets, number) {
  let state = 2_026;
  const below = (limit) => Math.floor(((state = (state * 48_271) % 2_147_483_647) / 2_147_483_647) * limit);
  for (let made = 0; made < number; made++) {
    const alphabet = alphabets[made % alphabets.length];
    const length = [1, 60, 125, 150, 300][below(5)] + below(20);
    yield Array.from({ length }, () => alphabet[below(alphabet.length)]).join("");
  }
}

const plainAlphabets = [GSM, [...GSM, ...EXTENDED], EXTENDED, [...GSM, ...EXTENDED, ...OTHERS], OTHERS];
const clusterAlphabets = [[...GSM, ...EXTENDED, "\r\n", "\r\n"], [...OTHERS, ...CLUSTERS], CLUSTERS];
const ourSegments = (text) => count(text).segments.map((segment) => segment.text);
const calculatorSegments = (message) =>
  Array.from(message.segments, (segment) => Array.from(segment, (character) => character.raw ?? "").join(""));

test("split-sms agrees on encoding, segments and room; its length counts code points, not graphemes", () => {
  for (const text of texts([...plainAlphabets, ...clusterAlphabets], 2_000)) {
    const [ours, theirs] = [count(text), splitSms.split(text)];
    const bytesPerUnit = ours.encoding === "gsm7" ? 1 : 2;
    assert.equal(ours.encoding, { GSM: "gsm7", Unicode: "ucs2" }[theirs.characterSet], text);
    assert.deepEqual(ours.segments, theirs.parts.map((part) => ({ text: part.content, units: part.bytes / bytesPerUnit })));
    assert.equal(ours.remaining, theirs.remainingInPart, text);
    assert.equal(theirs.length, [...text].length);
    assert.equal(ours.characters, [...new Intl.Segmenter("en").segment(text)].length, text);
  }
});

test("sms-segments-calculator agrees wherever each grapheme is one code point", () => {
  for (const text of texts(plainAlphabets, 400)) {
    const [ours, theirs] = [count(text), new SegmentedMessage(text)];
    assert.equal(ours.encoding, { "GSM-7": "gsm7", "UCS-2": "ucs2" }[theirs.encodingName], text);
    assert.deepEqual(ourSegments(text), calculatorSegments(theirs));
    // In GSM 7-bit its numberOfCharacters is septets.
    assert.equal(ours.encoding === "gsm7" ? ours.units : ours.characters, theirs.numberOfCharacters, text);
  }
});

test("sms-segments-calculator differs only in moving a grapheme that we divide to the next segment", () => {
  let differences = 0;
  for (const text of texts(clusterAlphabets, 300)) {
    const [ours, theirs] = [count(text), new SegmentedMessage(text)];
    assert.equal(ours.units * (ours.encoding === "gsm7" ? 7 : 16), theirs.messageSize, text);
    const [ourParts, theirParts] = [ourSegments(text), calculatorSegments(theirs)];
    const first = ourParts.findIndex((part, index) => part !== theirParts[index]);
    if (first < 0) continue;
    differences++;
    const endOf = (parts) => parts.slice(0, first + 1).join("").length;
    const divided = new Intl.Segmenter("en").segment(text).containing(endOf(ourParts));
    assert.ok(divided.index < endOf(ourParts), text);
    assert.equal(endOf(theirParts), divided.index, text);
    assert.ok(theirParts.length >= ourParts.length);
  }
  assert.ok(differences > 0);
});
