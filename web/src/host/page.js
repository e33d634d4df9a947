// Notifications from Slewlab to the page: the first frame, a fatal error, and reports for the tests' inspector.

import * as cover from "../cover.js";
import { allowPictures } from "./pictures.js";

/** @typedef {{ slewlabInspector?: (report: string) => string | undefined }} Inspected */

const inspected = /** @type {Inspected} */ (window);

export function frameIsDrawn() {
  cover.uncover();
  if (window.parent === window) cover.canvas.focus();
  // Images and the service worker wait until now, so as not to compete with the program for the connection. If the
  // browser refuses the service worker, the site still works online.
  allowPictures();
  navigator.serviceWorker?.register("offline.js").catch(() => {});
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
