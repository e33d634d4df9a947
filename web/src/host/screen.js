// Full screen, which some browsers lack and the user can leave unseen; and the preference for reduced motion.

import { wake } from "../slewlab.js";
import { reportRefusal } from "./refusals.js";

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
let hasExited = false;

/** A refused request fires no `fullscreenchange`, so it is not taken for an exit. */
export function followScreen() {
  document.addEventListener("fullscreenchange", () => {
    hasExited = !document.fullscreenElement;
    wake();
  });
  reducedMotion.addEventListener("change", () => wake());
}

/** @param {boolean} isFull */
export async function setFullScreen(isFull) {
  // A link opens with no gesture, so it is refused the screen as a matter of course.
  const isAsked = navigator.userActivation?.isActive ?? true;
  try {
    if (isFull) await document.documentElement.requestFullscreen();
    else if (document.fullscreenElement) await document.exitFullscreen();
  } catch {
    if (isFull && isAsked) reportRefusal("This browser gives Slewlab no full screen, so Present mode stays in the page.");
  }
}

/** @returns {boolean} Whether the browser has left full screen since the last call. */
export function takeFullScreenExit() {
  const result = hasExited;
  hasExited = false;
  return result;
}

/** @returns {boolean} */
export function prefersReducedMotion() {
  return reducedMotion.matches;
}
