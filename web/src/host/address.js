// The address bar, with Back and Forward.

import { wake } from "../slewlab.js";
import { isInPackage } from "./scorm.js";

/** @type {string | undefined} */
let pendingAddress;

export function followHistory() {
  // A course site chooses the lesson, and owns the history.
  if (isInPackage) return;
  pendingAddress = location.hash || undefined;
  window.addEventListener("hashchange", () => {
    pendingAddress = location.hash;
    wake();
  });
}

/** @returns {string | undefined} The URL fragment, if the user has navigated since the last call. */
export function takeAddress() {
  const address = pendingAddress;
  pendingAddress = undefined;
  return address;
}

/**
 * @param {string} fragment The URL fragment to show, without its `#`.
 * @param {boolean} isNewEntry Whether Back is to return to the current address.
 */
export function showAddress(fragment, isNewEntry) {
  if (isInPackage || fragment === location.hash.slice(1)) return;
  try {
    history[isNewEntry ? "pushState" : "replaceState"](null, "", fragment ? `${site()}#${fragment}` : site());
  } catch {
    // Safari limits how often the address may change. Slewlab works without the update.
  }
}

/** @returns {string} The page's address, without its fragment. */
export function site() {
  return location.href.replace(/#.*/s, "");
}
