// A release keeps the code of its rarely used views in a second file. These need such a build in SITE_DIR.
import { expect, test } from "../support/fixtures.js";

const DEFERRED = "**/web-ui-page_deferred.wasm";

test.use({ serviceWorkers: "block" });

test("the code is fetched once, and shares the running session", async ({ app }) => {
  let fetches = 0;
  await app.page.route(DEFERRED, (route) => {
    fetches++;
    return route.continue();
  });
  await app.bind();
  expect(fetches).toBe(0);
  await app.button("Encoding").click();
  await app.button("Edit hex").click();
  await app.page.getByLabel("Alphabet").selectOption("ucs2");
  await app.send();
  await expect(app.messages).toContainText("Delivered");
  await expect(app.traffic).toContainText("UCS-2");
  expect(fetches).toBe(1);
});

test("if it cannot be fetched the page says so, works on, and tries again", async ({ app }) => {
  await app.page.route(DEFERRED, (route) => route.abort());
  await app.button("Encoding").click();
  await expect(app.page.getByRole("alert")).toContainText("could not load");
  await app.bind();
  await app.send();
  await expect(app.messages).toContainText("Delivered");

  await app.page.unrouteAll();
  await app.button("Encoding").click();
  await app.button("Encoding").click();
  await expect(app.page.getByLabel("Alphabet")).toBeVisible();
});
