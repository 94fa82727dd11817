import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "../support/fixtures.js";

/** Opens a place in the Learn tab, and gives its controls. */
async function learn({ page, url, button }, path) {
  await page.goto(`${url}#v1/learn/${path}`);
  const diagram = page.getByRole("region", { name: "Sequence diagram" });
  const ui = {
    page,
    button,
    verdict: page.getByRole("status", { name: "Verdict" }),
    gauges: page.getByRole("group", { name: "State and timers" }),
    chosen: page.getByRole("combobox", { name: "Field", exact: true }),
    hexDump: page.getByRole("region", { name: "Hex dump" }),
    arrows: diagram.getByRole("button"),
    arrow: (name) => diagram.getByRole("button", { name }),
    box: (name) => page.getByRole("textbox", { name, exact: true }),
    link: (name) => page.getByRole("link", { name, exact: true }),
    press: (name) => button(name).click(),
    choose: (field) => ui.chosen.selectOption({ label: field }),
    hex: async () => (await ui.hexDump.getByRole("gridcell").allTextContents()).join("").replaceAll(" ", ""),
    async set(field, value) {
      await ui.choose(field);
      await ui.box("Value").fill(value);
    },
    async flip(field, bit) {
      await ui.choose(field);
      await ui.press(`Bit ${bit}`);
    },
    /** Steps the session on, one arrow at a time, until this one shows. */
    async stepTo(name) {
      for (let steps = 0; steps < 30 && (await ui.arrow(name).count()) === 0; steps++) await ui.press("Step");
      await expect(ui.arrow(name).first()).toBeAttached();
    },
    idIn: async (name) => (await ui.arrow(name).textContent()).match(/(?:accepted as|receipt for) (\w+)/)[1],
  };
  return ui;
}

