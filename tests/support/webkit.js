// The system's WebKitGTK, driven over WebDriver. It has no headless mode, so it gets a display of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { findProgram } from "./paths.js";
import { freePort, startListener, until } from "./process.js";

/** The key under which WebDriver gives an element's id. */
const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";
/** WebDriver finds nothing by role, so these narrow down the elements whose names it is asked for. */
const SELECTORS = {
  button: "button",
  combobox: "select",
  link: "a",
  listbox: "[role=listbox]",
  region: "section, [role=region]",
  status: "output, [role=status]",
  tab: "[role=tab]",
  textbox: "input, textarea",
};

/** Starts WebKit on an empty profile. Elements are found by role and accessible name. */
export async function startWebKit() {
  const [xvfb, driver] = [findProgram("Xvfb"), findProgram("WebKitWebDriver")];
  const endings = [];
  const stop = async () => {
    while (endings.length > 0) await endings.pop()();
  };
  try {
    const home = await mkdtemp(path.join(tmpdir(), "smpp-webkit-"));
    endings.push(() => rm(home, { recursive: true, force: true, maxRetries: 10 }));
    const display = await startDisplay(xvfb);
    endings.push(display.stop);
    const port = await freePort();
    const env = { HOME: home, DISPLAY: display.name, GDK_BACKEND: "x11" };
    endings.push((await startListener(driver, ["--host=127.0.0.1", `--port=${port}`], { port, env })).stop);

    const { sessionId } = await request(port, "POST", "/session", { capabilities: {} });
    const call = (method, route, body) => request(port, method, `/session/${sessionId}${route}`, body);
    // A browser that has crashed has no session left to end.
    endings.push(() => Promise.allSettled([call("DELETE", "")]));
    await call("POST", "/window/rect", { width: 1360, height: 900 });
    return { ...drive(call), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function startDisplay(xvfb) {
  const args = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1400x1000x24"];
  const child = spawn(xvfb, args, { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(child, "exit");
  const number = await Promise.race([once(child.stdout, "data"), ended.then(() => null)]);
  if (!number) throw new Error("Xvfb ended before it opened a display.");
  return { name: `:${parseInt(number)}`, stop: () => child.kill() && ended };
}

async function request(port, method, route, body) {
  const response = await fetch(`http://127.0.0.1:${port}${route}`, { method, ...(body && { body: JSON.stringify(body) }) });
  const { value } = await response.json();
  if (!response.ok) throw Object.assign(new Error(`${route}: ${value.error}. ${value.message}`), { code: value.error });
  return value;
}

function drive(call) {
  const run = (action, ...args) => call("POST", "/execute/sync", { script: `return (${action})(...arguments)`, args });

  async function locate(role, name) {
    const shown = (selector) => [...document.querySelectorAll(selector)].filter((it) => it.getClientRects().length > 0);
    try {
      for (const element of await run(shown, SELECTORS[role])) {
        if ((await call("GET", `/element/${element[ELEMENT]}/computedlabel`)) === name) return element;
      }
    } catch (error) {
      // The page drew itself again meanwhile.
      if (error.code !== "stale element reference") throw error;
    }
    return null;
  }
  const find = (role, name) => until(() => locate(role, name), `the ${role} "${name}"`);
  const act = (element, action, body = {}) => call("POST", `/element/${element[ELEMENT]}/${action}`, body);

  return {
    /** Gives what `action` returns in the page. */
    run,
    open: (url) => call("POST", "/url", { url }),
    reload: () => call("POST", "/refresh", {}),
    text: async (role, name) => run((element) => element.textContent, await find(role, name)),
    click: async (role, name) => act(await find(role, name), "click"),

    /** Types over a field's text. */
    async type(name, text) {
      const field = await find("textbox", name);
      await run((element) => [element.focus(), element.select()], field);
      await act(field, "value", { text });
    },

    /** Puts text in a field all at once, as a paste does. */
    async paste(name, text) {
      const insert = (field, pasted) => [field.focus(), field.select(), document.execCommand("insertText", false, pasted)];
      await run(insert, await find("textbox", name), text);
    },

    async choose(name, label) {
      const option = (list, start) => [...list.options].find((it) => it.label.startsWith(start));
      const list = await find("combobox", name);
      await act(await until(() => run(option, list, label), `the option "${label}"`), "click");
    },
  };
}
