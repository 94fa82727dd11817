import AxeBuilder from "@axe-core/playwright";
import { encoded } from "../support/composer.js";
import { expect, test as base } from "../support/fixtures.js";

const test = base.extend({
  tab: async ({ app, page, context }, use) => {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await page.getByRole("tab", { name: "Decode" }).click();
    const summary = page.getByRole("region", { name: "Summary" });
    await use({
      ...app,
      summary,
      cause: summary.getByRole("heading").first(),
      paste: (text) => page.getByLabel("Paste").fill(text),
      async reply() {
        await app.button("Copy a reply").click();
        await expect(summary).toContainText("Copied");
        return page.evaluate(() => navigator.clipboard.readText());
      },
    });
  },
});

const hexOf = (...pdus) => pdus.map((pdu) => pdu.toString("hex")).join("\n");

test("a garbled text gets its cause, a reply without the text, and a draft of what was meant", async ({ tab, page }) => {
  await tab.paste("Customer +44 7700 900456 says the phone shows\nVotre clÃ© est prÃªte");
  await expect(tab.cause).toContainText("UTF-8");
  await expect(tab.summary).toContainText(/Cause · certain, since .*Meant.*Votre clé est prête.*Who fixes it: the sender/s);
  await expect(tab.summary).not.toContainText("No SMPP PDU");
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  const reply = await tab.reply();
  expect(reply).toMatch(/^Hello,.*UTF-8.*Kind regards/s);
  expect(reply).not.toMatch(/Votre|900456/);

  await tab.button("Send it the right way").click();
  await expect(tab.message).toHaveValue("Votre clé est prête");
  await expect(page.getByRole("tab", { name: "Compose" })).toBeFocused();
  await tab.button("Undo").first().click();
  await expect(tab.message).toHaveValue(/^Your parcel/);
});

test("an error line is answered, and text in it stays text", async ({ tab, page }) => {
  await tab.paste("<img src=x> org.jsmpp.extra.NegativeResponseException: Negative response 00000058 found");
  await expect(tab.cause).toContainText("ESME_RTHROTTLED");
  await expect(page.locator("img")).toHaveCount(0);
  await expect(tab.button("Send it the right way")).toHaveCount(0);
});

test("with nothing to go on, the reply asks for the log", async ({ tab }) => {
  await tab.paste("Good morning, it does not work.");
  await expect(tab.cause).toContainText("not enough here");
  expect(await tab.reply()).toMatch(/We need a little more.*log/s);
});

test("a second cause can take the card, and its repair opens in the composer", async ({ tab }) => {
  const submit = (sequence_number) =>
    encoded("submit_sm", { sequence_number, destination_addr: "447700900123", short_message: "Gate 4 is open" });
  const response = (sequence_number, fields) => encoded("submit_sm_resp", { sequence_number, ...fields });
  await tab.paste(hexOf(submit(1), response(1, { command_status: 0x58 }), submit(2), response(2, { message_id: "a1" })));
  await expect(tab.cause).toContainText("1 of 2 submits refused");

  await tab.button("Explain").click();
  await expect(tab.cause).toContainText("No receipt will come");
  await tab.button("Show the bytes").click();
  await expect(tab.fields).toContainText(/sequence_number\s*2/);
  await tab.button("Send it the right way").click();
  await expect(tab.message).toHaveValue("Gate 4 is open");
  await expect(tab.fields).toContainText(/registered_delivery\s*0x01/);
});

test("a field that the log leaves out shows no value", async ({ tab }) => {
  await tab.paste("command: submit_sm\nsequence_number: 7\ndestination_addr: 447700900123\nshort_message: Hi\n");
  await expect(tab.fields).toContainText(/registered_delivery\s*unknown/);
});
