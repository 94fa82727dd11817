// One press is one action, and its outcome shows where the user looks.
import smpp from "smpp";
import { stored } from "../support/browser-storage.js";
import { composer } from "../support/composer.js";
import { expect, test } from "../support/fixtures.js";
import { ACCOUNT, secondTab } from "../support/workbench.js";

const outcome = (ui) => ui.page.getByRole("status", { name: "Last result" });
const texts = (smsc) => smsc.received("submit_sm").map((pdu) => pdu.short_message.message);
const enroute = (pdu, session) => session.send(pdu.response({ message_id: pdu.message_id, message_state: 1 }));
const throttle = (pdu, session) => session.send(pdu.response({ command_status: smpp.ESME_RTHROTTLED }));

/** Every `down` after the first is a repeat. */
async function holdEnter(control) {
  await control.focus();
  for (let count = 0; count < 6; count++) await control.page().keyboard.down("Enter");
  await control.page().keyboard.up("Enter");
}

/** The stream keeps its order, so once the unbind has come, so has all that was sent before it. */
async function commandsUntilUnbind(ui, smsc) {
  await ui.button("Unbind").click();
  await expect.poll(() => smsc.received("unbind")).toHaveLength(1);
  return smsc.received().map((pdu) => pdu.command);
}

for (const [name, press] of [["a held Enter", holdEnter], ["a triple click", (control) => control.click({ clickCount: 3 })]]) {
  test(`${name} is one Bind, Send, Submit again, Query, Replace or Cancel`, async ({ ui, live }) => {
    const refuse = (pdu, session) => session.send(pdu.response({ command_status: smpp.ESME_RSYSERR }));
    const { smsc } = await live({ receipts: false, on: { submit_sm: refuse, query_sm: enroute } });
    await ui.smsc.selectOption("main");
    await press(ui.button("Bind"));
    await expect(ui.session).toHaveText(/^Bound/);
    for (const label of ["Send", "Submit again"]) {
      await press(ui.button(label));
      await expect(ui.messages).toContainText("Refused");
    }
    await expect.poll(() => texts(smsc)).toHaveLength(2);
    delete smsc.on.submit_sm;
    await ui.button("Submit again").click();
    await press(ui.button("Query"));
    await expect(ui.messages).toContainText("On its way");
    await press(ui.button("Replace"));
    await press(ui.button("Replace it"));
    await expect(ui.messages).toContainText("replaced the text");
    await press(ui.button("Cancel"));
    const expected = "bind_transceiver submit_sm submit_sm submit_sm query_sm replace_sm cancel_sm unbind";
    expect(await commandsUntilUnbind(ui, smsc)).toEqual(expected.split(" "));
  });
}

test("two presses send twice, and Enter held in the password binds once", async ({ page, ui, live }) => {
  const { smsc } = await live({ receipts: false });
  await ui.smsc.selectOption("main");
  await holdEnter(ui.password);
  await expect(ui.session).toHaveText(/^Bound/);
  await ui.button("Send").focus();
  for (const key of ["Enter", "Enter"]) await page.keyboard.press(key);
  expect(await commandsUntilUnbind(ui, smsc)).toEqual(["bind_transceiver", "submit_sm", "submit_sm", "unbind"]);
});

test("the practice phone replies once to a held Enter", async ({ app }) => {
  await app.send("Anyone there?");
  await expect(outcome(app)).toContainText("Delivered");
  await app.button("Practice switches and phone").click();
  await app.page.getByLabel("Your answer").fill("Only me");
  await holdEnter(app.page.getByLabel("Your answer"));
  await expect(app.entry("Only me")).toHaveCount(1);
  await expect(app.page.getByRole("log").getByText("Only me")).toHaveCount(1);
});

test("a throttled message and a queued one can be withdrawn, also while the session is down", async ({ ui, live }) => {
  const { smsc } = await live({ on: { submit_sm: throttle } });
  await ui.bind(ACCOUNT);
  await ui.send("Too fast");
  await ui.button("Withdraw").click();
  await expect(outcome(ui)).toContainText(/Not sent.*cancelled before it went out/);
  await expect(ui.entry("Too fast")).toContainText(/throttled \d time/);

  smsc.on = { bind_transceiver: (pdu, session) => session.destroy() };
  smsc.drop();
  await expect(ui.alert).toContainText("The SMSC closed the connection");
  await expect(ui.alert).not.toContainText("TLS");
  await ui.send("Second thoughts");
  await ui.entry("Second thoughts").getByRole("button", { name: "Cancel" }).click();
  const before = texts(smsc);
  smsc.on = {};
  await ui.send("Meant");
  await expect(outcome(ui)).toContainText("Delivered", { timeout: 30_000 });
  expect(texts(smsc)).toEqual([...before, "Meant"]);
});

test("Replace keeps lines, takes Enter, asks about an empty text and shows its error in place", async ({ page, ui, live }) => {
  const { smsc } = await live({ receipts: false });
  await page.setViewportSize({ width: 360, height: 640 });
  await ui.bind(ACCOUNT);
  await ui.send("One\nTwo");
  await ui.button("Replace").click();
  const editor = page.getByLabel("New text");
  await expect(editor).toBeFocused();
  await expect(editor).toHaveValue("One\nTwo");
  for (const [text, objection] of [["", "blank SMS"], ["你", "cancel and send a new message"]]) {
    await editor.fill(text);
    await editor.press("Enter");
    await expect(ui.messages.getByRole("alert")).toContainText(objection);
    await expect(ui.messages.getByRole("alert")).toBeInViewport();
  }
  await editor.fill("One\nThree");
  await editor.press("Enter");
  await expect.poll(() => smsc.received("replace_sm").map((pdu) => `${pdu.short_message}`)).toEqual(["One\nThree"]);
});