// For each lesson in order: a wrong answer, what the page says of it, and a right answer.
const TASKS = [
  [(ui) => ui.set("command_length", "32"), /offset 32/, (ui) => ui.set("command_length", "36")],
  [
    async (ui) => {
      await ui.page.getByLabel("Add a TLV").selectOption("user_message_reference");
      await ui.box("Value").fill("12");
    },
    /written 00 0c/,
    (ui) => ui.box("Value").fill("258"),
  ],
  [
    (ui) => ui.press("submit_sm"),
    /No receipt/,
    async (ui) => {
      await ui.press("unbind");
      await ui.stepTo("Connection closed");
      await ui.press("bind_receiver");
      await ui.stepTo(/^deliver_sm #/);
    },
  ],
  [
    async (ui) => ui.box("The id").fill(await ui.idIn(/^submit_sm_resp #4/)),
    /answers request #4/,
    async (ui) => ui.box("The id").fill(await ui.idIn(/^submit_sm_resp #2/)),
  ],
  [(ui) => ui.set("source_addr_ton", "5"), /international form/, (ui) => ui.set("destination_addr", "447700900123")],
  [(ui) => ui.box("Text").fill("Hello€"), /6 characters in 7 septets/, (ui) => ui.box("Text").fill("{hi} !")],
  [
    (ui) => ui.box("Text").fill("We will bring it tomorrow."),
    /words have changed/,
    (ui) => ui.box("Text").fill("We'll bring your parcel tomorrow, some time between nine and twelve o'clock."),
  ],
  [
    (ui) => ui.flip("esm_class", 7),
    /no UDH/,
    async (ui) => {
      await ui.flip("esm_class", 7);
      await ui.flip("esm_class", 6);
    },
  ],
  [
    async (ui) => ui.box("The id").fill(await ui.idIn(/UNDELIV/)),
    /how a receipt writes it/,
    async (ui) => ui.box("The id").fill(Number(await ui.idIn(/UNDELIV/)).toString(16)),
  ],
  [
    async (ui) => {
      await ui.press("Window 3");
      await ui.press("5 × submit_sm");
    },
    /has been 3/,
    (ui) => ui.press("Window 10"),
  ],
  [
    (ui) => ui.flip("esm_class", 0),
    /never learns/,
    async (ui) => {
      await ui.flip("esm_class", 0);
      await ui.flip("esm_class", 1);
    },
  ],
  [
    async (ui) => {
      await ui.press("bind_receiver");
      await ui.stepTo(/^deliver_sm #/);
    },
    /ESME opened that connection/,
    async (ui) => {
      await ui.press("Start again");
      await ui.press("Listen for the SMSC");
      await ui.stepTo(/^deliver_sm #/);
    },
  ],
  [(ui) => ui.set("data_coding", "4"), /plain text/, (ui) => ui.set("data_coding", "0")],
];

test("a learner completes every lesson, and a wrong answer is refused in each", async ({ app }) => {
  const ui = await learn(app, "");
  await expect(ui.page.getByText(`0 of ${TASKS.length} solved`)).toBeVisible();
  await ui.page.getByRole("link", { name: "The header" }).click();
  for (const [index, [wrong, refusal, right]] of TASKS.entries()) {
    await test.step(`lesson ${index + 1}`, async () => {
      await expect(ui.page.getByRole("heading", { name: new RegExp(`^${index + 1}\\. `) })).toBeVisible();
      const steps = ui.page.getByRole("navigation", { name: "Steps" }).getByRole("link");
      for (let step = 1; step < (await steps.count()); step++) {
        await ui.link("Next").click();
        await expect(steps.nth(step)).toHaveAttribute("aria-current", "step");
      }
      await wrong(ui);
      await ui.press("Check");
      await expect(ui.verdict).toHaveText(/Not yet/);
      await expect(ui.verdict).toHaveText(refusal);
      await right(ui);
      await ui.press("Check");
      await expect(ui.verdict).toHaveText(/Right/);
      await ui.page.getByRole("link", { name: /^(Next lesson|Find the faults)$/ }).click();
    });
  }
  await ui.link("Lessons").click();
  await ui.page.reload();
  await expect(ui.page.getByText(`${TASKS.length} of ${TASKS.length} solved`)).toBeVisible();
});

test("a fault is found by blaming its field, and then shown repaired", async ({ app }) => {
  const ui = await learn(app, "fault/version");
  await ui.choose("password");
  await expect(ui.page.getByText("valid for SMPP").locator("visible=true")).toHaveCount(0);
  await ui.press("Blame password");
  await expect(ui.verdict).toHaveText(/Not yet/);
  await ui.choose("interface_version");
  await ui.press("Blame interface_version");
  await expect(ui.verdict).toHaveText(/Right.*decimal 34/);
  expect(await ui.hex()).toMatch(/22000000$/);
  await ui.press("Show it repaired");
  await expect.poll(ui.hex).toMatch(/34000000$/);
});

test("a layout is walked with the arrow keys, and its bytes follow each change", async ({ app }) => {
  const ui = await learn(app, "layout/submit_sm");
  const diagram = ui.page.getByRole("slider", { name: "Layout diagram" });
  await diagram.focus();
  for (let step = 0; step < 7; step++) await ui.page.keyboard.press("ArrowRight");
  await expect(diagram).toHaveAttribute("aria-valuetext", "source_addr");
  await expect(ui.page.getByRole("region", { name: "Chosen field" })).toContainText("up to 20 characters");
  await expect(ui.hexDump.locator("[role=gridcell].lit")).toHaveCount(13);

  await ui.box("Value").fill("1234");
  await expect.poll(ui.hex).toMatch(/^00000036.{24}0001013132333400/);
  await ui.flip("registered_delivery", 4);
  await expect(ui.box("Value")).toHaveValue("0x11");
  await ui.box("Value").fill("256");
  await expect(ui.page.getByText("does not fit")).toBeVisible();
  expect(await ui.hex()).toMatch(/110000000548656c6c6f$/);

  await ui.hexDump.getByRole("gridcell").nth(7).click();
  await expect(diagram).toHaveAttribute("aria-valuetext", "command_id");
});

test("a diagram is exported to scale, as SVG and as PNG, without a password", async ({ app }) => {
  const ui = await learn(app, "layout/bind_transceiver");
  await ui.set("system_id", "<a&b>");
  const save = async (label) => {
    const [download] = await Promise.all([ui.page.waitForEvent("download"), ui.press(label)]);
    return readFile(await download.path());
  };

  const svg = (await save("Export SVG")).toString();
  const drawn = await ui.page.evaluate((source) => {
    const image = new DOMParser().parseFromString(source, "image/svg+xml");
    const widths = [...image.querySelectorAll('rect[height="70"]')].map((rect) => Number(rect.getAttribute("width")));
    return { broken: image.querySelector("parsererror") !== null, text: image.documentElement.textContent, widths };
  }, svg);
  expect(drawn.broken).toBe(false);
  expect(drawn.text).toContain("<a&b>");
  expect(svg).not.toContain("madeup");
  expect(drawn.widths.map((width) => Math.round((4 * width) / drawn.widths[0]))).toEqual([4, 4, 4, 4, 6, 7, 1, 1, 1, 1, 1]);

  const png = await save("Export PNG");
  const colours = await ui.page.evaluate(async (bytes) => {
    const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d");
    context.drawImage(bitmap, 0, 0);
    return new Set(new Uint32Array(context.getImageData(0, 140, bitmap.width, 1).data.buffer)).size;
  }, [...png]);
  expect(colours).toBeGreaterThan(3);
});

test("the live session is stepped, replayed, made to misbehave, and answered from the phone", async ({ app }) => {
  const ui = await learn(app, "live");
  await ui.press("bind_transceiver");
  await ui.stepTo("bind_transceiver_resp");
  await expect(ui.gauges).toContainText(/BOUND_TRX.*enquire link/);
  await ui.press("submit_sm");
  await ui.stepTo("deliver_sm_resp");
  await ui.arrow(/^deliver_sm #/).click();
  await expect(ui.page.getByRole("region", { name: "Fields" })).toContainText("receipted_message_id");

  await ui.press("Phone");
  await expect(ui.page.getByRole("log", { name: "Texts on the phone" })).toContainText("Hello");
  await ui.box("Your answer").fill("Hi there");
  await ui.press("Reply");
  await ui.stepTo(/from 447700900123/);

  await ui.press("Switches");
  await ui.page.getByLabel("Submits").selectOption("Deliver, but never answer");
  await ui.press("submit_sm");
  await ui.stepTo("Outcome unknown");

  const count = await ui.arrows.count();
  await ui.press("Back");
  await expect(ui.arrows).toHaveCount(count - 1);
  await ui.press("Replay");
  await ui.press("Pause");
  expect(await ui.arrows.count()).toBeLessThan(count - 1);
  await ui.press("Play");
  await expect(ui.arrow("Outcome unknown")).toBeAttached();
  await expect(app.session).not.toHaveText(/^Bound/);
});

test("the reference finds a status however it is typed, and the other tabs link into it", async ({ app }) => {
  await app.fields.getByRole("link", { name: "esm_class" }).click();
  const entries = app.page.getByRole("list", { name: "Entries" }).getByRole("listitem");
  await expect(entries).toContainText([/esm_class.*the message starts with a UDH/]);

  const search = app.page.getByLabel("Search the reference");
  for (const query of ["88", "0x58", "throttled"]) {
    await search.fill("nothing like it");
    await expect(entries).toHaveCount(0);
    await search.clear();
    await search.pressSequentially(query);
    await expect(entries.first()).toContainText("ESME_RTHROTTLED");
  }
  await search.fill("0x401");
  await expect(app.page.getByRole("status", { name: "Result" })).toContainText("to providers");

  await app.page.goBack();
  await expect(entries).toContainText(["esm_class"]);
  await app.page.goBack();
  await expect(app.message).toBeVisible();
});

test("a link opens its step, back and forward work, and a damaged link says so", async ({ app }) => {
  const ui = await learn(app, "lesson/gsm/1");
  const packed = ui.page.getByRole("list", { name: "Packed octets" }).locator("b");
  await ui.box("Text").fill("hellohello");
  await expect(packed).toHaveText("e8 32 9b fd 46 97 d9 ec 37".split(" "));
  await ui.link("Next").click();
  await expect(ui.page).toHaveURL(/#v1\/learn\/lesson\/gsm\/2$/);
  await ui.page.goBack();
  await expect(ui.page.getByRole("heading", { name: "160 characters in 140 octets" })).toBeVisible();
  await ui.page.goForward();
  await expect(ui.page.getByRole("heading", { name: "It is not ASCII" })).toBeVisible();
  await learn(app, "lesson/gs");
  await expect(ui.page.getByRole("alert")).toContainText("damaged");
});

test("progress of version 1 is read, and a newer one is reported and kept", async ({ app }) => {
  const { page } = app;
  const key = "smpp-workbench.learn-progress";
  await page.evaluate((key) => localStorage.setItem(key, '1:["lesson/header","fault/utf8"]'), key);
  await learn(app, "");
  await expect(page.getByText("1 of 13 solved")).toBeVisible();

  await page.evaluate((key) => localStorage.setItem(key, "2:{}"), key);
  await page.reload();
  await expect(page.getByText("written by a newer release")).toBeVisible();
  const ui = await learn(app, "lesson/header/task");
  await ui.set("command_length", "36");
  await ui.press("Check");
  await expect(ui.verdict).toHaveText(/Right/);
  expect(await page.evaluate((key) => localStorage.getItem(key), key)).toBe("2:{}");
});

test("a half-done task survives a look into the reference", async ({ app }) => {
  const ui = await learn(app, "lesson/header/task");
  await ui.set("command_length", "35");
  await ui.link("octets in this PDU").click();
  await expect(ui.page.getByRole("list", { name: "Entries" })).toContainText("command_length");
  await ui.page.goBack();
  await expect(ui.box("Value")).toHaveValue("35");
});

test("→ steps to the next field after a click on the tab, and after a choice in the Command menu", async ({ app }) => {
  const ui = await learn(app, "layout/submit_sm");
  const [diagram, command] = [ui.page.getByRole("slider", { name: "Layout diagram" }), ui.page.getByLabel("Command", { exact: true })];
  for (const name of ["Compose", "Learn"]) await ui.page.getByRole("tab", { name }).click();
  await expect(diagram).toBeVisible();
  await ui.page.keyboard.press("ArrowRight");
  await expect(diagram).toHaveAttribute("aria-valuetext", "command_id");

  await command.focus();
  await command.selectOption("query_sm");
  await expect(diagram).toHaveAttribute("aria-valuetext", "command_length");
  await ui.page.keyboard.press("ArrowRight");
  await expect(diagram).toHaveAttribute("aria-valuetext", "command_id");
  await expect(command).toHaveValue("query_sm");
});

test("edits to a layout and to a task survive a visit to Live", async ({ app }) => {
  const ui = await learn(app, "lesson/header/task");
  await ui.set("command_length", "35");
  await learn(app, "layout/query_sm");
  await ui.set("message_id", "ZZ");
  await ui.link("Live").click();
  await expect(ui.button("bind_receiver")).toBeVisible();
  await ui.link("Layouts").click();
  await expect.poll(ui.hex).toMatch(/^.{8}00000003.{16}5a5a00/);
  await learn(app, "lesson/header/task");
  await expect(ui.box("Value")).toHaveValue("35");
  await ui.press("Start again");
  await expect(ui.box("Value")).toHaveValue("20");
});

test("a verdict goes once the answer, the blamed field or the session has changed", async ({ app }) => {
  const ui = await learn(app, "lesson/submit/task");
  const expectToGo = async (button, change) => {
    await ui.press(button);
    await expect(ui.verdict).toHaveText(/Not yet/);
    await change();
    await expect(ui.verdict).toBeEmpty();
  };
  await expectToGo("Check", () => ui.box("The id").fill("1"));
  await learn(app, "fault/version");
  await expectToGo("Blame command_length", () => ui.choose("password"));
  await learn(app, "lesson/bind/task");
  await expectToGo("Check", () => TASKS[2][2](ui));
});

test("cleared ticks can be put back, and a double click clears them once", async ({ app }) => {
  await app.page.evaluate(() => localStorage.setItem("smpp-workbench.learn-progress", '1:["lesson/header","lesson/gsm"]'));
  const ui = await learn(app, "");
  await ui.button("Clear the ticks").dblclick();
  await expect(ui.page.getByText("0 of 13 solved")).toBeVisible();
  await ui.press("Put the ticks back");
  await expect(ui.page.getByText("2 of 13 solved")).toBeVisible();
  await ui.page.reload();
  await expect(ui.page.getByText("2 of 13 solved")).toBeVisible();
});

const SCREENS = [
  ...["", "fault/utf8", "layout/submit_sm", "live", "ref/gsm", "ref/command/submit_sm"],
  ...["bind/2", "bind/task", "gsm/2", "long/1", "modes/task", "receipts/task"].map((step) => `lesson/${step}`),
];

for (const [colorScheme, width] of [["light", 1280], ["dark", 360]]) {
  test(`each kind of screen meets WCAG 2.2 AA and fits, ${colorScheme} at ${width} px`, async ({ app }) => {
    const { page } = app;
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 720 });
    await learn(app, "ref");
    await expect(page.getByLabel("Search the reference")).toBeVisible();
    for (const path of SCREENS) {
      const before = await page.locator(".learn").innerText();
      await learn(app, path);
      await expect.poll(() => page.locator(".learn").innerText()).not.toBe(before);
      const { violations } = await new AxeBuilder({ page }).include(".learn").withTags(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]).analyze();
      expect.soft(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), path).toEqual([]);
      expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(width);
    }
  });
}
