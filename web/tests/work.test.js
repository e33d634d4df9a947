// The user's work is kept between tabs, and the address bar is true to the screen.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Lab, linkTo, until } from "./lab.js";
import { COASTING, open, site } from "./setup.js";

const hasKick = ({ text }) => text.includes("[[event]]");

test("a second tab keeps the first tab's progress", async (t) => {
  const first = await open(t, linkTo(COASTING));
  await first.press("Space");
  const second = await Lab.open(first.page.context(), `${site.url}#lesson=lesson-1`);
  await second.click("Skip");
  await second.waitForText("2. One axis");
  await first.page.bringToFront();
  await first.press("t");
  await first.page.waitForFunction(() => localStorage["slewlab.settings"]?.includes("light_theme = true"));
  assert.match(await first.page.evaluate(() => localStorage["slewlab.settings"]), /at = "One axis/);
});

test("the address bar follows edits, and comes back after Back is cancelled", async (t) => {
  const lab = await open(t, "#scene=flip");
  await lab.waitForRun();
  await lab.go(linkTo(COASTING));
  await lab.waitForRun("Coasting");
  const opened = lab.page.url();
  await lab.press("Space", "k");
  await lab.waitFor("the kick", hasKick);
  const edited = await until("a new address", () => lab.page.url() !== opened && lab.page.url());
  await lab.page.goBack();
  await lab.click("Cancel");
  await until("the edited address", () => lab.page.url() === edited);
  await lab.page.close();
  assert.ok(hasKick(await (await open(t, new URL(edited).hash)).waitForRun("Coasting")));
});

test("a scene that is dropped again is asked about, and keeps its edits when they are saved", async (t) => {
  const lab = await open(t);
  await lab.drop({ "mine.toml": COASTING });
  await lab.waitForRun("Coasting");
  await lab.press("k");
  await lab.waitFor("the kick", hasKick);
  await lab.drop({ "mine.toml": COASTING });
  await lab.waitForText("has changes that are not saved");
  await lab.nextFrames(30);
  const { bytes } = await lab.downloadBy("Save them");
  assert.ok(hasKick({ text: bytes.toString() }) && hasKick(await lab.waitForRun("Coasting")));
});

test("a model and an attitude file that are dropped together are both opened", async (t) => {
  const lab = await open(t);
  await lab.drop({ "mine.obj": "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3\n", "flown.csv": "t,q_x,q_y,q_z,q_w\n0,0,0,0,1\n2,0,0,0.6,0.8\n" });
  await lab.waitFor("both files", ({ text }) => text.includes("flown.csv") && text.includes("mine.obj"));
});
