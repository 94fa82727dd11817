// A tab that is left in the background all day.
import { setTimeout as pause } from "node:timers/promises";
import { expect, test } from "../support/fixtures.js";
import { startPlainChromium } from "../support/plain-chromium.js";
import { ACCOUNT, workbench } from "../support/workbench.js";

/** Binds and sends in a plain Chromium, then lets go of the page. */
async function leaveBound(start, info, keepAliveSeconds) {
  const smsc = await start.smsc({ receipts: false });
  const bridge = await start.bridge({ targets: { main: smsc.port } });
  const browser = await start.other(startPlainChromium(info.outputPath("profile")));
  await browser.withPlaywright(async (page) => {
    const ui = workbench(page);
    await page.goto(bridge.url);
    await ui.setOptions({ "Keep-alive interval": keepAliveSeconds });
    await ui.bind(ACCOUNT);
    await ui.send("Left waiting");
    await expect(ui.messages).toContainText("Accepted");
  });
  return { smsc, browser, tab: await browser.devtools() };
}

test("keep-alives go on in a hidden tab, which holds a Web Lock while bound", async ({ start }, info) => {
  const { smsc, browser, tab } = await leaveBound(start, info, 1);
  const holdsLock = () => tab.evaluate("navigator.locks.query().then(({ held }) => held.some(({ name }) => /bound/.test(name)))");
  expect(await holdsLock()).toBe(true);
  await tab.evaluate("ticks = 0; setInterval(() => ticks++, 100)");
  await tab.call("Target.createTarget", { url: "about:blank" });
  await expect.poll(() => tab.evaluate("document.visibilityState")).toBe("hidden");

  let since = {};
  const keepAlivesWhilePageTimersStoodStill = async () => {
    const now = { ticks: await tab.evaluate("ticks"), sent: smsc.received("enquire_link").length };
    if (now.ticks !== since.ticks) since = now;
    return now.sent - since.sent;
  };
  await expect.poll(keepAlivesWhilePageTimersStoodStill, { timeout: 150_000 }).toBeGreaterThanOrEqual(5);

  await browser.withPlaywright((page) => workbench(page).button("Unbind").click());
  await expect.poll(holdsLock).toBe(false);
  expect(smsc.received("bind_transceiver")).toHaveLength(1);
});

for (const seconds of [1, 6]) {
  test(`after a freeze of ${seconds} s the gap is reported, the link is checked and no receipt is lost`, async ({ start }, info) => {
    const { smsc, browser, tab } = await leaveBound(start, info, 3600);
    const sendReceipt = () => smsc.sendReceipt(smsc.received("submit_sm")[0]);
    // As a real SMSC does, try an unacknowledged receipt again on the next bind.
    smsc.on.bind_transceiver = (pdu, session) => {
      smsc.defaults.bind_transceiver(pdu, session);
      sendReceipt();
    };

    await tab.evaluate("document.addEventListener('freeze', () => (wasFrozen = true))");
    await tab.call("Page.setWebLifecycleState", { state: "frozen" });
    // The length of the freeze, not a wait for anything.
    await pause(seconds * 1000);
    if (smsc.receiver()) sendReceipt();
    await tab.call("Page.setWebLifecycleState", { state: "active" });
    expect(await tab.evaluate("wasFrozen")).toBe(true);

    await expect.poll(() => smsc.received("deliver_sm_resp").map((pdu) => pdu.command_status)).toEqual([0]);
    await browser.withPlaywright(async (page) => {
      const ui = workbench(page);
      // Older versions of Chromium keep a frozen page's sockets, and newer ones cut them.
      await expect(page.getByText(/gap of \d+ m?s.*(it is alive|is back\. The browser closed the connection when it froze)/s)).toBeVisible();
      await expect(ui.session).toHaveText(/^Bound/);
      await expect(ui.messages).toContainText("Delivered");
    });
    expect(smsc.received("submit_sm")).toHaveLength(1);
  });
}
