// Counting and splitting 1,600 GSM characters from Node, beside two other counters.
import assert from "node:assert/strict";
import { SegmentedMessage } from "sms-segments-calculator";
import splitSms from "split-sms";
import { workbench } from "../tests/support/package.js";

const quick = process.env.BENCH_QUICK === "1";
const ROUNDS = quick ? 3 : 15;
const ROUND_MS = quick ? 20 : 200;

// Several texts, so that no side gains from seeing one string again and again.
const texts = Array.from({ length: 16 }, (_, number) =>
  `Your parcel ${number} arrives between 9 and 12. Pay €4.50 [by card] at the café, or reply STOP to Müller & Co. `
    .repeat(20)
    .slice(0, 1_600),
);

// Each finds the encoding and the content of every segment, and gives the number of segments.
const counters = {
  ours: (text) => workbench.count(text).segments.length,
  "split-sms": (text) => splitSms.split(text).parts.length,
  "sms-segments-calculator": (text) => new SegmentedMessage(text).segments.length,
};

/** Microseconds for one call, over one round. */
function round(counter) {
  const start = performance.now();
  let calls = 0;
  do {
    for (const text of texts) assert.equal(counter(text), 11);
    calls += texts.length;
  } while (performance.now() - start < ROUND_MS);
  return ((performance.now() - start) * 1_000) / calls;
}

for (const text of texts) {
  assert.equal(text.length, 1_600);
  const theirs = splitSms.split(text).parts.map((part) => ({ text: part.content, units: part.bytes }));
  assert.deepEqual(workbench.count(text).segments, theirs);
}

// The counters take turns, so that a busy moment slows them all. The first round only warms up.
const rounds = Array.from({ length: ROUNDS + 1 }, () => Object.values(counters).map(round)).slice(1);
const median = (name) => {
  const times = rounds.map((times) => times[Object.keys(counters).indexOf(name)]);
  return times.sort((a, b) => a - b)[ROUNDS >> 1];
};

for (const [peer, budget] of [["split-sms", 3], ["sms-segments-calculator", 100]]) {
  const ratio = median(peer) / median("ours");
  const columns = [
    "Count 1,600 GSM characters, from Node",
    `${median("ours").toFixed(1)} µs`,
    `${peer} ${median(peer).toFixed(1)} µs`,
    `${ratio.toFixed(1)}×`,
    `${budget}×`,
    ratio >= budget ? "met" : "MISSED",
  ];
  console.log(columns.join(" | "));
}
