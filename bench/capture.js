// Opening a capture in the page, beside tshark printing one line per PDU; and how the time grows with the input.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { chromium } from "@playwright/test";
import { log, pcap, traffic } from "../tests/support/capture.js";
import { chromiumOptions, findProgram } from "../tests/support/paths.js";
import { startStaticServer } from "../tests/support/static-server.js";

const QUICK = Boolean(process.env.BENCH_QUICK);
const COUNT = QUICK ? 2000 : 100_000;
const ROUNDS = QUICK ? 1 : 3;

async function median(measure) {
  const times = [];
  while (times.length < ROUNDS) times.push(await measure());
  return times.sort((a, b) => a - b)[ROUNDS >> 1];
}

/** From choosing the file to the frame that shows its summary and its list, on a freshly loaded page. */
async function inPage(browser, url, file, count) {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(url);
  await page.getByRole("tab", { name: "Decode" }).click();
  await page.getByLabel("Open file").waitFor();
  const clock = await page.evaluateHandle((heading) => {
    let start;
    addEventListener("change", () => (start = performance.now()), { capture: true });
    const isShown = () => document.querySelector(".decode-list h2")?.textContent === heading;
    const shown = new Promise((resolve) => {
      const observer = new MutationObserver(() => isShown() && requestAnimationFrame(() => resolve(performance.now() - start)));
      observer.observe(document.body, { childList: true, subtree: true });
    });
    return { shown };
  }, `${count} PDUs`);
  await page.getByLabel("Open file").setInputFiles(file);
  await page.getByRole("heading", { name: `${count} PDUs` }).waitFor({ timeout: 300_000 });
  const time = await clock.evaluate(({ shown }) => shown);
  const summary = await page.getByRole("region", { name: "Summary" }).textContent();
  assert.ok(summary.includes(`${count / 4} of ${count / 4} receipts tied to a submit`), summary);
  await page.close();
  return time;
}

function inTshark(file, count) {
  const start = performance.now();
  const lines = execFileSync(findProgram("tshark"), ["-n", "-r", file], { maxBuffer: 1 << 28, stdio: ["ignore", "pipe", "ignore"] });
  const time = performance.now() - start;
  assert.equal(lines.toString().match(/ SMPP /g).length, count);
  return time;
}

function print(work, ours, peer, peerName, budget, met) {
  const cells = [work, `${ours.toFixed(0)} ms`, `${peerName} ${peer.toFixed(0)} ms`, `${(ours / peer).toFixed(2)}× its time`];
  console.log([...cells, budget, met ? "met" : "MISSED"].join(" | "));
}

const folder = mkdtempSync(path.join(tmpdir(), "smpp-bench-"));
const site = await startStaticServer();
const browser = await chromium.launch(chromiumOptions());
try {
  for (const [kind, write] of [["capture", pcap], ["log", log]]) {
    const file = path.join(folder, kind);
    const open = (count) => {
      writeFileSync(file, write(traffic(count)));
      return median(() => inPage(browser, site.url, file, count));
    };
    const small = await open(COUNT / 10);
    const large = await open(COUNT);
    const work = `Open a ${kind} of ${COUNT.toLocaleString("en")} PDUs`;
    if (kind === "capture") {
      const peer = await median(() => inTshark(file, COUNT));
      print(`${work}, in the page`, large, peer, "tshark", "faster", large < peer);
    }
    print(`${work}: growth`, large, small, "a tenth of it", "at most 12×", large <= 12 * small);
  }
} finally {
  await browser.close();
  await site.stop();
  rmSync(folder, { recursive: true });
}
