// Typing a message: the count, its explanation, the alphabets, and the bytes that follow.
import { composer, settled } from "../support/composer.js";
import { expect, test } from "../support/fixtures.js";

const CURLY = "Your parcel arrives tomorrow between 9 and 12. If you’re out, we will leave it with a neighbour.";

test("each key press updates the count, the addresses and the bytes", async ({ app }) => {
  const c = composer(app);
  await c.from.fill("Shop");
  await c.to.fill("００44 (7700) 900-123");
  await c.message.fill("");
  await c.message.pressSequentially("Hi €");
  await expect(c.counter).toHaveText("4 characters GSM 7-bit 1 segment 155 left in this segment");
  await expect(c.to).toHaveAccessibleDescription(/447700900123.*international/);
  expect(await c.pdu()).toMatchObject({
    source_addr: "Shop",
    source_addr_ton: 5,
    destination_addr: "447700900123",
    dest_addr_ton: 1,
    short_message: { message: "Hi €" },
  });

  await c.from.fill("A name that is long");
  await expect(c.form.getByText("holds up to 11 characters")).toBeVisible();
  await expect(c.findings).toContainText("name-too-long");
});

test("a costly character is marked, priced, and replaced only on request", async ({ app }) => {
  const c = composer(app);
  await c.message.fill(CURLY);
  await expect(c.counter).toContainText("96 characters UCS-2 2 segments");
  await expect(c.form).toContainText("2 segments instead of 1");
  await expect(c.form.locator(".mark")).toHaveText(["’"]);
  const beforeBoundary = await c.form.locator(".boundary").evaluate((boundary) => {
    const range = new Range();
    range.setStart(boundary.parentNode, 0);
    range.setEndBefore(boundary);
    return range.toString();
  });
  expect(beforeBoundary).toBe(CURLY.slice(0, 67));

  await c.open("Preview with look-alikes");
  await expect(c.form).toContainText("If you're out");
  await expect(c.message).toHaveValue(CURLY);
  const messageTop = () => c.message.evaluate((box) => box.getBoundingClientRect().top + scrollY);
  const top = await messageTop();
  await c.button("Replace all").click();
  await expect(c.counter).toContainText("GSM 7-bit 1 segment");
  expect(await messageTop(), "the offer to undo moves no field").toBe(top);
  await c.button("Undo").click();
  await expect(c.message).toHaveValue(CURLY);

  await c.message.fill("10\u00a0kg");
  await expect(c.form).toContainText(/no-break space/i);
  await c.button("Replace with a space").click();
  await expect(c.message).toHaveValue("10 kg");
});

test("a character, its bytes and their field light each other", async ({ app }) => {
  const c = composer(app);
  await c.message.fill(`😀 ${"a".repeat(80)} b’c`);
  const mark = await c.form.locator(".mark", { hasText: "’" }).boundingBox();
  await c.page.mouse.move(mark.x + mark.width / 2, mark.y + mark.height / 2);
  await expect(c.button("Part 2")).toHaveAttribute("aria-pressed", "true");
  const lit = c.hexDump.locator("[role=gridcell].lit");
  await expect(lit).toHaveText(["20", "19"]);

  const octet = await lit.first().boundingBox();
  await c.page.mouse.move(octet.x + 5, octet.y + 5);
  await expect(c.form.locator(".backdrop .lit")).toHaveText("’");
  await expect(c.fields.locator(".selected")).toContainText("short_message");

  await c.row("data_coding").hover();
  await expect(lit).toHaveText(["08"]);
});

test("the marks lie under the characters that the text area draws", async ({ app }) => {
  const c = composer(app);
  await c.message.fill(`${"Wrapping words, and {braces} that cost two. ".repeat(8)}\n\nEnd\n`);
  expect(await c.message.evaluate((area) => area.scrollHeight - area.clientHeight)).toBe(0);
  const brace = await c.form.locator(".mark").nth(8).boundingBox();
  await c.page.mouse.click(brace.x + 2, brace.y + brace.height / 2);
  expect(await c.message.evaluate((area) => area.selectionStart)).toBe(4 * 44 + 20);
});

test("typing through an input method is not disturbed", async ({ app }) => {
  const c = composer(app);
  await c.message.fill("A");
  const devTools = await c.page.context().newCDPSession(c.page);
  for (const text of ["n", "ni", "nih", "你好"]) {
    await devTools.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
    await expect(c.bubble).toHaveText(`A${text}`);
  }
  await devTools.send("Input.insertText", { text: "你好" });
  await expect(c.message).toHaveValue("A你好");
  await expect(c.counter).toContainText("3 characters UCS-2");
});

test("the phone shows right-to-left text from the right, and markup as text", async ({ app }) => {
  const c = composer(app);
  await c.message.fill("שלום <b>world</b>");
  await expect(c.bubble).toHaveText("שלום <b>world</b>");
  await expect(c.bubble).toHaveCSS("direction", "rtl");
  await expect(c.message).toHaveAccessibleDescription(/UCS-2/);
});

