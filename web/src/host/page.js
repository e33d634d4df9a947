// Notifications from Slewlab to the page: the first frame, a fatal error, and reports for the tests' inspector.

import * as cover from "../cover.js";
import { announceTouchScreen } from "../mirror/pointer.js";
import { allowAssets } from "./assets.js";
import { reportRefusal } from "./refusals.js";
import { isInPackage } from "./scorm.js";

/** @typedef {{ slewlabInspector?: (report: string) => string | undefined }} Inspected */

const inspected = /** @type {Inspected} */ (window);

export function frameIsDrawn() {
  cover.uncover();
  // The window library has made the canvas a stop for Tab, but the mirror's elements take the focus.
  cover.canvas.blur();
  cover.canvas.removeAttribute("tabindex");
  announceTouchScreen();
  // Images and the service worker wait until now, so as not to compete with the program for the connection.
  allowAssets();
  if (!isInPackage) void keepForOffline();
}

/** @returns {Promise<void>} */
async function keepForOffline() {
  try {
    // In a sandboxed frame, even reading this property throws.
    await navigator.serviceWorker.register("offline.js");
  } catch {
    if (navigator.onLine) reportRefusal("This browser will not keep Slewlab for use offline. Everything else works.");
  }
}

/** @param {string} cause */
export function fail(cause) {
  cover.fail("Slewlab has stopped because of an internal error. Reload to continue: your work is kept.", cause);
}

/** @returns {boolean} */
export function isInspected() {
  return inspected.slewlabInspector !== undefined;
}

/**
 * @param {string} report JSON.
 * @returns {string | undefined} The inspector's request, if it has one.
 */
export function inspect(report) {
  return inspected.slewlabInspector?.(report);
}
