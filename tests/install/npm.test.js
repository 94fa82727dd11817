// The npm tarball, installed in an empty project.
import assert from "node:assert/strict";
import { copyFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { npmDir, root } from "../support/paths.js";
import { ACCOUNT } from "../support/workbench.js";
import { TEXT, emptyFolder, run, startProvider } from "./support.js";

const TYPED_USE = `import { Session, count } from "smpp-workbench";
export const units: number = count("Hello").units;
// @ts-expect-error An account needs its password.
export const session = new Session("ws://127.0.0.1:8775/ws/main", { system_id: "shop" });
`;

test("the npm tarball", async (t) => {
  const project = emptyFolder(t);
  writeFileSync(path.join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  const [{ filename }] = JSON.parse(await run(project, ["npm", "pack", "--json", npmDir]));
  await run(project, ["npm", "install", "--offline", "--no-audit", `./${filename}`]);

  await t.test("runs the main job after a plain import", async (t) => {
    copyFileSync(new URL("projects/send.js", import.meta.url), path.join(project, "send.js"));
    const provider = await startProvider(t);
    const output = await run(project, [process.execPath, "send.js", `${provider.port}`, ACCOUNT.password, TEXT]);
    assert.deepEqual(JSON.parse(output), { ids: ["id1x", "id2x"], status: "delivered", segments: 2, text: TEXT });
    provider.assertReceivedText();
  });

  await t.test("has types that TypeScript finds and enforces", async () => {
    writeFileSync(path.join(project, "use.ts"), TYPED_USE);
    const tsc = path.join(root, "node_modules/.bin/tsc");
    await run(project, [tsc, "--strict", "--noEmit", "--module", "nodenext", "use.ts"]);
  });
});
