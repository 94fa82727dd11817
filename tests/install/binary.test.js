// The ws-bridge of scripts/package, copied alone into an empty folder.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { startBridge } from "../support/bridge.js";
import { bridgePath, siteDir } from "../support/paths.js";
import { request } from "../support/relay.js";
import { ACCOUNT } from "../support/workbench.js";
import { emptyFolder, mainJobInPage, startProvider, started } from "./support.js";

function startCopy(t, targets) {
  const cwd = emptyFolder(t);
  const program = path.join(cwd, "ws-bridge");
  copyFileSync(bridgePath, program);
  return started(t, startBridge({ program, cwd, targets, env: { PATH: "", WS_BRIDGE_SITE: undefined } }));
}

const siteFiles = () => readdirSync(siteDir, { recursive: true }).filter((file) => statSync(path.join(siteDir, file)).isFile());

test("the binary alone runs the main job", async (t) => {
  const provider = await startProvider(t);
  await mainJobInPage((await startCopy(t, { main: provider.port })).url, ACCOUNT);
  provider.assertReceivedText();
});

test("it holds every file of site/, and sends each in the best encoding that the client accepts", async (t) => {
  const { url } = await startCopy(t);
  const unpack = { br: brotliDecompressSync, gzip: gunzipSync, identity: (bytes) => bytes };
  const choices = { "gzip, deflate, br": "br", "gzip, br;q=0": "gzip", "": "identity" };
  assert.ok(siteFiles().some((file) => file.endsWith(".wasm")));
  for (const file of siteFiles()) {
    const original = readFileSync(path.join(siteDir, file));
    for (const [accepted, expected] of Object.entries(choices)) {
      const { headers, body } = await request(url + file, { headers: { "accept-encoding": accepted } });
      const encoding = headers["content-encoding"] ?? "identity";
      assert.ok(original.equals(unpack[encoding](body)), file);
      // A tiny file can grow when compressed, and then goes as it is.
      if (original.length > 500) assert.equal(encoding, expected, file);
      assert.match(headers.vary, /Accept-Encoding/);
      assert.notEqual(headers["content-type"], "application/octet-stream", file);
    }
  }
});

test("a release's assets may be kept for good, and the files that name them are revalidated", async (t) => {
  const { url } = await startCopy(t);
  for (const file of siteFiles()) {
    const { headers } = await request(url + file);
    assert.match(headers["cache-control"], file.startsWith("assets/") ? /immutable/ : /^no-cache$/, file);
    const statusWith = async (etag) => (await request(url + file, { headers: { "if-none-match": etag } })).status;
    assert.deepEqual([await statusWith(headers.etag), await statusWith('W/"older"')], [304, 200]);
  }
});
