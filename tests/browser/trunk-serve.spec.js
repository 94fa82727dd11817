import { appendFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, test } from "../support/fixtures.js";
import { findProgram, root } from "../support/paths.js";
import { freePort, startListener, until } from "../support/process.js";
import { ACCOUNT } from "../support/workbench.js";

const BUILD_LIMIT_MS = 900_000;
const RELOAD_LIMIT_MS = 120_000;

test("the page from trunk serve sends through a bridge, and reloads on an edit", async ({ page, ui, start }) => {
  test.setTimeout(BUILD_LIMIT_MS + RELOAD_LIMIT_MS + 120_000);
  const [smsc, port] = [await start.smsc(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  const bridge = await start.bridge({ targets: { main: smsc.port }, args: ["--allow-origin", url] });

  // The project's own Trunk.toml with free ports, in a folder of its own: a developer may have
  // the usual ports in use, and other tests read dist/. Trunk watches nothing under target/.
  const cwd = realpathSync(mkdtempSync(path.join(tmpdir(), "trunk-serve-")));
  await start.other({ stop: () => rmSync(cwd, { recursive: true }) });
  mkdirSync(path.join(cwd, "web-ui"));
  for (const name of ["codec", "docs", "workbench", "web-ui/static"]) symlinkSync(path.join(root, name), path.join(cwd, name));
  // The styles are a copy, to be edited. Cargo must find the crates at their real paths.
  cpSync(path.join(root, "web-ui/styles"), path.join(cwd, "web-ui/styles"), { recursive: true });
  const index = readFileSync(path.join(root, "web-ui/index.html"), "utf8");
  const crates = path.relative(path.join(cwd, "web-ui"), path.join(root, "web-ui"));
  writeFileSync(path.join(cwd, "web-ui/index.html"), index.replaceAll('rel="rust" href="', `$&${crates}/`));
  const manifest = `--manifest-path "${path.join(root, "Cargo.toml")}"`;
  const config = readFileSync(path.join(root, "Trunk.toml"), "utf8").replace("cargo run", `$& ${manifest}`);
  writeFileSync(path.join(cwd, "Trunk.toml"), config.replaceAll(":8775", `:${bridge.port}`).replace("port = 8080", `port = ${port}`));

  // Playwright sets NO_COLOR or FORCE_COLOR to values that Trunk refuses.
  const options = { port, cwd, env: { NO_COLOR: "true" }, limitMs: BUILD_LIMIT_MS };
  const trunk = await start.other(startListener(findProgram("trunk"), ["serve", "--offline"], options));
  await until(() => /success|error/.test(trunk.output()), "Trunk's first build", BUILD_LIMIT_MS);
  expect(trunk.output()).toContain("success");

  // As when Trunk has run for a day: the older a file is, the longer a browser trusts its copy.
  const yesterday = new Date(Date.now() - 86_400_000);
  utimesSync(path.join(cwd, "dist/styles/shell.css"), yesterday, yesterday);

  await page.goto(url);
  await ui.bind(ACCOUNT);
  await ui.send("From trunk serve");
  await expect(ui.messages).toContainText("Delivered");
  expect(smsc.received("submit_sm")[0].short_message.message).toBe("From trunk serve");

  await ui.button("Help").click();
  await ui.button("Receipts").click();
  await expect(page.getByRole("heading", { name: "Id rules" })).toBeVisible();

  appendFileSync(path.join(cwd, "web-ui/styles/shell.css"), "h1 { color: rgb(1, 2, 3); }\n");
  await expect(page.getByRole("heading", { level: 1 })).toHaveCSS("color", "rgb(1, 2, 3)", { timeout: RELOAD_LIMIT_MS });
});
