// What matters most, in Firefox and WebKitGTK: the desktop's scores, a whole lesson, and progress that is kept.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { after, test } from "node:test";
import { drive } from "./drivers.js";
import { inspect, serve, until } from "./lab.js";
import { GOAL, LINK, NUMBERS, PREDICTION, assertFinished } from "./lesson.js";

const site = await serve((name, bytes) => (name === "index.html" ? String(bytes).replace("<body>", `<body><script>(${inspect})()</script>`) : bytes));
after(site.close);

const rounded = (json) => JSON.parse(json, (_, value) => (typeof value === "number" ? value.toPrecision(3) : value));

/** The centre of the last element with this name, if it is in sight. This runs in the page. */
function centreOf(name) {
  const named = [...document.querySelectorAll("#mirror [tabindex]")].filter((it) => (it.ariaLabel ?? it.textContent) === name);
  const box = named.at(-1)?.getBoundingClientRect();
  return box && [Math.round(box.x + box.width / 2), Math.round(box.y + box.height / 2)];
}

for (const name of ["Firefox", "WebKitGTK"]) {
  test(`${name} has the desktop's scores, finishes a lesson by pointer and keys, and keeps the progress`, async (t) => {
    const browser = await drive(t, name);
    const report = async () => {
      assert.equal(await browser.evaluate(() => (document.querySelector("#reload").hidden ? "" : document.querySelector("#cover").innerText)), "");
      return JSON.parse((await browser.evaluate(() => document.querySelector("#cover").hidden && window.report)) || "{}");
    };
    const see = (words) => until(`“${words}”`, () => browser.evaluate((it) => document.querySelector("#mirror").textContent.includes(it), words));
    const focusOn = (wanted) => until(`the focus on “${wanted}”`, () => browser.evaluate((it) => document.activeElement.ariaLabel === it, wanted));
    const click = async (control) => {
      let last;
      const place = await until(`“${control}”`, async () => {
        const [before, now] = [last, (last = await browser.evaluate(centreOf, control))];
        return String(before) === String(now) && now;
      });
      await browser.click(...place);
    };

    await browser.goto(`${site.url}#scene=retriever`);
    for (const scene of ["retriever", "cubesat", "station"]) {
      const { title } = await report();
      await browser.evaluate((hash) => (location.hash = hash), `#scene=${scene}`);
      const { scores } = await until(scene, () => report().then((it) => it.scores && (scene === "retriever" || it.title !== title) && it));
      const desktop = spawnSync(process.env.SLEWLAB, ["run", scene, "--json"], { encoding: "utf8" }).stdout;
      assert.deepEqual(rounded(JSON.stringify(scores)), rounded(desktop).controllers, scene);
    }

    await browser.evaluate((hash) => (location.hash = hash), LINK);
    for (const { heading, answer } of NUMBERS) {
      await see(heading);
      await until("the run", async () => (await report()).scores);
      await click("Your number");
      await focusOn("Your number");
      for (const key of [...answer, "Enter"]) await browser.press(key);
      await see("Right. The run gives");
      await click("Next");
    }
    await click(PREDICTION.answer);
    await see("This is precession");
    await click("Next");
    await see(GOAL.heading);
    await click(`${GOAL.slider} value`);
    await focusOn(`${GOAL.slider} value`);
    for (const key of ["Tab", "PageUp", "PageUp"]) await browser.press(key);
    await see("Goal met");

    await browser.goto(`${site.url}manual/docs/index.html`);
    assertFinished(await browser.evaluate(() => localStorage["slewlab.settings"]));
  });
}
