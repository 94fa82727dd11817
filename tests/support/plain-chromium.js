// A Chromium that hides, slows and freezes pages as a user's does. Playwright keeps every page that
// it is attached to visible, so it is attached only for the length of `withPlaywright`.
import { chromium } from "@playwright/test";
import { chromiumOptions } from "./paths.js";
import { freePort, startListener } from "./process.js";
import { connectRemote } from "./remote.js";

export async function startPlainChromium(profileDir) {
  const [{ executablePath, args }, port] = [chromiumOptions(), await freePort()];
  const flags = [
    ...args,
    "--headless",
    "--no-sandbox",
    "--no-first-run",
    "--window-size=1360,1000",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    // One wake-up a minute normally starts after five minutes.
    "--enable-features=IntensiveWakeUpThrottling:grace_period_seconds/1",
    `--remote-debugging-port=${port}`,
    `--user-data-dir=${profileDir}`,
  ];
  const { stop } = await startListener(executablePath, [...flags, "about:blank"], { port });
  const endpoint = `http://127.0.0.1:${port}`;
  const isOurs = (url) => url.startsWith("http");

  return {
    stop,

    /** Calls `use` with the tab that shows a page, or with the empty first one. */
    async withPlaywright(use) {
      const browser = await chromium.connectOverCDP(endpoint);
      try {
        const pages = browser.contexts()[0].pages();
        await use(pages.find((page) => isOurs(page.url())) ?? pages[0]);
      } finally {
        await browser.close();
      }
    },

    /** A DevTools connection to the tab that shows a page. */
    async devtools() {
      const targets = await (await fetch(`${endpoint}/json/list`)).json();
      const tab = targets.find(({ type, url }) => type === "page" && isOurs(url));
      const { call } = await connectRemote(tab.webSocketDebuggerUrl);
      const evaluate = async (expression) =>
        (await call("Runtime.evaluate", { expression, awaitPromise: true, returnByValue: true })).result.value;
      return { call, evaluate };
    },
  };
}