test("alphabets, classes and line endings reach the bytes", async ({ app }) => {
  const c = composer(app);
  const endsWith = (hex) => expect.poll(async () => (await c.bytes()).toString("hex")).toMatch(new RegExp(`${hex}$`));
  await c.open("Encoding");

  await c.message.fill("hello");
  await c.menu("data_coding 0 means").selectOption("gsm7-packed");
  await endsWith("05e8329bfd06");
  await c.menu("data_coding 0 means").selectOption("gsm7");

  await c.message.fill("a\nb");
  await c.menu("Line ending").selectOption("crlf");
  await endsWith("04610d0a62");
  await expect(c.counter).toContainText("156 left");

  await c.menu("Class").selectOption("flash");
  await expect(c.row("data_coding")).toContainText("class 0");
  await c.menu("Class").selectOption("");

  await c.message.fill("ş");
  await c.menu("Locking shift table").selectOption({ label: "Turkish" });
  await endsWith("032501011d");
  await c.menu("Locking shift table").selectOption("");

  await c.menu("Alphabet").selectOption("iso-8859-5");
  await c.message.fill("Да");
  await endsWith("060002b4d0");

  await c.menu("Alphabet").selectOption("binary");
  await c.message.fill("CA fe");
  await endsWith("02cafe");

  await c.button("Reset encoding").click();
  await expect(c.counter).toContainText("5 characters GSM 7-bit");
});

test("a character that the alphabet lacks is named, and nothing stands in for it", async ({ app }) => {
  const c = composer(app);
  await c.open("Encoding");
  await c.menu("Alphabet").selectOption("latin1");
  await c.message.fill("Hi 驗");
  await expect(c.message).toHaveAccessibleDescription(/驗.*position 4/);
  await expect(c.hexDump.getByRole("gridcell")).toHaveCount(0);
  await c.button("Send").click();
  await expect(c.page.getByRole("alert")).toContainText("Not sent");
  await expect(c.button("Send anyway")).toHaveCount(0);
});

test("long texts go three ways, in sizes of the carrier's own", async ({ app }) => {
  const c = composer(app);
  await c.open("Encoding");
  await c.message.fill("a".repeat(200));
  await c.menu("Long texts").selectOption("sar");
  await c.button("Part 2").click();
  expect(await c.pdu()).toMatchObject({ sar_total_segments: 2, sar_segment_seqnum: 2, esm_class: 0 });

  await c.menu("Long texts").selectOption("payload");
  expect((await c.pdu()).message_payload.message).toHaveLength(200);

  await c.menu("Long texts").selectOption("udh16");
  await c.page.getByLabel("Units in each part").fill("20");
  await expect(c.counter).toContainText("10 segments");
  await c.menu("Part").selectOption({ label: "7 of 10" });
  await expect(c.row("udh")).toContainText("part 7 of 10");

  await c.message.fill("a".repeat(5200));
  await expect(c.findings).toContainText(/260.*255/);
});

test("a pasted megabyte is refused and stays in the box", async ({ app }) => {
  const c = composer(app);
  await c.message.fill("lorem ipsu".repeat(104_858));
  await expect(c.findings).toContainText("text-too-long");
  expect(await c.message.evaluate((area) => area.value.length)).toBe(1_048_580);
});

test("a 60 KB payload draws only the lines in sight, and its end can be reached", async ({ app }) => {
  const c = composer(app);
  await c.open("Encoding");
  await c.menu("Long texts").selectOption("payload");
  await c.message.fill(`${"a ".repeat(30_000)}Z`);
  await expect(c.row("message_payload").first()).toBeVisible();
  expect(await c.hexDump.getByRole("row").count()).toBeLessThanOrEqual(64);
  await c.hexDump.getByRole("grid").press("End");
  await expect(c.hexDump.locator(".cursor")).toHaveText("5a");
  await expect(c.hexDump.locator(".cursor")).toBeInViewport();
  expect((await c.copy("Copy hex")).endsWith(`${"6120".repeat(30_000)}5a`)).toBe(true);
});

test("a key press at the end of the text rewrites only the octets that it changes", async ({ app }) => {
  const c = composer(app);
  await c.message.fill("Your parcel arrives soon");
  const { length } = await c.bytes();
  expect(length % 16, "the last line has octets that must stay").toBeGreaterThan(1);
  await c.hexDump.evaluate((dump) => {
    window.rewritten = new Set();
    const note = ({ target }) => window.rewritten.add((target.closest ? target : target.parentElement).dataset.index);
    new MutationObserver((changes) => changes.forEach(note)).observe(dump, { subtree: true, attributes: true, characterData: true });
  });
  await c.message.press("!");
  await expect(c.octet(length)).toHaveText("21");
  await settled(c.page);
  const rewritten = await c.page.evaluate(() => [...window.rewritten].filter(Boolean).map(Number).sort((a, b) => a - b));
  const [commandLength, smLength] = [3, length - "Your parcel arrives soon".length - 1];
  expect(rewritten).toEqual([commandLength, smLength]);
});

test("a text that is pasted in garbled is warned of, and mended only on request", async ({ app }) => {
  const c = composer(app);
  await c.message.fill("Votre clÃ© est prÃªte");
  await expect(c.form).toContainText("sent as UTF-8, and read as Latin-1");
  await expect(c.form).toContainText("Meant: Votre clé est prête");
  await expect(c.message).toHaveValue("Votre clÃ© est prÃªte");

  await c.form.getByRole("button", { name: "Use this text" }).click();
  await expect(c.message).toHaveValue("Votre clé est prête");
  await expect(c.form).not.toContainText("garbled");
});
