// Needs a release build of the site in SITE_DIR.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BUDGET_BYTES, measureFirstLoad } from "../support/first-load.js";

test("the first load stays within its budget", async () => {
  const { files, total } = await measureFirstLoad();
  assert.ok(files["web-ui-page_bg.wasm"], "the page's wasm is counted");
  assert.ok(total <= BUDGET_BYTES, `${total} bytes with brotli, of ${BUDGET_BYTES}: ${JSON.stringify(files, null, 2)}`);
});
