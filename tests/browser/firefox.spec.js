import { expect, test } from "../support/fixtures.js";
import { startFirefox } from "../support/firefox.js";

test("the main job works in Firefox, on the practice SMSC and through the bridge", async ({ start }) => {
  test.slow();
  const smsc = await start.smsc();
  const bridge = await start.bridge({ targets: { main: smsc.port } });
  const firefox = await start.other(startFirefox());
  const messages = () => firefox.text("region", "Messages");

  await firefox.open(bridge.url);
  await firefox.click("button", "Bind");
  await firefox.click("button", "Send");
  await expect.poll(messages).toContain("Delivered");
  await firefox.click("button", "Unbind");
  await expect.poll(() => firefox.text("status", "Session")).toMatch(/^Not connected/);

  await firefox.type("combobox", "SMSC", "m");
  await firefox.type("textbox", "System ID", "shop");
  await firefox.click("button", "Bind");
  await firefox.type("textbox", "Message", "Grüße 你好");
  await firefox.click("button", "Send");
  await expect.poll(() => smsc.received("deliver_sm_resp").map((pdu) => pdu.command_status)).toEqual([0]);
  expect(smsc.received("submit_sm")[0].short_message.message).toBe("Grüße 你好");

  // The history, and with it IndexedDB and Web Locks, work there too.
  await firefox.open(bridge.url);
  await expect.poll(messages).toMatch(/Grüße 你好[^A-Za-z]*Delivered/);
  expect(firefox.errors).toEqual([]);
});
