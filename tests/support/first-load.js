// What a browser with an empty cache fetches to show the page and send a first message.
import { readFileSync } from "node:fs";
import path from "node:path";
import { brotliCompressSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { chromiumOptions, siteDir } from "./paths.js";
import { startStaticServer } from "./static-server.js";
import { workbench } from "./workbench.js";

export const BUDGET_BYTES = 350_000;

/**
 * Gives `{ files, total }`, in bytes with brotli. The service worker is kept out: once the page runs, it
 * copies the whole site in the background.
 */
export async function measureFirstLoad() {
  const site = await startStaticServer();
  const browser = await chromium.launch(chromiumOptions());
  try {
    const page = await browser.newPage({ serviceWorkers: "block" });
    const ui = workbench(page);
    await page.goto(site.url);
    await ui.bind();
    await ui.send();
    await ui.messages.getByText("Delivered").waitFor();
  } finally {
    await browser.close();
    await site.stop();
  }
  // The page also asks whether a bridge serves it.
  const names = new Set(site.requests.filter((url) => !url.startsWith("/api/")).map((url) => url.slice(1) || "index.html"));
  const size = (name) => brotliCompressSync(readFileSync(path.join(siteDir, name))).length;
  const files = Object.fromEntries([...names].map((name) => [path.basename(name), size(name)]));
  return { files, total: Object.values(files).reduce((sum, bytes) => sum + bytes) };
}
