// Shared links, browser history and embedding.

import assert from "node:assert/strict";
import { test } from "node:test";
import { inflateRawSync } from "node:zlib";
import readQrCode from "jsqr";
import { PNG } from "pngjs";
import { Lab, linkTo, profile, serve, until } from "./lab.js";
import { COASTING, browser, open, site } from "./setup.js";

test("a shared link, and its QR code, open the same scene in a fresh profile", async (t) => {
  const lab = await open(t);
  await lab.showAll();
  await lab.click("Kick");
  const mine = await lab.waitFor("the kick", ({ text, scores }) => scores && text.includes("[[event]]"));
  await lab.click("Share");
  await lab.waitForText("The link is copied");
  const link = await until("the clipboard", () => lab.clipboard());
  await lab.locate("QR code");
  const picture = PNG.sync.read(await lab.page.screenshot());
  assert.equal(readQrCode(picture.data, picture.width, picture.height)?.data, link);
  assert.ok(link.startsWith(`${site.url}#text=`));
  assert.match(inflateRawSync(Buffer.from(link.split("=")[1], "base64url")).toString(), /\[\[event\]\]/);
  await lab.page.close();

  const other = await open(t, link.slice(site.url.length));
  assert.deepEqual((await other.waitForRun()).scores, mine.scores);
});

test("Back and Forward go through the scenes, and ask about unsaved work", async (t) => {
  const lab = await open(t, linkTo(COASTING));
  await lab.waitForRun("Coasting");
  await lab.press("PageDown");
  const { title } = await lab.waitFor("the next scene", (report) => report.title !== "Coasting");
  assert.match(lab.page.url(), /#scene=/);
  await lab.page.goBack();
  await lab.waitForRun("Coasting");
  await lab.page.goForward();
  await lab.waitForRun(title);

  await lab.showAll();
  await lab.click("Kick");
  await lab.page.goBack();
  await lab.click("Cancel");
  assert.match((await lab.waitForRun(title)).text, /\[\[event\]\]/);
});

test("a link that is cut short, too large or invalid gives an error message", async (t) => {
  const lab = await open(t, linkTo(COASTING).slice(0, -30));
  await lab.waitForText("cut short");
  const links = { "too large": linkTo(" ".repeat(8 << 20)), inertya: linkTo(COASTING.replace("rate", "inertya")), "no scene x": "#scene=x" };
  for (const [words, link] of Object.entries(links)) {
    await lab.go(link);
    await lab.waitForText(words);
  }
  await lab.waitForRun("Retriever");
});

test("a stranger's description fetches nothing", async (t) => {
  const description = "Words ![](/outside.png) <img src='/outside.png'> <script>window.isRun = true</script>";
  const lab = await open(t, linkTo(`description = "${description}"\nview.card = "about"\n${COASTING}`));
  await lab.waitForText("Words");
  assert.equal(await lab.page.evaluate(() => window.isRun), undefined);
  assert.ok(!site.sent.has("outside"));
});

test("&present has no editing, and &embed fits a frame in a course page", async (t) => {
  const page = '<iframe src="./#scene=retriever&embed" width="900" height="520" style="border: 0; position: fixed; inset: 0"></iframe>';
  const course = await serve((name, bytes) => (name === "course.html" ? page : bytes));
  t.after(course.close);
  const tab = await (await profile(t, browser, course)).newPage();
  await tab.goto(`${course.url}course.html`);
  const lab = new Lab(tab, tab.frames()[1]);
  await lab.started();
  const before = await lab.waitForRun();
  assert.ok(!before.widgets.some(({ name }) => ["Share", "Lessons"].includes(name)));
  await lab.slide("switching torque", 0.9);
  await lab.waitFor("a new run", ({ text, scores }) => scores && text !== before.text);
  assert.equal(await tab.evaluate(() => localStorage.length), 0);
  await tab.close();

  const { widgets } = await (await open(t, "#scene=retriever&present")).waitForText("Leave");
  assert.ok(!widgets.some(({ name }) => name === "File"));
});
