// What the page says when its worker's wasm fails.
import { expect, test } from "../support/fixtures.js";

test.use({ serviceWorkers: "block" });

const trapping = (bytes) => `export default async () => ({ memory: { buffer: { byteLength: ${bytes} } } });
  export function handle() { throw new WebAssembly.RuntimeError("Out of bounds memory access"); }`;

for (const [name, body, expected] of [
  ["a trap on a small input", trapping(1 << 20), /stopped \(RuntimeError: Out of bounds memory access\)\. That is a fault in/],
  ["a trap with much memory in use", trapping(1 << 30), /stopped \(RuntimeError: .*may have run out of memory/],
  ["a module that the browser refuses", "export default () => WebAssembly.compile(new Uint8Array(8));", /could not load \(CompileError/],
]) {
  test(`${name} is shown with its error`, async ({ app, page, context }) => {
    await context.route("**/web-ui-worker.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
    await page.getByRole("tab", { name: "Decode" }).click();
    await page.getByLabel("Paste").fill("00000010000000150000000000000001");
    await expect(app.alert).toContainText(expected);
  });
}
