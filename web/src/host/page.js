// What the lab tells the page of itself.

import * as cover from "../cover.js";
import { allowPictures } from "./pictures.js";

/** @typedef {{ slewlabInspector?: (report: string) => string | undefined }} Inspected */

const inspected = /** @type {Inspected} */ (window);

export function frameIsDrawn() {
  cover.uncover();
  if (window.parent === window) cover.canvas.focus();
  // Not sooner, or they would share the connection. Where a worker is refused, the site only needs the network.
  allowPictures();
  navigator.serviceWorker?.register("offline.js").catch(() => {});
}

/** @param {string} cause */
export function fail(cause) {
  cover.fail("Slewlab has stopped, by a fault of its own. Reload to go on: your work is kept.", cause);
}

/** @returns {boolean} */
export function isInspected() {
  return inspected.slewlabInspector !== undefined;
}

/**
 * @param {string} report JSON.
 * @returns {string | undefined} What the inspector asks for.
 */
export function inspect(report) {
  return inspected.slewlabInspector?.(report);
}
