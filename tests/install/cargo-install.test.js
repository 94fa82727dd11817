// `cargo install --git`, from a local repository that holds the sources and nothing built.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { startBridge } from "../support/bridge.js";
import { root } from "../support/paths.js";
import { ACCOUNT } from "../support/workbench.js";
import { cargoEnv, emptyFolder, mainJobInPage, run, startProvider, started } from "./support.js";

const repository = path.join(root, "target/install/repository");
let sources;

// A repository of its own includes edits not yet committed, and works from a shallow clone. With a
// fixed author and date, the same sources give the same commit, which cargo need not check out again.
before(async () => {
  const listed = await run(root, ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  sources = listed.split("\0").filter((file) => file && existsSync(path.join(root, file)));
  rmSync(repository, { recursive: true, force: true });
  mkdirSync(repository, { recursive: true });
  for (const file of sources) cpSync(path.join(root, file), path.join(repository, file));

  const date = "2020-01-01T00:00:00Z";
  const settings = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "--all"], ["commit", "--message=Sources"]]) {
    await run(repository, ["git", ...settings, ...args], { GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date });
  }
  // Only the dependencies may be left from an earlier run: cargo would take another revision's build for this one's.
  await run(root, ["cargo", "clean", "--package=ws-bridge", "--package=smpp-workbench"], cargoEnv());
});

function install(folder, env) {
  const options = ["--debug", "--locked", "--root", folder, "--git", pathToFileURL(repository).href];
  return run(folder, ["cargo", "install", ...options, "ws-bridge"], { ...cargoEnv(), ...env });
}

test("the repository holds no built files", () => {
  assert.deepEqual(sources.filter((file) => /\.(wasm|br|gz|tgz)$|^(dist|target)\//.test(file)), []);
});

test("a missing build tool stops the build, and the command that installs it is named", async (t) => {
  const folder = emptyFolder(t);
  // The real one usually sits beside cargo, so it is hidden rather than taken off PATH.
  writeFileSync(path.join(folder, "wasm-bindgen"), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  const PATH = [folder, process.env.PATH].join(path.delimiter);
  await assert.rejects(install(folder, { PATH }), { stderr: /cargo install wasm-bindgen-cli@\d+\.\d+\.\d+\n/ });
  assert.ok(!existsSync(path.join(folder, "bin/ws-bridge")));
});

test("the installed binary serves the page and runs the main job", async (t) => {
  const cwd = emptyFolder(t);
  await install(cwd);
  const provider = await startProvider(t);
  const program = path.join(cwd, "bin/ws-bridge");
  const env = { WS_BRIDGE_SITE: undefined };
  await mainJobInPage((await started(t, startBridge({ program, cwd, env, targets: { main: provider.port } }))).url, ACCOUNT);
  provider.assertReceivedText();
});
