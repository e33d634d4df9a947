// The lab for a screen reader and for the keyboard, and axe-core's audit of the lab and the manual.

import assert from "node:assert/strict";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { PNG } from "pngjs";
import { activate, violations } from "./assistive.js";
import { DESKTOP, Lab, PHONE, linkTo, profile, serve, until } from "./lab.js";
import { GOAL, LINK, NUMBERS, PREDICTION, assertFinished } from "./lesson.js";
import { COASTING, browser, open, site } from "./setup.js";

const STILL = { ...DESKTOP, reducedMotion: "reduce" };
const stored = (lab) => lab.page.evaluate(() => localStorage["slewlab.settings"]);

test("axe-core finds no violation in the lab", async (t) => {
  const lab = await open(t, "#scene=cubesat", { device: STILL });
  await lab.waitForRun();
  const found = await violations(lab.page, "at the start");
  const states = [["All controls"], ["Devices"], ["Orbit and Sun"], ["Equations"], ["Design"], ["File"], ["Look"], ["Share"]];
  states.push(["Lessons"], ["Help and shortcuts"], ["File", "Find anything…"], [/^More for Attitude/, "Read as a table"], ["Kick"]);
  for (const buttons of states) {
    for (const name of buttons) await activate(lab, "button", name);
    await lab.waitForRun();
    found.push(...(await violations(lab.page, buttons)));
    await lab.press("Escape");
    await lab.role("dialog").waitFor({ state: "detached" });
  }
  await lab.page.close();
  for (const device of [STILL, { ...PHONE, reducedMotion: "reduce" }]) {
    const student = await open(t, LINK, { device });
    for (const step of [/^Step 1/, /^Step 3/, /^Step 4/]) {
      await activate(student, "button", step);
      found.push(...(await violations(student.page, step)));
    }
    await student.page.close();
  }
  assert.deepEqual(found, []);
});

