// What the released site stored in a browser, and the links that it gave out, still open whole.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { PNG } from "pngjs";
import { Lab, profile } from "./lab.js";
import { browser, open, site } from "./setup.js";

/**
 * @param {string} name
 * @returns {Promise<string>}
 */
const frozen = (name) => readFile(new URL(`../../tests/format-1/5e295fe/${name}`, import.meta.url), "utf8");

/**
 * Opens the site in a profile that starts with the released storage.
 * @param {import("node:test").TestContext} t
 * @param {Record<string, string>} storage
 * @param {string} fragment
 * @returns {Promise<Lab>}
 */
async function openWith(t, storage, fragment) {
  const context = await profile(t, browser, site);
  await context.addInitScript((items) => {
    if (location.protocol === "http:" && localStorage.length === 0) Object.assign(localStorage, items);
  }, storage);
  return Lab.open(context, site.url + fragment);
}

/**
 * The mean brightness of the top bar, from 0 to 255.
 * @param {Lab} lab
 * @returns {Promise<number>}
 */
async function brightness(lab) {
  const { data } = PNG.sync.read(await lab.page.screenshot({ clip: { x: 0, y: 0, width: 1280, height: 20 } }));
  const channels = data.filter((_, index) => index % 4 !== 3);
  return channels.reduce((sum, channel) => sum + channel, 0) / channels.length;
}

test("the released site's unsaved work, theme and controls are restored", async (t) => {
  const storage = JSON.parse(await frozen("browser.json"));
  const [draft] = Object.keys(storage).filter((key) => key.startsWith("slewlab.unsaved."));
  const lab = await openWith(t, storage, "");
  await lab.click("Restore them");
  const { text } = await lab.waitFor("the unsaved kick", (report) => report.scores && report.text.includes("[[event]]"));
  assert.equal(text, JSON.parse(storage[draft]).text);
  assert.ok((await brightness(lab)) > 128, "the theme is light");
  // This scene pins its sliders, so it has this button only while all controls are shown.
  await lab.locate("Kick");
});

test("the released site's lesson progress is resumed, and outlives the next change of settings", async (t) => {
  const { "slewlab.settings": settings } = JSON.parse(await frozen("browser.json"));
  const lab = await openWith(t, { "slewlab.settings": settings }, "#lesson=lesson-1");
  await lab.waitForText("2. One axis");
  await lab.press("t");
  const stored = () => lab.page.evaluate(() => localStorage["slewlab.settings"]);
  await lab.page.waitForFunction(() => localStorage["slewlab.settings"].includes("light_theme = false"));
  assert.match(await stored(), /\[lessons\.quaternions\]\s*at = "One axis[^]*done = \[[^\]]*Two frames/);
});

test("released links open their scenes and lessons, with their flags", async (t) => {
  const { scenes, lessons } = JSON.parse(await frozen("links.json"));
  const ids = JSON.parse(await frozen("interface.json")).lessons;
  const links = Object.entries({ ...scenes, ...lessons });
  assert.equal(links.length, 7);
  for (const [link, name] of links) {
    const lab = await open(t, new URL(link).hash);
    if (link in lessons) {
      await lab.page.waitForFunction((id) => localStorage["slewlab.settings"]?.includes(`[lessons.${id}]`), ids[name]);
    } else {
      const { controllers } = JSON.parse(await frozen(`runs/${name}.json`)).scores;
      const { path_deg: released } = controllers.at(-1);
      await lab.waitFor(`the scores of ${name}`, ({ scores }) => Math.abs(scores?.at(-1).path_deg / released - 1) < 1e-6);
    }
    const names = (await lab.waitForRun()).widgets.map((widget) => widget.name);
    assert.equal(names.includes("File"), !/&(present|embed)/.test(link), link);
    await lab.page.close();
  }
});
