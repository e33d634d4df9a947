// The address bar, with Back and Forward.

import { wake } from "../slewlab.js";

/** @type {string | undefined} */
let arrived;

export function followHistory() {
  arrived = location.hash || undefined;
  window.addEventListener("hashchange", () => {
    arrived = location.hash;
    wake();
  });
}

/** @returns {string | undefined} Where the user has gone since the last call. */
export function takeAddress() {
  const address = arrived;
  arrived = undefined;
  return address;
}

/** @param {string} fragment With no `#`. */
export function showAddress(fragment) {
  if (fragment === location.hash.slice(1)) return;
  try {
    history.pushState(null, "", fragment ? `${site()}#${fragment}` : site());
  } catch {
    // Safari limits how often it may change. The lab goes on without it.
  }
}

/** @returns {string} */
export function site() {
  return location.href.replace(/#.*/s, "");
}
