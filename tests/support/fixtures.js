// Playwright's `test`, with servers that stop by themselves and a watch on every page.
import { test as base, expect } from "@playwright/test";
import { startBridge } from "./bridge.js";
import { startSmsc } from "./smsc.js";
import { startStaticServer } from "./static-server.js";
import { workbench } from "./workbench.js";

export { expect };

export const test = base.extend({
  /** Uncaught errors, panics and CSP violations. Any that a test leaves in this list fail it. */
  pageProblems: [
    async ({ context }, use) => {
      const problems = [];
      context.on("weberror", (event) => problems.push(String(event.error().stack ?? event.error())));
      context.on("console", (message) => {
        if (/Content.Security.Policy|panicked at/i.test(message.text())) problems.push(message.text());
      });
      await use(problems);
      expect(problems, "errors in the page").toEqual([]);
    },
    { auto: true },
  ],

  /** `start.bridge()`, `start.site()` and `start.smsc()`; `start.other(promise)` takes anything with `stop()`. */
  start: async ({ context }, use) => {
    const running = [];
    const other = async (starting) => {
      const server = await starting;
      running.push(server);
      return server;
    };
    await use({
      bridge: (options) => other(startBridge(options)),
      site: (options) => other(startStaticServer(options)),
      smsc: (options) => other(startSmsc(options)),
      other,
    });
    // A page left open would try to reconnect to a port that the next test may be given.
    await Promise.all(context.pages().map((page) => page.close()));
    for (const server of running.reverse()) await server.stop();
  },

  /** The page's controls, before any navigation. */
  ui: async ({ page }, use) => use(workbench(page)),

  /** `await live(options)` starts an SMSC and a bridge that lists it as `main`, and opens the bridge's page. */
  live: async ({ page, start }, use) => {
    await use(async (options) => {
      const smsc = await start.smsc(options);
      const bridge = await start.bridge({ targets: { main: smsc.port } });
      await page.goto(bridge.url);
      return { smsc, bridge };
    });
  },

  /** The page's controls, with the built site open from a plain static server. */
  app: async ({ page, start, ui }, use) => {
    const site = await start.site();
    await page.goto(site.url);
    await expect(page.getByRole("tab", { name: "Compose" })).toBeVisible();
    await use({ ...ui, url: site.url });
  },
});
