// The codec's crate as `cargo package` makes it, unpacked outside the checkout.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { root } from "../support/paths.js";
import { ACCOUNT } from "../support/workbench.js";
import { TEXT, cargoEnv, emptyFolder, run, startProvider } from "./support.js";

const MANIFEST = `[package]
name = "send"
edition = "2024"

[dependencies]
smpp-workbench = { path = "../smpp-workbench" }
`;

test("the packaged crate", async (t) => {
  const env = cargoEnv();
  const folder = emptyFolder(t);
  const [crate, project] = ["smpp-workbench", "send"].map((name) => path.join(folder, name));
  const version = readFileSync(path.join(root, "Cargo.toml"), "utf8").match(/^version = "(.*)"/m)[1];

  await run(root, ["cargo", "package", "--package=smpp-workbench", "--allow-dirty", "--no-verify"], env);
  mkdirSync(crate);
  const archive = path.join(env.CARGO_TARGET_DIR, `package/smpp-workbench-${version}.crate`);
  await run(crate, ["tar", "-xzf", archive, "--strip-components=1"]);

  await t.test("has documented examples that run", async () => {
    const output = await run(crate, ["cargo", "test", "--doc"], env);
    assert.match(output, /test result: ok\. [1-9]\d* passed/);
    assert.doesNotMatch(output, /[1-9]\d* ignored/);
  });

  await t.test("runs the main job in a new project", async (t) => {
    mkdirSync(path.join(project, "src"), { recursive: true });
    writeFileSync(path.join(project, "Cargo.toml"), MANIFEST);
    copyFileSync(path.join(crate, "Cargo.lock"), path.join(project, "Cargo.lock"));
    copyFileSync(new URL("projects/send.rs", import.meta.url), path.join(project, "src/main.rs"));

    const provider = await startProvider(t);
    const output = await run(project, ["cargo", "run", "--", `${provider.port}`, ACCOUNT.password, TEXT], env);
    assert.equal(output, "id1x DELIVERED\nid2x DELIVERED\n");
    provider.assertReceivedText();
  });
});
