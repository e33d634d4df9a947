// The site's speed. `scripts/test-web --bench` runs it; the desktop's times are taken in the same run.

import { execFileSync } from "node:child_process";
import { Lab, launch, linkTo, profile, serve, until } from "./lab.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const [browser, site] = await Promise.all([launch(), serve()]);
const lab = await Lab.open(await profile({ after() {} }, browser, site), site.url);
await lab.waitForRun();
await lab.press("Space");
await lab.page.waitForTimeout(3000);
const printed = execFileSync(process.env.SLEWLAB_WINDOW_BENCH, ["slider"], { encoding: "utf8" });
await lab.page.evaluate(() => (window.request = "time the sliders"));
const { sliderTimes } = await until("the times", async () => {
  await lab.page.mouse.move(600 + Math.random(), 300);
  const report = await lab.report();
  return report.sliderTimes && report;
});
for (const [name, times] of sliderTimes) {
  const desktop = Number(new RegExp(`in ${name}: .[\\d.]+, ([\\d.]+)`).exec(printed)[1]);
  console.log(`a slider's move in ${name}: ${median(times).toFixed(1)} ms, ${(median(times) / desktop).toFixed(1)} times the desktop's`);
}

// The page's own tasks are timed, since with no GPU the drawing of any frame takes longer than they do.
await lab.page.addInitScript(() => {
  window.holds = { slice: [], frame: [] };
  const timed = (kind, task) => (...given) => {
    const begun = performance.now();
    task(...given);
    window.holds[kind].push(performance.now() - begun);
  };
  const { set } = Object.getOwnPropertyDescriptor(MessagePort.prototype, "onmessage");
  Object.defineProperty(MessagePort.prototype, "onmessage", { set(task) { set.call(this, task && timed("slice", task)); } });
  const request = window.requestAnimationFrame;
  window.requestAnimationFrame = (task) => request(timed("frame", task));
  delete window.slewlabInspector;
});
const SPACECRAFT = "spacecraft = { inertia = [10, 14, 18], rate = [0.1, 0, 0.1] }\ncontroller = [{ law = 'indirect-adaptive' }, { law = 'pd' }]\n";
const VARY = "vary = [{ key = 'spacecraft.rate', kind = 'grid', from = [0, 0, 0], to = [0, 0, 0.2], count = 5000 }]";
const loads = {
  "a short run, playing": `${SPACECRAFT}time = { duration = 100, step = 0.05 }`,
  "a long run": `${SPACECRAFT}time = { duration = 1e6, step = 0.05 }`,
  "a study": `${SPACECRAFT}time = { duration = 100, step = 0.05 }\nview.card = 'monte-carlo'\n${VARY}`,
};
await lab.reload();
for (const [name, text] of Object.entries(loads)) {
  await lab.page.evaluate((hash) => (location.hash = hash), linkTo(text));
  await lab.page.waitForTimeout(3000);
  await lab.page.evaluate(() => (window.holds = { slice: [], frame: [] }));
  await lab.page.waitForTimeout(12_000);
  for (const [kind, times] of Object.entries(await lab.page.evaluate(() => window.holds)).filter(([, times]) => times.length)) {
    const worst = times.reduce((a, b) => Math.max(a, b));
    console.log(`${name}: a ${kind} takes ${median(times).toFixed(1)} ms, and the worst of ${times.length} ${worst.toFixed(1)} ms`);
  }
}
await browser.close();
site.close();
