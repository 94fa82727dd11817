// Bind, Send, Delivered: on every path that the page can take to an SMSC.
import { expect, test } from "../support/fixtures.js";
import { findProgram } from "../support/paths.js";
import { freePort, startListener } from "../support/process.js";
import { ACCOUNT } from "../support/workbench.js";

async function twoClicks({ page, messages, session }) {
  await page.getByRole("button", { name: "Bind" }).click();
  await page.getByRole("button", { name: "Send" }).click();
  await expect(messages.getByText("Delivered")).toBeVisible();
  await expect(session).toHaveText(/^Bound as transceiver.*no real SMS/);
}

test("two clicks deliver a message from the bridge's page", async ({ page, ui, start }) => {
  await page.goto((await start.bridge()).url);
  await twoClicks(ui);
});

test("two clicks deliver a message from a static server, under a sub-path", async ({ page, ui, start }) => {
  await page.goto((await start.site({ base: "/tools/smpp/" })).url);
  await twoClicks(ui);
});

test("the bridge's own practice SMSC delivers too", async ({ page, ui, start }) => {
  await page.goto((await start.bridge()).url);
  await ui.smsc.selectOption("practice-tcp");
  await twoClicks(ui);
});

test("100 Chinese characters reach an smpp server as 67 and 33, and come back Delivered", async ({ ui, live }) => {
  const { smsc } = await live({ password: ACCOUNT.password });
  const text = String.fromCodePoint(...Array.from({ length: 100 }, (_, n) => 0x4e00 + n * 7));
  await ui.bind(ACCOUNT);
  await ui.send(text);
  await expect(ui.messages).toContainText("Delivered");

  const submits = smsc.received("submit_sm");
  const parts = submits.map((pdu) => pdu.short_message.message);
  expect(parts.map((part) => part.length)).toEqual([67, 33]);
  expect(parts.join("")).toBe(text);
  for (const [index, { id }] of submits.entries()) await expect(ui.messages).toContainText(`Part ${index + 1} · id ${id}`);
  await expect.poll(() => smsc.received("deliver_sm_resp").map((pdu) => pdu.command_status)).toEqual([0, 0]);
});

test("a message goes from Sent to Accepted, with its id, to Delivered", async ({ ui, live }) => {
  const { smsc } = await live({ on: { submit_sm() {} } });
  await ui.bind(ACCOUNT);
  await ui.send("Step by step");
  await expect(ui.messages).toContainText("Sent");
  await expect.poll(() => smsc.received("submit_sm")).toHaveLength(1);
  const [submit] = smsc.received("submit_sm");

  smsc.accept(submit, smsc.receiver(), "ab12cd34");
  await expect(ui.messages).toContainText(/Accepted.*id ab12cd34/s);
  await smsc.sendReceipt(submit);
  await expect(ui.messages).toContainText("Delivered");

  await ui.button("Unbind").click();
  await expect(ui.button("Bind")).toBeVisible();
  expect(smsc.received("unbind")).toHaveLength(1);
});

test("the main job works by keyboard alone", async ({ app }) => {
  const tabTo = async (control) => {
    for (let presses = 0; presses < 60; presses++) {
      if (await control.evaluate((element) => element.matches(":focus"))) return;
      await app.page.keyboard.press("Tab");
    }
    throw new Error(`Tab never reached ${control}`);
  };
  await tabTo(app.button("Bind"));
  await app.page.keyboard.press("Enter");
  await expect(app.button("Unbind")).toBeFocused();
  await tabTo(app.button("Send"));
  await app.page.keyboard.press("Enter");
  await expect(app.messages).toContainText("Delivered");
  await tabTo(app.traffic.getByRole("listbox"));
  await app.page.keyboard.press("End");
  await expect(app.fields).toContainText("interface_version");
});

test("each fixed name finds one control, before and after a session", async ({ app }) => {
  const expectOneOfEach = async () => {
    for (const name of ["Bind", "Send"]) await expect(app.page.getByRole("button", { name })).toHaveCount(1);
    for (const name of ["SMSC", "System ID", "Password", "Session", "Traffic"]) {
      await expect(app.page.getByLabel(name)).toHaveCount(1);
    }
    for (const name of ["From", "To", "Message"]) await expect(app.page.getByRole("textbox", { name })).toHaveCount(1);
  };
  await expectOneOfEach();
  await twoClicks(app);
  await app.button("Unbind").click();
  await expect(app.button("Bind")).toBeVisible();
  await expectOneOfEach();
});

test("a page served elsewhere uses a bridge that allows its origin", async ({ page, ui, start }) => {
  const [site, smsc] = [await start.site(), await start.smsc()];
  const args = ["--allow-origin", site.origin, "--token", "a-long-made-up-token"];
  const bridge = await start.bridge({ targets: { main: smsc.port }, args });
  await page.goto(site.url);
  await ui.smsc.selectOption("Relay URL…");
  await page.getByLabel("Relay URL").fill(`ws://127.0.0.1:${bridge.port}/ws/main`);
  await page.getByLabel("Relay key").fill("a-long-made-up-token");
  await ui.bind({ systemId: "shop" });
  await ui.send("From elsewhere");
  await expect(ui.messages).toContainText("Delivered");
  expect(smsc.received("submit_sm")).toHaveLength(1);
});

test("the page works through websockify", async ({ app, start }) => {
  const [smsc, port] = [await start.smsc(), await freePort()];
  await start.other(startListener(findProgram("websockify"), [`127.0.0.1:${port}`, `127.0.0.1:${smsc.port}`], { port }));
  await app.smsc.selectOption("Relay URL…");
  await app.page.getByLabel("Relay URL").fill(`ws://127.0.0.1:${port}`);
  await app.bind({ systemId: "shop" });
  await app.send("Through websockify");
  await expect(app.messages).toContainText("Delivered");
  expect(smsc.received("submit_sm")[0].short_message.message).toBe("Through websockify");
  await app.button("Unbind").click();
  await expect(app.button("Bind")).toBeVisible();
});
