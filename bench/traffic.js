// How the page's time grows from one day's traffic to ten days'.
//
// A day is a keep-alive every 30 seconds and 300 incoming messages. An npm `smpp` server plays it
// through the bridge as fast as the page answers. The clock stops when Traffic has counted it all.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { chromium, expect } from "@playwright/test";
import { startBridge } from "../tests/support/bridge.js";
import { chromiumOptions } from "../tests/support/paths.js";
import { startSmsc } from "../tests/support/smsc.js";
import { ACCOUNT, workbench } from "../tests/support/workbench.js";

const QUICK = process.env.BENCH_QUICK === "1";
const KEEP_ALIVES = QUICK ? 96 : 2880;
const MESSAGES = QUICK ? 10 : 300;
const WINDOW = 20;
const BUDGET = 12;

async function play(smsc, days) {
  const [total, messages] = [(KEEP_ALIVES + MESSAGES) * days, MESSAGES * days];
  let next = 0;
  const request = (n) => {
    const isMessage = Math.floor(((n + 1) * messages) / total) > Math.floor((n * messages) / total);
    if (isMessage) return smsc.deliver({ source_addr: "447700900456", short_message: `Reply number ${n}` });
    return new Promise((resolve) => smsc.receiver().enquire_link(resolve));
  };
  const slot = async () => {
    while (next < total) assert.equal((await request(next++)).command_status, 0);
  };
  await Promise.all(Array.from({ length: WINDOW }, slot));
  assert.equal(smsc.received("deliver_sm_resp").length, messages);
  return 2 + total * 2;
}

async function measure(browser, days) {
  const smsc = await startSmsc();
  const bridge = await startBridge({ targets: { main: smsc.port } });
  const ui = workbench(await browser.newPage());
  try {
    await ui.page.goto(bridge.url);
    await ui.smsc.selectOption("main");
    await ui.setOptions({ "Keep-alive interval": 3600 });
    await ui.bind(ACCOUNT);

    const started = performance.now();
    const pdus = await play(smsc, days);
    const counted = (count) => Number(/PDUs: (\d+)/.exec(globalThis.document.querySelector(".traffic").textContent)[1]) >= count;
    await ui.page.waitForFunction(counted, pdus);
    const ms = performance.now() - started;

    await expect(ui.traffic.getByRole("listbox").getByRole("option")).toHaveCount(10);
    const [download] = await Promise.all([ui.page.waitForEvent("download"), ui.button("Export pcap").click()]);
    assert.ok(statSync(await download.path()).size > pdus * (16 + 40 + 16), "the export holds every PDU");
    return { pdus, ms };
  } finally {
    await ui.page.close();
    await bridge.stop();
    await smsc.stop();
  }
}

const browser = await chromium.launch(chromiumOptions());
try {
  await measure(browser, 1);
  const [day, tenDays] = [await measure(browser, 1), await measure(browser, 10)];
  const ratio = tenDays.ms / day.ms;
  const figure = ({ pdus, ms }) => `${pdus} PDUs in ${Math.round(ms)} ms`;
  const cells = ["Ten times a day's traffic log", figure(tenDays), figure(day), `${ratio.toFixed(1)}×`, `at most ${BUDGET}×`];
  console.log([...cells, ratio <= BUDGET ? "met" : "MISSED"].join(" | "));
} finally {
  await browser.close();
}
