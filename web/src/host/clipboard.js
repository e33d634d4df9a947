// The clipboard, which a browser may refuse to write to, as it does in a course site's frame.

import { wake } from "../slewlab.js";
import { reportRefusal } from "./refusals.js";

/** A click on a copy button copies at once, and the lab asks again in its next frame, within this time. */
const REPEAT_MS = 2000;

/** @type {string | undefined} */
let copiedText;
let clicked = { text: "", time: -Infinity };

/**
 * Copies on a site without HTTPS, which has no `navigator.clipboard` but can still use `execCommand`.
 * @param {string} text
 * @returns {Promise<void>}
 */
async function writeByCommand(text) {
  const fill = (/** @type {ClipboardEvent} */ event) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener("copy", fill, true);
  const isDone = document.execCommand("copy");
  window.removeEventListener("copy", fill, true);
  if (!isDone) throw new Error("The browser refused to copy.");
}

/** Supplies `navigator.clipboard` where there is none, and notes whether each write succeeds. */
export function provideClipboard() {
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: { writeText: writeByCommand } });
  const write = navigator.clipboard.writeText.bind(navigator.clipboard);
  navigator.clipboard.writeText = async (/** @type {string} */ text) => {
    if (text === clicked.text && performance.now() - clicked.time < REPEAT_MS) return;
    copiedText = undefined;
    try {
      await write(text);
      copiedText = text;
      wake();
    } catch {
      reportRefusal("Not copied: the browser refused the clipboard.");
    }
  };
}

/**
 * Copies while the browser handles a click, as Safari requires.
 * @param {string} text
 */
export function copyInGesture(text) {
  void navigator.clipboard.writeText(text);
  clicked = { text, time: performance.now() };
}

/**
 * @param {string} text
 * @returns {boolean} Whether the latest write was of this text, and succeeded.
 */
export function isCopied(text) {
  return text === copiedText;
}
