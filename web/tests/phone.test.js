// The lab on a phone, by touch alone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, until } from "./lab.js";
import { GOAL, LINK, NUMBERS, PREDICTION, assertFinished } from "./lesson.js";
import { open } from "./setup.js";

const UPRIGHT = { ...PHONE, reducedMotion: "reduce" };
const SIDEWAYS = { ...UPRIGHT, viewport: { width: 664, height: 390 } };

/** Swipes the lesson until a control is in sight, and returns its place. */
async function scrollTo(lab, name) {
  return until(`“${name}” in sight`, async () => {
    const [place, text] = [await lab.locate(name), await lab.role("group", "This step").boundingBox()];
    const distance = place.y - (text.y + text.height / 2);
    if (Math.abs(distance) < text.height / 2 - 26 || (distance < 0 && place.y > text.y + 8)) return place;
    const from = { x: text.x + 7, y: text.y + text.height / 2 };
    const by = Math.sign(distance) * Math.max(30, Math.min(Math.abs(distance), text.height / 2 - 10));
    await lab.swipe(...[0, 0.5, 1, 1, 1].map((share) => ({ x: from.x, y: from.y - share * by })));
    const after = await lab.locate(name);
    return after.y === place.y && after.y < text.y + text.height && after;
  });
}

async function tap(lab, { x, y }) {
  await lab.page.touchscreen.tap(x, y);
  await lab.nextFrames();
}

for (const [held, device] of Object.entries({ upright: UPRIGHT, sideways: SIDEWAYS })) {
  test(`a lesson is finished by touch, with the phone ${held}`, async (t) => {
    const lab = await open(t, LINK, { device });
    // A phone shows its keyboard only for a field that gets the focus while the tap is being handled.
    await lab.page.evaluate(() => window.addEventListener("click", () => (window.tapped = document.activeElement.tagName)));
    for (const { heading, answer } of NUMBERS) {
      await lab.waitForText(heading);
      await lab.waitForRun();
      await tap(lab, await scrollTo(lab, "Your number"));
      assert.equal(await lab.page.evaluate(() => window.tapped), "INPUT");
      await lab.page.keyboard.insertText(answer);
      await lab.nextFrames();
      await tap(lab, await scrollTo(lab, "Check"));
      await lab.waitForText("Right. The run gives");
      await tap(lab, await lab.locate("Next"));
    }
    await tap(lab, await scrollTo(lab, PREDICTION.answer));
    await lab.waitForText("This is precession");
    await tap(lab, await lab.locate("Next"));

    await lab.waitForText(GOAL.heading);
    const { text } = await lab.waitForRun();
    const { x, y } = await scrollTo(lab, GOAL.slider);
    await lab.swipe(...[0, 15, 40, 40, 40].map((down) => ({ x: x + 40 + down / 8, y: y + down })));
    assert.equal((await lab.report()).text, text);
    // Upright, the whole step is in sight.
    assert.ok(held === "upright" || (await lab.locate(GOAL.slider)).y > y + 20, "a swipe must scroll");
    await scrollTo(lab, GOAL.slider);
    await lab.slide(GOAL.slider, 0.8, { byTouch: true });
    await lab.waitForText("Goal met");
    await tap(lab, await lab.locate("Finish"));
    await lab.role("dialog", "Gallery").waitFor();
    assertFinished(await lab.page.evaluate(() => localStorage["slewlab.settings"]));
  });
}

test("a paused lab follows a rotation, and a field stays above the keyboard", async (t) => {
  const lab = await open(t, "#scene=retriever", { device: UPRIGHT });
  await lab.waitForRun();
  await lab.page.setViewportSize(SIDEWAYS.viewport);
  await until("the new layout", async () => (await lab.role("button", "Menu").boundingBox()).x > 560);
  await lab.page.setViewportSize(UPRIGHT.viewport);
  await until("the old layout", async () => (await lab.role("button", "Menu").boundingBox()).x < 390);

  const field = lab.role("spinbutton", "surface slope value");
  assert.ok((await field.boundingBox()).y > 400);
  await field.tap();
  // Chromium cannot emulate an on-screen keyboard, so the visual viewport is shrunk as one would.
  await lab.page.evaluate(() => {
    Object.defineProperty(visualViewport, "height", { value: 340 });
    visualViewport.dispatchEvent(new Event("resize"));
  });
  await until("the field above the keyboard", async () => {
    const { y, height } = await field.boundingBox();
    return y > 0 && y + height < 340;
  });
  await lab.page.keyboard.insertText("0.77");
  await lab.press("Enter");
  await lab.waitFor("the new gain", ({ text }) => text.includes("0.77"));
  await until("the lab back in place", async () => (await field.boundingBox()).y > 400);
});
