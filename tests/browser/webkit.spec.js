// Each tab's main job in WebKitGTK, which has Safari's engine.
import { readFileSync } from "node:fs";
import { expect, test as base } from "../support/fixtures.js";
import { startWebKit } from "../support/webkit.js";

const KANNEL_LOG = new URL("../../codec/tests/cases/pastes/kannel-listing.txt", import.meta.url);

const test = base.extend({
  /** WebKit on a bridge's page. The bridge lists `smsc` as main. */
  webkit: async ({ start }, use) => {
    const smsc = await start.smsc();
    const bridge = await start.bridge({ targets: { main: smsc.port } });
    const webkit = await start.other(startWebKit());
    await webkit.open(bridge.url);
    await use({ ...webkit, smsc, url: bridge.url });
    const crash = await webkit.run(() => document.querySelector("#page-notice .error")?.textContent ?? "");
    expect(crash).toBe("");
  },
});

test("Compose binds, sends and shows the receipt in WebKit", async ({ webkit }) => {
  const messages = () => webkit.text("region", "Messages");
  await webkit.choose("SMSC", "main");
  await webkit.type("System ID", "shop");
  await webkit.click("button", "Bind");
  await expect.poll(() => webkit.text("status", "Session")).toMatch(/^Bound/);
  await webkit.paste("Message", "Grüße 你好");
  await webkit.click("button", "Send");
  await expect.poll(() => webkit.smsc.received("deliver_sm_resp").map((pdu) => pdu.command_status)).toEqual([0]);
  expect(webkit.smsc.received("submit_sm").map((pdu) => pdu.short_message.message)).toEqual(["Grüße 你好"]);
  await expect.poll(messages).toMatch(/Grüße 你好[^A-Za-z]*Delivered/);

  // The history, and with it IndexedDB and Web Locks, work there too.
  await webkit.click("button", "Unbind");
  await expect.poll(() => webkit.text("status", "Session")).toMatch(/^Not connected/);
  await webkit.reload();
  await expect.poll(messages).toMatch(/Grüße 你好[^A-Za-z]*Delivered/);
});

test("Decode's worker reads a log in WebKit", async ({ webkit }) => {
  await webkit.click("tab", "Decode");
  await webkit.paste("Paste", readFileSync(KANNEL_LOG, "utf8"));
  await expect.poll(() => webkit.text("listbox", "PDUs")).toMatch(/bind_transceiver_resp.*receipt for ab12cd34/);
  await expect.poll(() => webkit.text("region", "Summary")).toContain("UNDELIVERABLE");
});

test("Learn judges a lesson's task in WebKit", async ({ webkit }) => {
  const verdict = () => webkit.text("status", "Verdict");
  await webkit.open(`${webkit.url}#v1/learn/lesson/header/task`);
  await webkit.choose("Field", "command_length");
  for (const [value, expected] of [["32", /Not yet.*offset 32/], ["36", /Right/]]) {
    await webkit.type("Value", value);
    await webkit.click("button", "Check");
    await expect.poll(verdict).toMatch(expected);
  }
});
