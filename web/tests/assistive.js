// What assistive technology does to the lab, and axe-core's audit of it.

import assert from "node:assert/strict";
import axe from "axe-core";

/** Every rule that axe-core has on by default, which covers WCAG 2.1 AA and its best practices. */
export async function violations(page, where) {
  await page.evaluate(`${axe.source}; 0`);
  const { violations: found, passes } = await page.evaluate(() => window.axe.run());
  assert.ok(passes.length > 10);
  return found.map(({ id, nodes }) => `${where}: ${id}: ${nodes[0].html.slice(0, 200)}`);
}

/** Presses a control as a screen reader does, with no pointer. */
export async function activate(lab, role, name) {
  // A dialog's controls are disabled in its first frame, while egui measures them.
  await lab.role(role, name).and(lab.frame.locator(":enabled")).last().evaluate((element) => element.click());
  await lab.nextFrames(8);
}
