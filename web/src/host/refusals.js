// Messages about what the browser lacks or has refused, which the lab shows as notices.

import { wake } from "../slewlab.js";

/** @type {string[]} */
const refusals = [];

/** @param {string} message */
export function reportRefusal(message) {
  refusals.push(message);
  wake();
}

/** @returns {string | undefined} */
export function takeRefusal() {
  return refusals.shift();
}
