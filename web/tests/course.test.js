// Lessons and the manual on the site.

import assert from "node:assert/strict";
import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { browser, open, site } from "./setup.js";

test("a number that is worked out by hand is judged by the run", async (t) => {
  const lab = await open(t, "#lesson=lesson-15");
  await lab.waitForRun();
  for (const [answer, words] of [["6", "6 s is too low"], ["12", "Right. The run gives 12 s"]]) {
    await lab.click("Your number");
    await lab.press("Control+a", ...answer, "Enter");
    await lab.waitForText(words);
  }
});

test("the manual has typeset equations, and each of its examples opens in the lab", async (t) => {
  const folder = join(process.env.SLEWLAB_SITE, "manual/docs");
  const names = (await readdir(folder, { recursive: true })).filter((name) => name.endsWith(".html"));
  const pages = (await Promise.all(names.map((name) => readFile(join(folder, name), "utf8")))).join("");
  assert.ok(pages.split("<math").length > 20 && !pages.includes("<merror"));
  const fragments = [...pages.matchAll(/class="lab" href="[./]+(#text=[^"]+)"/g)].map(([, fragment]) => fragment);
  assert.ok(fragments.length > 8);
  const lab = await open(t, "#scene=flip");
  for (const fragment of fragments) {
    const { text: before } = await lab.waitForRun();
    await lab.page.evaluate((hash) => (location.hash = hash), fragment);
    await lab.waitFor("the example", ({ text }) => text !== before);
  }
  await lab.go(pages.match(/class="lab" href="[./]+(#film-text=[^"]+)"/)[1]);
  await lab.waitFor("the example film", ({ film }) => film);
});

test("the manual's search finds the field's terms, and shows a query as text", async (t) => {
  const page = await browser.newPage();
  t.after(() => page.close());
  await page.goto(`${site.url}manual/docs/index.html`);
  const search = async (query) => {
    await page.getByRole("searchbox").fill(query);
    await page.keyboard.press("Enter");
    await page.getByRole("status").filter({ hasText: query }).waitFor();
    return page.locator("#results a").count();
  };
  assert.equal(await search("<img src=x>"), 0);
  assert.equal(await page.locator("main img").count(), 0);
  for (const term of ["reaction wheel", "ADCS", "desaturation", "true anomaly"]) assert.ok((await search(term)) > 0, term);
  await page.locator("#results a").first().click();
  await page.locator(":target").waitFor();
  assert.match(await page.locator("main").innerText(), /true anomaly/i);
});
