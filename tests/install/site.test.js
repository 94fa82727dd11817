// site/, copied to a plain static server under a sub-path.
import { cpSync } from "node:fs";
import { test } from "node:test";
import { siteDir } from "../support/paths.js";
import { startStaticServer } from "../support/static-server.js";
import { emptyFolder, mainJobInPage, started } from "./support.js";

test("a static copy runs the main job on the practice SMSC", async (t) => {
  const dir = emptyFolder(t);
  cpSync(siteDir, dir, { recursive: true });
  await mainJobInPage((await started(t, startStaticServer({ dir, base: "/team/tools/smpp/" }))).url);
});
