// "All fields", the editable hex, and PDUs that are sent byte for byte.
import { composer, encoded } from "../support/composer.js";
import { expect, test } from "../support/fixtures.js";

test("menus, tick boxes, pickers and TLVs set the fields of every part", async ({ app }) => {
  const c = composer(app);
  await c.message.fill("a".repeat(200));
  await c.open("All fields");
  await c.menu("message mode").selectOption({ label: "store and forward mode" });
  await c.page.getByRole("checkbox", { name: "reply path set" }).check();
  await c.menu("priority_flag").selectOption({ label: "priority 2" });

  const validity = c.editor("validity_period");
  await validity.getByLabel("When").selectOption("relative");
  await validity.getByLabel("Days").fill("2");
  const schedule = c.editor("schedule_delivery_time");
  await schedule.getByLabel("When").selectOption("absolute");
  await schedule.getByLabel("Date and time").fill("2030-01-02T03:04");
  await schedule.getByLabel("Zone").selectOption({ label: "UTC+05:30" });
  await schedule.getByLabel("Date and time").fill("2040-01-02T03:04");
  await expect(schedule).toContainText("would mean 1940");

  await c.menu("New TLV").selectOption({ label: "source_port" });
  await c.button("Add TLV").click();
  await c.editor("source_port").getByRole("textbox").fill("2948");
  await c.page.getByLabel("Tag (hex)").fill("1454");
  await c.button("Add TLV").click();
  await c.editor("tlv_0x1454").getByLabel("As text").fill("abc");

  await c.button("Part 2").click();
  expect(await c.pdu()).toMatchObject({ esm_class: 0xc3, priority_flag: 2, source_port: 2948 });
  const bytes = (await c.bytes()).toString("latin1");
  expect(bytes).toContain("300102030400022+\x00000002010000000R\x00");
  expect(bytes).toContain("\x14\x54\x00\x03abc");

  await c.editor("protocol_id").getByRole("textbox").fill("256");
  await expect(c.editor("protocol_id")).toContainText("up to 255, not 256");
  await c.button("Reset priority_flag").click();
  expect(await c.pdu()).toMatchObject({ protocol_id: 0, priority_flag: 0 });
});

test("every command has a form, and submit_multi has a list", async ({ app }) => {
  const c = composer(app);
  await c.open("All fields");
  const commands = (await c.menu("Command").getByRole("option").allTextContents()).slice(1);
  expect(commands).toHaveLength(33);
  await c.menu("Command").press("ArrowDown");
  await expect(c.message).toBeHidden();
  await expect(c.menu("Command")).toBeFocused();
  for (const command of commands) {
    await c.menu("Command").selectOption(command);
    await expect(c.row("command_id")).toContainText(command);
    await expect(c.editor("sequence_number")).toBeVisible();
  }

  await c.menu("Command").selectOption("submit_multi");
  for (const add of ["Add a number", "Add a distribution list", "Add a number"]) await c.button(add).click();
  await c.editor("destination_addr").last().getByRole("textbox").fill("447700900002");
  await c.editor("dl_name").getByRole("textbox").fill("staff");
  await c.editor("Recipient 1").getByRole("button", { name: "Remove" }).click();
  await c.page.getByLabel("short_message (hex)").fill("48 69");
  expect(await c.pdu()).toMatchObject({
    dest_address: [{ dl_name: "staff" }, { dest_addr_ton: 1, destination_addr: "447700900002" }],
    short_message: { message: "Hi" },
  });

  await c.button("Back to the message").click();
  await expect(c.from).toHaveValue("Parcels");
});

test("the form follows the hex, and half-typed hex changes nothing", async ({ app }) => {
  const c = composer(app);
  const before = await c.message.inputValue();
  await c.open("Edit hex");
  const bytes = encoded("submit_sm", { source_addr: "Bank", destination_addr: "447700900999", short_message: "Yo" });
  await c.hexBox.fill(bytes.toString("hex"));
  await expect(c.from).toHaveValue("Bank");
  await expect(c.message).toHaveValue("Yo");
  expect(await c.bytes()).toEqual(bytes);

  await c.hexBox.pressSequentially("4");
  await expect(c.hexBox).toHaveAccessibleDescription(/Not applied.*One is missing or spare/);
  expect(await c.bytes()).toEqual(bytes);
  await c.hexBox.pressSequentially("1");
  await expect(c.findings).toContainText("wrong-command-length");
  await expect(c.hexBox).toBeFocused();
  await expect(c.editor("source_addr").getByRole("textbox")).toHaveValue("Bank");

  await c.button("Undo").click();
  await expect(c.message).toHaveValue(before);
});

test("a text that a text area would alter opens byte for byte", async ({ app }) => {
  const c = composer(app);
  const bytes = encoded("submit_sm", { destination_addr: "447700900999", data_coding: 0, short_message: "a\r\nb" });
  await c.open("Edit hex");
  await c.hexBox.fill(bytes.toString("hex"));
  await expect(c.page.getByLabel("short_message (hex)")).toHaveValue("61 0d 0a 62");
});

test("a PDU with errors goes out only by Send anyway, byte for byte", async ({ page, start, ui }) => {
  const smsc = await start.smsc({ receipts: false });
  const bridge = await start.bridge({ targets: { main: smsc.port } });
  const frames = [];
  page.on("websocket", (socket) => socket.on("framesent", ({ payload }) => frames.push(payload)));
  await page.goto(bridge.url);
  const c = composer(ui);
  await c.bind({ smsc: "main", systemId: "demo", password: "secret" });

  const broken = encoded("submit_sm", { destination_addr: "4".repeat(25), short_message: "x" });
  await c.open("Edit hex");
  await c.hexBox.fill(broken.toString("hex"));
  await c.button("Send").click();
  await expect(page.getByRole("alert")).toContainText("Not sent");
  await expect(c.button("Send")).toBeFocused();
  await c.button("Send anyway").click();
  await expect(c.traffic).toContainText("submit_sm_resp");
  expect(smsc.received("submit_sm")).toHaveLength(1);
  broken.writeUInt32BE(smsc.received("submit_sm")[0].sequence_number, 12);
  expect(frames).toContainEqual(broken);
});

test("each long message gets a new reference, and Traffic opens in the same view", async ({ app }) => {
  const c = composer(app);
  await c.bind({ password: "hunter22" });
  await c.message.fill("b".repeat(200));
  const reference = async () => (await c.row("udh").textContent()).match(/reference \d+/)[0];
  const first = await reference();
  await c.send();
  await expect(c.messages).toContainText("Delivered");
  expect(await reference()).not.toBe(first);

  await c.traffic.getByRole("listbox").press("End");
  await expect(c.hexDump).toContainText("•• ••");
  await expect(c.page.locator(".inspector")).not.toContainText(/hunter|68 75 6e/);
  await c.button("Reveal").click();
  await expect(c.row("password")).toContainText("hunter22");
  await c.button("Open in composer").click();
  await expect(c.menu("Command")).toHaveValue("bind_transceiver");
  await expect(c.editor("password").locator("input")).toHaveAttribute("type", "password");
});
