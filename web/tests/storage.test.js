// Browser storage, recovery from failures, and offline use.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Lab, linkTo, profile, serve, until } from "./lab.js";
import { COASTING, browser, open, site } from "./setup.js";

const hasKick = ({ text }) => text.includes("[[event]]");

test("a lesson's step is passed, remembered, and taken to another browser", async (t) => {
  const lab = await open(t, "#lesson=lesson-1");
  await lab.waitForText("1. Two frames");
  for (const [angle, degrees] of [["yaw", "60"], ["pitch", "0"]]) {
    await lab.click(`initial attitude ${angle}`);
    await lab.press("Control+a", ...degrees, "Enter");
  }
  await lab.waitForText("Three angles were enough");
  await lab.click("Next");
  await lab.waitForText("2. One axis");
  await lab.reload();
  await lab.waitForText("2. One axis");
  assert.match(await lab.page.evaluate(() => localStorage["slewlab.settings"]), /Two frames/);

  const { name, bytes } = await lab.downloadBy("File", "Export your progress…", "Download");
  await lab.page.close();
  const elsewhere = await open(t);
  const [chooser] = await Promise.all([elsewhere.page.waitForEvent("filechooser"), elsewhere.click("File", "Import progress…")]);
  assert.ok(await chooser.element().evaluate((input) => input.isConnected));
  await chooser.setFiles({ name, buffer: bytes, mimeType: "application/octet-stream" });
  await elsewhere.waitForText("Newly finished steps: 1");
  await elsewhere.go("#lesson=lesson-1");
  await elsewhere.waitForText("2. One axis");
});

test("work outlives a lost context, and is not offered to a second tab meanwhile", async (t) => {
  const lab = await open(t, linkTo(COASTING));
  await lab.click("Kick");
  await lab.waitFor("the kick", hasKick);
  await lab.press("Space");
  const second = await Lab.open(lab.page.context(), site.url);
  assert.ok(!(await second.waitForRun()).widgets.some(({ name }) => name === "Restore them"));
  await second.page.close();

  await lab.page.evaluate(() => document.querySelector("canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext());
  assert.match(await until("words", () => lab.failure()), /WebGL context/);
  await lab.reload();
  await lab.click("Restore them");
  await lab.waitFor("the kick again", hasKick);
});

test("forbidden or full storage is reported, and the lab continues", async (t) => {
  const forbid = () => Object.defineProperty(window, "localStorage", { get: () => { throw new DOMException("", "SecurityError"); } });
  const fill = () => (Storage.prototype.setItem = () => { throw new DOMException("", "QuotaExceededError"); });
  for (const [words, prepare] of [["store nothing", forbid], ["store is full", fill]]) {
    const lab = await open(t, linkTo(COASTING), { prepare });
    await lab.click("Kick");
    await lab.waitForText(words);
    await lab.waitFor("the kick", (report) => report.scores && hasKick(report));
    await lab.page.close();
  }
});

test("no WebGL, a download that is cut off and a fault each give an error message", async (t) => {
  const cut = await serve((name, bytes) => (name.endsWith(".bin") ? bytes.subarray(0, 100_000) : bytes));
  t.after(cut.close);
  const noWebGl = () => (HTMLCanvasElement.prototype.getContext = () => null);
  for (const [words, server, prepare] of [[/needs WebGL 2/, site, noWebGl], [/could not be loaded/, cut, () => {}]]) {
    const page = await (await profile(t, browser, server)).newPage();
    await page.addInitScript(prepare);
    await page.goto(server.url);
    assert.match(await until("words", () => new Lab(page).failure()), words);
  }
  const lab = await open(t);
  await lab.page.evaluate(() => (window.request = "panic"));
  assert.match(await until("words", () => lab.failure()), /has stopped.*the inspector asked/s);
});

test("after one visit the lab and the manual work offline, and a new version replaces the old", async (t) => {
  let [version, folder] = ["", ""];
  const server = await serve((name, bytes) => {
    folder ||= /lab-\d+/.exec(bytes)[0];
    return ["index.html", "offline.js"].includes(name) ? String(bytes).replaceAll(folder, folder + version) : bytes;
  }, (name) => name.replace("-new", ""));
  t.after(server.close);
  const lab = await Lab.open(await profile(t, browser, server), `${server.url}#scene=flip`);
  const holdsOnly = (ending) =>
    until(`a cache of ${ending} alone`, () =>
      lab.page.evaluate(async (wanted) => {
        const names = await caches.keys();
        return navigator.serviceWorker.controller?.state === "activated" && names.length === 1 && names[0].endsWith(wanted);
      }, ending),
    );
  await holdsOnly(folder);
  version = "-new";
  await lab.reload();
  await holdsOnly("-new");

  server.close();
  await lab.page.context().setOffline(true);
  await lab.reload();
  await lab.waitForRun();
  assert.match(await lab.page.locator("script").getAttribute("src"), /-new/);
  await lab.page.goto(`${server.url}manual/docs/`);
  await lab.page.getByRole("searchbox").fill("reaction wheel");
  await lab.page.keyboard.press("Enter");
  await lab.page.locator("#results a").first().click();
  await lab.page.locator(":target").waitFor();
});
