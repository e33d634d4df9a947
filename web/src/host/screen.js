// Full screen, which some browsers lack, and which the user can leave without Slewlab seeing a key.

import { wake } from "../slewlab.js";

let hasExited = false;

/** A refused request fires no `fullscreenchange`, so it is not taken for an exit. */
export function followFullScreen() {
  document.addEventListener("fullscreenchange", () => {
    hasExited = !document.fullscreenElement;
    wake();
  });
}

/** @returns {boolean} False on an iPhone, and in a frame that is not allowed the full screen. */
export function canFillScreen() {
  return Boolean(document.fullscreenEnabled) && typeof document.documentElement.requestFullscreen === "function";
}

/** @returns {boolean} Whether the browser has left full screen since the last call. */
export function takeFullScreenExit() {
  const result = hasExited;
  hasExited = false;
  return result;
}