for (const [width, height] of [[360, 640], [1920, 1080]]) {
  test(`at ${width} px with All fields open, Send binds to practice and the outcome is in view`, async ({ app }) => {
    await app.page.setViewportSize({ width, height });
    await composer(app).open("All fields");
    for (const [to, result] of [["+447700900123", "Delivered"], ["+447700900901", /Refused.*ESME_RINVDSTADR/]]) {
      await app.send("Hello", { to });
      await expect(outcome(app)).toContainText(result);
      for (const part of [outcome(app), app.button("Send")]) await expect(part).toBeInViewport({ ratio: 0.99 });
    }
    await app.send("Hello", { to: "" });
    await expect(outcome(app)).toHaveCount(0);
  });
}

test("the outcome is the latest message's, and its row and the header name the account", async ({ page, ui, live }) => {
  const { smsc } = await live({ receipts: false, on: { query_sm: enroute } });
  await ui.bind(ACCOUNT);
  await expect(ui.session).toContainText("· shop ·");
  await ui.send("First 你");
  await ui.button("Query").click();
  await expect(ui.messages).toContainText("ENROUTE");
  expect((await ui.messages.textContent()).match(/ENROUTE/g)).toHaveLength(1);
  await ui.send("Second");
  await expect(ui.entry("Second")).toContainText("Accepted");
  await smsc.sendReceipt(smsc.received("submit_sm")[0]);
  await expect(ui.entry("First")).toContainText("Delivered");
  await expect(ui.entry("First")).not.toContainText("ENROUTE");
  await expect(outcome(ui)).toContainText("Accepted");
  await expect.poll(() => smsc.received("deliver_sm_resp")).toHaveLength(1);
  await page.reload();
  await expect(ui.entry("First")).toContainText(/Account shop · UCS-2 · 1 part · default mode · response [\d:]+ \(\d+ ms\) · receipt \d/);
});

test("a refused password is not offered to the next SMSC", async ({ ui, live }) => {
  await live({ password: "another" });
  await ui.tryBind(ACCOUNT);
  await expect(ui.alert).toContainText("ESME_RINVPASWD");
  await ui.password.fill("s3cret2");
  await ui.smsc.selectOption("Another address…");
  await expect(ui.password).toHaveValue("");
});

test("after a reload, practice says that it forgot a message, and practice-tcp stays chosen", async ({ page, ui, live }) => {
  await live();
  await ui.send("In the page", { to: "+447700900931" });
  await expect.poll(async () => JSON.stringify(await stored(page, "messages"))).toContain("accepted");
  await page.reload();
  await expect(ui.entry("In the page")).toContainText(/State unknown.*forgot this message/s);

  await ui.smsc.selectOption("practice-tcp");
  await ui.send("In the bridge", { to: "+447700900930" });
  await expect(outcome(ui)).toContainText("Accepted");
  await expect.poll(async () => JSON.stringify(await stored(page, "messages")).match(/accepted/g)).toHaveLength(2);
  await page.reload();
  await expect(ui.smsc).toHaveValue("practice-tcp");
  await expect(ui.entry("In the bridge")).toContainText("Accepted");
});

test("Clear all spares another tab's messages, and takes the search with it", async ({ app }) => {
  await app.send("In the first tab");
  await expect(outcome(app)).toContainText("Delivered");
  const second = await secondTab(app, app.url);
  await second.send("In the second tab");
  await expect(outcome(second)).toContainText("Delivered");
  await second.messages.getByLabel("Search").fill("second");
  await second.button("Clear all").dblclick();
  await expect(second.entry("In the second tab")).toHaveCount(1);
  await second.button("Delete").click();
  await expect(outcome(second)).toHaveCount(0);
  await second.send("Afterwards");
  await expect(second.entry("Afterwards")).toHaveCount(1);

  await expect.poll(async () => JSON.stringify(await stored(app.page, "messages"))).not.toContain("In the second tab");
  await app.page.reload();
  await expect(app.entry("In the first tab")).toContainText("Delivered");
});

test("Traffic takes Decode's filter, and follows new PDUs", async ({ app }) => {
  const rows = app.traffic.getByRole("option");
  await app.send("Fine", { to: "+447700900123" });
  await expect(outcome(app)).toContainText("Delivered");
  await app.traffic.getByLabel("Filter").fill("refused");
  await expect(app.traffic).toContainText("Nothing fits this filter");
  await app.send("Wrong", { to: "+447700900901" });
  await expect(rows).toHaveText([/submit_sm_resp.*ESME_RINVDSTADR/, /submit_sm/]);
  await rows.last().click();
  await expect(app.fields).toContainText("447700900901");
  await app.traffic.getByLabel("Filter").fill("+44 7700 900123");
  await expect(rows).toHaveCount(4);
  await app.traffic.getByLabel("Filter").fill("");
  await expect(rows).toHaveCount(8);
});

test("an outcome says that it is from before an edit", async ({ app: ui }) => {
  await ui.button("Send").click();
  await expect(outcome(ui)).toContainText("Delivered");
  await expect(outcome(ui)).not.toContainText("Before your edit");
  await ui.message.fill("Another text");
  await expect(outcome(ui)).toContainText(/Before your edit.*Delivered/);
});
