// Key press to paint, while typing at the end of a ten-part message.
//
// The time runs from the key event's own timestamp until the frame that shows its result has been laid out
// and painted, less the wait for that frame to start, which depends on the display and not on the page.
// A bare text area then takes the same keys, which shows how much is the browser's and the machine's.
import assert from "node:assert/strict";
import { chromium } from "@playwright/test";
import { chromiumOptions } from "../tests/support/paths.js";
import { startStaticServer } from "../tests/support/static-server.js";

const BUDGET_MS = 16;
const PRESSES = process.env.BENCH_QUICK ? 20 : 120;
// Chromium goes on starting a new window for a while, which doubles even the bare text area's time.
const SETTLE_MS = 3000;
// Nine parts of 153 and the start of a tenth, which all presses fit in.
const START = "Your parcel arrives tomorrow between 9 and 12. ".repeat(30).slice(0, 9 * 153 + 10);

/** Runs in the page. After each key press, `window.painted` resolves to its time and to what the counter says. */
function watchKeys() {
  const counter = document.querySelector('[aria-label="Counter"]');
  const redrawn = () =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => resolve(observer.disconnect()));
      observer.observe(counter, { characterData: true, childList: true, subtree: true });
    });
  // A message that is posted during a frame arrives once that frame has been painted.
  const nextTask = () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(null);
    });
  const measure = async (pressedAt) => {
    await redrawn();
    const handled = performance.now() - pressedAt;
    await new Promise(requestAnimationFrame);
    const frameStart = performance.now();
    await nextTask();
    return { ms: handled + performance.now() - frameStart, counter: counter.textContent };
  };
  addEventListener("keydown", (event) => (window.painted = measure(event.timeStamp)), true);
}

/** A text area of about the Message field's size, with nothing but a counter beside it. */
const BARE_PAGE = `<textarea aria-label="Message" spellcheck="false" cols="64" rows="24" style="font: 15px system-ui"
  oninput="this.nextElementSibling.textContent = this.value.length + ' characters'"></textarea><p aria-label="Counter"></p>`;

/** Opens a page, types, and closes it: another open page would take CPU time from the one that is timed. */
async function timePresses(browser, { load, prepare, counted }) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, serviceWorkers: "block" });
  await load(page);
  await page.getByRole("textbox", { name: "Message" }).fill(START);
  await prepare?.(page);
  await page.getByRole("textbox", { name: "Message" }).press("ControlOrMeta+End");
  await page.evaluate(watchKeys);
  await page.waitForTimeout(SETTLE_MS);

  const times = [];
  for (let press = 1; press <= PRESSES; press++) {
    await page.keyboard.press(press % 6 === 0 ? "Space" : "a");
    const { ms, counter } = await page.evaluate(() => window.painted);
    assert.match(counter, new RegExp(`^${START.length + press} characters${counted}`));
    times.push(ms);
  }
  await page.close();
  return times;
}

const p95 = (times) => times.sort((a, b) => a - b)[Math.ceil(times.length * 0.95) - 1];

const site = await startStaticServer();
const browser = await chromium.launch(chromiumOptions());
try {
  // The part whose bytes change is the one on show.
  const showLastPart = (page) => page.getByRole("combobox", { name: "Part" }).selectOption({ label: "10 of 10" });
  const times = await timePresses(browser, { load: (page) => page.goto(site.url), prepare: showLastPart, counted: " GSM 7-bit 10 segments" });
  const bareTimes = await timePresses(browser, { load: (page) => page.setContent(BARE_PAGE), counted: "" });

  const columns = [
    "Key press to paint, ten-part message",
    `${p95(times).toFixed(1)} ms at the 95th percentile`,
    `a bare text area ${p95(bareTimes).toFixed(1)} ms`,
    `${(p95(times) / BUDGET_MS).toFixed(2)} of a frame`,
    `${BUDGET_MS} ms`,
    p95(times) <= BUDGET_MS ? "met" : "MISSED",
  ];
  console.log(columns.join(" | "));
} finally {
  await browser.close();
  await site.stop();
}
