// The queue of what the keyboard and screen readers ask of the lab.

import { wake } from "../slewlab.js";

/**
 * `PageRequest` in `src/host/browser/accessibility.rs`. Text offsets count code points.
 * @typedef {{ kind: "key", key: string, command: boolean, shift: boolean }
 *   | { kind: "text", text: string }
 *   | { kind: "zoom", factor: number }
 *   | { kind: "focus" | "tap" | "click", node: string }
 *   | { kind: "blur" }
 *   | { kind: "setNumber", node: string, number: number }
 *   | { kind: "setText", node: string, text: string, caret: number }
 *   | { kind: "select", node: string, anchor: number, focus: number }} Request
 */

/** @type {Request[]} */
const waiting = [];
/** Whether a key or a click that may move the focus has not yet had its effect. */
let mayMoveFocus = false;

/** @param {Request} request */
export function send(request) {
  waiting.push(request);
  mayMoveFocus ||= request.kind === "click" || (request.kind === "key" && ["Enter", "Escape", "Tab", " "].includes(request.key));
  wake();
}

/**
 * @param {boolean} isLabSettled Whether the lab has acted on every request that it has taken.
 * @returns {boolean} Whether it has acted on every request.
 */
export function settle(isLabSettled) {
  const isSettled = isLabSettled && waiting.length === 0;
  mayMoveFocus &&= !isSettled;
  return isSettled;
}

/** @returns {boolean} */
export function isFocusInDoubt() {
  return mayMoveFocus;
}

/** @returns {string | undefined} The next request, as JSON. */
export function takeRequest() {
  const request = waiting.shift();
  // JSON for Rust cannot hold half of a surrogate pair.
  return request && JSON.stringify(request, (_, value) => (typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value));
}
