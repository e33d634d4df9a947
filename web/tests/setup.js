// One browser and one server for the tests of a file.

import { after } from "node:test";
import { Lab, launch, profile, serve } from "./lab.js";

export const [browser, site] = await Promise.all([launch(), serve()]);

after(async () => {
  await browser.close();
  site.close();
});

/** Opens the lab in a fresh browser profile. `prepare` runs in the page before anything else. */
export async function open(test, fragment = "", { device, prepare } = {}) {
  const context = await profile(test, browser, site, device);
  if (prepare) await context.addInitScript(prepare);
  return Lab.open(context, site.url + fragment);
}

/** A spacecraft that spins freely about z at 0.1 rad/s, and so rotates through a radian in 10 s. */
export const COASTING = `title = "Coasting"
time = { duration = 10, step = 0.5 }
spacecraft = { inertia = 10, rate = [0, 0, 0.1] }
controller = [{ name = "free", law = "none" }]
`;
