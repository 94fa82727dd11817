// The page as a user meets it, through its fixed accessible names.
import { expect } from "@playwright/test";

export function workbench(page) {
  const ui = {
    page,
    smsc: page.getByRole("combobox", { name: "SMSC" }),
    systemId: page.getByLabel("System ID"),
    password: page.getByLabel("Password", { exact: true }),
    session: page.getByRole("status", { name: "Session" }),
    from: page.getByRole("textbox", { name: "From", exact: true }),
    to: page.getByRole("textbox", { name: "To", exact: true }),
    message: page.getByRole("textbox", { name: "Message", exact: true }),
    messages: page.getByRole("region", { name: "Messages" }),
    traffic: page.getByRole("region", { name: "Traffic" }),
    hexDump: page.getByRole("region", { name: "Hex dump" }),
    fields: page.getByRole("region", { name: "Fields" }),
    button: (name) => page.getByRole("button", { name, exact: true }),

    /** Fills in what is given and presses Bind, without waiting for the outcome. */
    async tryBind({ smsc, systemId, password } = {}) {
      if (smsc) await ui.smsc.selectOption(smsc);
      if (systemId !== undefined) await ui.systemId.fill(systemId);
      if (password !== undefined) await ui.password.fill(password);
      await ui.button("Bind").click();
    },

    async bind(account) {
      await ui.tryBind(account);
      await expect(ui.session).toHaveText(/^Bound/);
    },

    async send(text, { to } = {}) {
      if (to !== undefined) await ui.to.fill(to);
      if (text !== undefined) await ui.message.fill(text);
      await ui.button("Send").click();
    },
  };
  return ui;
}
