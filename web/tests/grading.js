// The time that the site takes to grade 300 submissions of the ready assignment on PD design.

import { choose, largeClass } from "./classroom.js";
import { Lab, launch, profile, serve } from "./lab.js";

const [browser, site] = await Promise.all([launch(), serve()]);
const lab = await Lab.open(await profile({ after() {} }, browser, site), `${site.url}#lesson=assignment-2`);
await lab.click("File", "Teach", "Grade…");
await choose(lab, "Add submissions…", "all.zip", largeClass(300));
const started = performance.now();
await lab.hear("Students graded: 300.");
console.log(`300 submissions are graded in ${((performance.now() - started) / 1000).toFixed(1)} s`);
await browser.close();
site.close();
