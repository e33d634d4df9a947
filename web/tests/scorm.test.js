// A SCORM package that the browser exports, launched in a frame by `scorm-again`, which stands in for a course site.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, readFile, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { test } from "node:test";
import { activate } from "./assistive.js";
import { answerThePeriod, answerTheRest } from "./classroom.js";
import { Lab, profile, serve, until } from "./lab.js";
import { browser, open } from "./setup.js";

const RUNTIME = await readFile(new URL("../node_modules/scorm-again/dist/scorm12.js", import.meta.url));
const PLAYER = '<!doctype html><title>Course</title><script src="runtime.js"></script><body style="margin: 0">';

/** Launches a lesson in a fresh browser profile, so that only the course site's data can resume it. */
async function launchIn(t, course, href, cmi) {
  const page = await (await profile(t, browser, course)).newPage();
  await page.goto(`${course.url}player.html`);
  await page.evaluate(
    ([src, cmi]) => {
      const api = (window.API = new window.Scorm12API({ logLevel: 5 }));
      api.loadFromJSON(cmi);
      window.refused = [];
      const set = api.LMSSetValue.bind(api);
      api.LMSSetValue = (...given) => {
        const result = set(...given);
        if (result !== "true") window.refused.push(given);
        return result;
      };
      document.body.append(Object.assign(document.createElement("iframe"), { src, style: "border: 0; width: 100vw; height: 99vh" }));
    },
    [href, cmi],
  );
  const lab = new Lab(page, await until("the frame", () => page.frames().find((frame) => frame.url().endsWith(href))));
  await lab.frame.waitForLoadState();
  await lab.started();
  return lab;
}

/** Closes the lesson's frame, and returns what the course site holds. */
async function leave({ page }) {
  await page.evaluate(() => (document.querySelector("iframe").src = "about:blank"));
  await until("LMSFinish", () => page.evaluate(() => window.API.isTerminated()));
  assert.deepEqual(await page.evaluate(() => window.refused), []);
  const { cmi } = await page.evaluate(() => window.API.renderCMIToJSONObject());
  await page.close();
  return cmi;
}

test("a package gives a student their numbers, resumes on another device, and reports the score", async (t) => {
  const lecturer = await open(t, "#lesson=assignment-2");
  await lecturer.click("File", "Teach", "Hand out…");
  await activate(lecturer, "button", "Other lessons in the same package");
  await activate(lecturer, "checkbox", "Spin stability");
  await activate(lecturer, "button", "Other lessons in the same package");
  const { path } = await lecturer.downloadBy("Export a SCORM package…", "Download");
  const folder = await mkdtemp(join(tmpdir(), "slewlab-"));
  t.after(() => rm(folder, { recursive: true }));
  execFileSync("python3", ["-m", "zipfile", "-e", path, folder]);

  const manifest = await lecturer.page.evaluate(
    (xml) => {
      const tree = new DOMParser().parseFromString(xml, "application/xml");
      const all = (selector, read) => [...tree.querySelectorAll(selector)].map(read);
      const launchOf = (item) => tree.querySelector(`resource[identifier="${item.getAttribute("identifierref")}"]`).getAttribute("href");
      return { items: all("item", (item) => [item.textContent, launchOf(item)]), files: all("file", (file) => file.getAttribute("href")) };
    },
    await readFile(join(folder, "imsmanifest.xml"), "utf8"),
  );
  await lecturer.page.close();
  assert.deepEqual(manifest.items, [["Designing a PD controller", "lesson-1.html"], ["Spin stability", "lesson-2.html"]]);
  const entries = (await readdir(folder, { recursive: true, withFileTypes: true })).filter((entry) => entry.isFile());
  const packed = entries.map((entry) => relative(folder, join(entry.parentPath, entry.name)));
  assert.deepEqual(packed.sort(), [...manifest.files, "imsmanifest.xml"].sort());

  const stands = { "player.html": PLAYER, "runtime.js": RUNTIME };
  const course = await serve((name, bytes) => stands[name] ?? bytes, (name) => relative(process.env.SLEWLAB_SITE, join(folder, name)));
  t.after(course.close);
  const core = { student_id: "s1001", student_name: "Núñez, José" };
  const first = await launchIn(t, course, "lesson-1.html", { core });
  await first.waitForText("The copy of s1001");
  const inertia = await answerThePeriod(first);
  await activate(first, "button", "Next");
  await first.waitForText("2. Adding rate feedback");
  const suspended = await leave(first);
  assert.deepEqual([suspended.core.lesson_status, suspended.core.exit, suspended.core.score.raw], ["incomplete", "suspend", ""]);
  assert.ok(suspended.suspend_data.length <= 4096);

  const resumed = { core: { ...core, entry: "resume", lesson_status: "incomplete" }, suspend_data: suspended.suspend_data };
  const second = await launchIn(t, course, "lesson-1.html", resumed);
  await second.waitForText("2. Adding rate feedback");
  await second.waitForText(`${inertia}`);
  await activate(second, "button", "Back");
  await second.waitForText("is kept");
  await answerTheRest(second);
  await activate(second, "button", "Hand in");
  await activate(second, "button", "Send to the course site");
  await second.waitForText("has your score");
  const { core: finished } = await leave(second);
  assert.deepEqual([finished.lesson_status, finished.score.raw, finished.score.max], ["completed", "100", "100"]);
});
