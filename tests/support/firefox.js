// The system's Firefox, driven over WebDriver BiDi. Playwright drives only its own patched build.
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { findProgram } from "./paths.js";
import { freePort, startListener, until } from "./process.js";
import { connectRemote } from "./remote.js";

/** Starts a headless Firefox on an empty profile. Elements are found by role and accessible name. */
export async function startFirefox() {
  const [profile, port] = [await mkdtemp(path.join(tmpdir(), "smpp-firefox-")), await freePort()];
  // With no DNS, its background services stay off the network.
  await writeFile(path.join(profile, "user.js"), 'user_pref("network.dns.disabled", true);\n');
  const args = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", String(port)];
  const browser = await startListener(findProgram("firefox-esr", "firefox"), args, { port, env: { HOME: profile }, limitMs: 120_000 });
  const stop = async () => {
    await browser.stop();
    await rm(profile, { recursive: true, force: true, maxRetries: 10 });
  };
  try {
    await until(() => browser.output().includes("BiDi listening"), "Firefox's remote agent");
    return { ...(await drive(port)), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function drive(port) {
  const errors = [];
  const { call } = await connectRemote(`ws://127.0.0.1:${port}/session`, ({ method, params }) => {
    if (method === "log.entryAdded" && params.level === "error") errors.push(params.text);
  });

  await call("session.new", { capabilities: {} });
  await call("session.subscribe", { events: ["log.entryAdded"] });
  const { context } = await call("browsingContext.create", { type: "tab" });

  async function find(role, name) {
    const locate = () => call("browsingContext.locateNodes", { context, locator: { type: "accessibility", value: { role, name } } });
    const { sharedId } = await until(async () => (await locate()).nodes[0], `the ${role} "${name}"`);
    return { sharedId };
  }
  async function run(action, element) {
    const params = { functionDeclaration: String(action), arguments: [element], target: { context }, awaitPromise: false };
    return (await call("script.callFunction", params)).result.value;
  }
  const perform = (type, actions) => call("input.performActions", { context, actions: [{ type, id: type, actions }] });

  return {
    /** Uncaught errors and what the page logged as errors. */
    errors,
    open: (url) => call("browsingContext.navigate", { context, url, wait: "complete" }),
    text: async (role, name) => run((element) => element.textContent, await find(role, name)),

    async click(role, name) {
      const element = await find(role, name);
      await run((target) => target.scrollIntoView({ block: "center" }), element);
      const move = { type: "pointerMove", x: 0, y: 0, origin: { type: "element", element } };
      await perform("pointer", [move, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }]);
    },

    /** Types over a field's text, or picks the option of a list that starts with `text`. */
    async type(role, name, text) {
      await run((element) => [element.focus(), element.select?.()], await find(role, name));
      await perform("key", [...text].flatMap((value) => [{ type: "keyDown", value }, { type: "keyUp", value }]));
    },
  };
}
