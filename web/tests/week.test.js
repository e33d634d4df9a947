// A lecturer's whole week in the browser: writing a lesson, handing it out, the students' work, and grading it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { activate, violations } from "./assistive.js";
import { answerThePeriod, answerTheRest, choose, largeClass, zip } from "./classroom.js";
import { PHONE } from "./lab.js";
import { open, site } from "./setup.js";

const HEADER = "Student,ID,SIS User ID,SIS Login ID,Section";
const ROSTER = `${HEADER}\n"Núñez, José",11,s1001,jn,A\n=Ann Roe,12,s1002,ar,A\n"Doe, Bertram",13,s1003,bd,A\n"Poe, Cordelia",14,s1004,cp,A\n`;
const LATE = '"Moe, Zoë",15,s1005,zm,A\n';
const TITLE = "<img src=x onerror=alert(1)> week 1";

async function linksFor(lecturer, roster, count) {
  await choose(lecturer, "Choose the roster…", "roster.csv", roster);
  await lecturer.waitForText(`${count} students`);
  const { bytes } = await lecturer.downloadBy("Save the students' links…", "Download");
  return bytes.toString().match(/#lesson-text=[^,\n]+/g);
}

async function handIn(student) {
  await activate(student, "button", "Hand in");
  await student.waitForText("the points are not shown");
  return student.role("textbox", "Your answers' link").inputValue();
}

test("a lesson is written, handed out, done and graded", async (t) => {
  const lecturer = await open(t, "#scene=flip");
  await lecturer.click("File", "Teach", "Copy a ready assignment", "Designing a PD controller");
  const editor = lecturer.role("textbox", "Lesson text");
  const text = (await editor.inputValue()).replace("Designing a PD controller", TITLE);
  await editor.fill(text.replace("{{60°", "{{70°"));
  await lecturer.waitForText("it says 70°");
  await editor.fill(text);
  await lecturer.waitForText("no fault is found");
  assert.deepEqual(await violations(lecturer.page, "the editor"), []);
  await lecturer.click("Hand out…");
  assert.deepEqual(await violations(lecturer.page, "Hand out"), []);
  const first = await linksFor(lecturer, ROSTER, 4);
  const links = await linksFor(lecturer, ROSTER + LATE, 5);
  assert.deepEqual(links.slice(0, 4), first);

  const jose = await open(t, links[0], { device: PHONE });
  await jose.waitForText("The copy of Núñez, José");
  const inertia = await answerThePeriod(jose);
  await jose.reload();
  await jose.waitForText("is kept");
  await answerTheRest(jose);
  const joses = await handIn(jose);
  assert.equal(await jose.page.locator("img").count(), 0);
  assert.deepEqual(await violations(jose.page, "Hand in"), []);
  await jose.page.close();

  const others = await open(t, links[1]);
  await others.waitForText("The copy of =Ann Roe");
  assert.notEqual(await answerThePeriod(others), inertia);
  await handIn(others);
  const anns = await others.downloadBy("Save as a file…", "Download");
  await others.click("Close");
  await others.go(links[4]);
  await others.waitForText("The copy of Moe, Zoë");
  await answerThePeriod(others);
  await activate(others, "button", "Next");
  await activate(others, "radio", "Overdamped");
  const zoes = await handIn(others);
  await others.page.close();

  const submissions = zip({
    "nunezjose_11_1_text.html": `<p><a href="${joses}">${joses}</a></p>`,
    [`annroe_12_2_${anns.name}`]: anns.bytes,
    "doebertram_13_3_text.html": joses,
    "../../poecordelia_14_4_text.html": zoes.slice(0, -30),
    "moezoe_LATE_15_5_text.html": zoes,
  });
  await lecturer.reload();
  await lecturer.click("File", "Teach", "Grade…");
  await lecturer.drop({ "roster.csv": ROSTER + LATE });
  await choose(lecturer, "Add submissions…", "submissions.zip", submissions);
  await lecturer.waitForText("Students graded: 3. Submissions that cannot be graded: 1. Not handed in: 1.");
  await lecturer.waitForText("seems to be handed in by Doe, Bertram");
  await lecturer.waitForText("cut short");
  assert.deepEqual(await violations(lecturer.page, "Grade"), []);
  const gradebook = (await lecturer.downloadBy("Export for Canvas or Moodle…", "Download")).bytes.toString();
  assert.equal(
    gradebook,
    `\ufeff${HEADER},${TITLE}\nPoints Possible,,,,,10\n"Núñez, José",11,s1001,jn,A,10\n'=Ann Roe,12,s1002,ar,A,3\n` +
      `"Doe, Bertram",13,s1003,bd,A,\n"Poe, Cordelia",14,s1004,cp,A,\n"Moe, Zoë",15,s1005,zm,A,3\n`,
  );
  const details = (await lecturer.downloadBy("Export every answer…", "Download")).bytes.toString();
  await activate(lecturer, "button", "5 in step 3 for Núñez, José");
  assert.ok((await lecturer.waitForRun("Núñez, José")).scores[0].goals_met);

  const folder = await mkdtemp(join(tmpdir(), "slewlab-"));
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "all.zip"), submissions);
  await writeFile(join(folder, "roster.csv"), ROSTER + LATE);
  const flags = ["--class", "roster.csv", "--out", "details.csv", "--gradebook", "gradebook.csv"];
  execFileSync(process.env.SLEWLAB, ["grade", site.url + links[0], "all.zip", ...flags], { cwd: folder, stdio: "pipe" });
  assert.equal(await readFile(join(folder, "gradebook.csv"), "utf8"), gradebook);
  assert.equal(await readFile(join(folder, "details.csv"), "utf8"), details);
});

test("grading a large class shows its progress, and can be stopped", async (t) => {
  const lab = await open(t, "#lesson=assignment-2");
  await lab.click("File", "Teach", "Grade…");
  await choose(lab, "Add submissions…", "all.zip", largeClass(5000));
  await lab.waitFor("progress", ({ widgets }) => widgets.some(({ name }) => /^Graded [1-9]\d* of 5000/.test(name)));
  await lab.click("Stop grading");
  await lab.waitForText("not yet graded");
  assert.ok(await lab.role("button", "Export for Canvas or Moodle…").isDisabled());
});