test("axe-core finds no violation in the manual, dark on a phone or light on a desktop", async (t) => {
  const names = await readdir(join(process.env.SLEWLAB_SITE, "manual"), { recursive: true });
  const pages = [...names.filter((name) => name.endsWith(".html")), "search.html?q=wheel"];
  assert.ok(pages.length > 25);
  const found = [];
  for (const device of [{ viewport: { width: 320, height: 600 } }, { ...DESKTOP, colorScheme: "light" }]) {
    const page = await (await profile(t, browser, site, device)).newPage();
    for (const name of pages) {
      await page.goto(`${site.url}manual/${name}`, { waitUntil: name.includes("?") ? "networkidle" : "load" });
      found.push(...(await violations(page, name)));
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} scrolls sideways`);
    }
  }
  assert.deepEqual(found, []);
});

test("a lesson is finished through roles and names alone", async (t) => {
  const lab = await open(t, LINK, { device: STILL });
  assert.match(await lab.role("region", "Lesson").ariaSnapshot(), /paragraph: .*lambda equals the fraction J sub z minus J sub t over J sub t/);
  for (const { heading, answer } of NUMBERS) {
    await lab.role("heading", heading).waitFor();
    await lab.waitForRun();
    await lab.role("textbox", "Your number").fill(answer);
    await activate(lab, "button", "Check");
    await lab.hear("Right. The run gives");
    await activate(lab, "button", "Next");
  }
  assert.equal(await lab.role("radiogroup", "Your prediction").getByRole("radio").count(), 3);
  await activate(lab, "radio", PREDICTION.answer);
  await lab.hear("This is precession");
  assert.ok(await lab.role("radio", PREDICTION.answer).isChecked());
  await activate(lab, "button", "Next");
  const slider = lab.role("slider", GOAL.slider);
  assert.deepEqual([await slider.inputValue(), await slider.getAttribute("aria-valuetext")], ["150", "150 N m s"]);
  await lab.waitForRun();
  await slider.fill("450");
  await lab.hear("Goal met");
  await activate(lab, "button", "Finish");
  await lab.role("dialog", "Gallery").waitFor();
  assertFinished(await stored(lab));
});

test("a lesson is finished by keyboard alone", async (t) => {
  const lab = await open(t, "", { device: STILL });
  await lab.tabTo("Lessons");
  await lab.press("Enter");
  await lab.waitForFocus("Search");
  await lab.press(..."lesson-15", "Enter");
  for (const { heading, answer } of NUMBERS) {
    await lab.role("heading", heading).waitFor();
    await lab.waitForFocus("This step");
    await lab.waitForRun();
    assert.equal(await lab.tabTo("Your number"), 1);
    await lab.press(...answer, "Enter");
    await lab.hear("Right.");
    assert.ok((await lab.tabTo("Next")) <= 4);
    await lab.press("Enter");
  }
  await lab.waitForFocus("This step");
  await lab.press("Tab", "ArrowDown");
  await lab.waitForFocus(PREDICTION.answer);
  await lab.press("Space");
  await lab.hear("Right.");
  assert.ok((await lab.tabTo("Next")) <= 4);
  await lab.press("Space");
  await lab.waitForFocus("This step");
  await lab.tabTo(GOAL.slider);
  await lab.press("PageUp", "PageUp");
  await lab.hear("Goal met");
  await lab.tabTo("Finish");
  await lab.press("Enter");
  await lab.role("dialog", "Gallery").waitFor();
  assertFinished(await stored(lab));
});

test("Tab enters a course page's frame and leaves it again", async (t) => {
  const page = '<a href="#a">Before</a><iframe src="./#scene=flip&embed" width="900" height="520"></iframe><a href="#b">After</a>';
  const course = await serve((name, bytes) => (name === "course.html" ? page : bytes));
  t.after(course.close);
  const tab = await (await profile(t, browser, course, STILL)).newPage();
  await tab.goto(`${course.url}course.html`);
  const lab = new Lab(tab, tab.frames()[1]);
  await lab.started();
  await tab.getByText("Before").focus();
  await lab.tabTo("Hide future");
  await lab.press("Tab");
  await lab.nextFrames(8);
  assert.equal(await tab.evaluate(() => document.activeElement.textContent), "After");
});

test("AltGr, an input method and a Cyrillic layout all type, and Ctrl+S is the lab's on any layout", async (t) => {
  const lab = await open(t, linkTo(`view.card = "text"\n${COASTING}`), { device: STILL });
  await lab.click("Scene text");
  await lab.waitForFocus("Scene text");
  await until("the caret at the click", () => lab.role("textbox", "Scene text").evaluate((field) => field.selectionStart < field.value.length));
  await lab.press("Control+End", "#");
  const session = await lab.page.context().newCDPSession(lab.page);
  const key = async (event) => {
    for (const type of ["keyDown", "keyUp"]) await session.send("Input.dispatchKeyEvent", { ...event, type });
  };
  // Windows sends Control and then AltGraph, and then the character with both held.
  await session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "Control", code: "ControlLeft", modifiers: 2 });
  await session.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key: "AltGraph", code: "AltRight", modifiers: 3 });
  await key({ key: "{", code: "Digit7", text: "{" });
  await key({ key: "ы", code: "KeyS", text: "ы" });
  await session.send("Input.imeSetComposition", { text: "しせい", selectionStart: 3, selectionEnd: 3 });
  await lab.nextFrames(8);
  await session.send("Input.insertText", { text: "姿勢🛰" });
  await lab.press("ArrowLeft", "Tab", "!");
  await lab.waitFor("the typed text", ({ text }) => text.endsWith("#{ы姿勢\t!🛰"));
  await lab.page.evaluate(() => window.addEventListener("keydown", (event) => (window.isLabs = event.defaultPrevented)));
  await key({ key: "ы", code: "KeyS", modifiers: 2 });
  await lab.role("dialog", "Save the scene").waitFor();
  assert.ok(await lab.page.evaluate(() => window.isLabs));
});

test("a plot is described, and plays as a tone that rises as its curve does", async (t) => {
  const listen = () => {
    const set = AudioParam.prototype.setValueCurveAtTime;
    AudioParam.prototype.setValueCurveAtTime = function (curve, ...times) {
      window.pitches = [...curve];
      return set.call(this, curve, ...times);
    };
  };
  const lab = await open(t, linkTo(`view.plots = ["error"]\n${COASTING}`), { device: STILL, prepare: listen });
  await lab.waitForRun();
  const plot = lab.role("img", /^Plot of Attitude error/);
  await until("the description", async () => /from 0° to 57.3°/.test(await plot.getAttribute("aria-description")));
  await plot.press("Enter");
  await lab.role("row", "5 s 28.6°").waitFor();
  await activate(lab, "button", /as a tone$/);
  const pitches = await until("the tone", () => lab.page.evaluate(() => window.pitches));
  assert.ok(pitches.every((pitch, at) => at === 0 || pitch > pitches[at - 1]) && pitches.at(-1) > 2 * pitches[0]);
});

test("the system's theme and its wish for less motion are followed", async (t) => {
  const lab = await open(t, "#scene=flip", { device: { ...STILL, colorScheme: "light" } });
  const brightness = async () => PNG.sync.read(await lab.page.screenshot({ clip: { x: 2, y: 2, width: 1, height: 1 } })).data[1];
  await lab.waitForRun();
  await until("the light theme", async () => (await brightness()) > 200);
  await lab.page.emulateMedia({ colorScheme: "dark" });
  await until("the dark theme", async () => (await brightness()) < 60);
  assert.equal((await lab.report()).time, 0);
  await activate(lab, "button", "Play");
  await lab.waitFor("time to pass", ({ time }) => time > 0);
});
