// The mirror's text fields. The browser edits their text, so on-screen keyboards, input methods and dictation all work;
// the lab takes the result, and draws it.

import { mirror } from "../cover.js";
import { send } from "../host/requests.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Field */

/** The gap between the caret and an on-screen keyboard, in CSS pixels. */
const KEYBOARD_GAP = 16;

let isComposing = false;
/** The selection that the lab and the page last agreed on. */
let knownSelection = "";
let caretBottom = 0;

/**
 * @param {unknown} element
 * @returns {element is Field}
 */
export function isField(element) {
  return element instanceof HTMLTextAreaElement || (element instanceof HTMLInputElement && element.type === "text");
}

/**
 * @param {Field} field
 * @returns {[anchor: number, focus: number]} In code points, as the lab counts.
 */
function selectionOf({ value, selectionStart, selectionEnd, selectionDirection }) {
  const [start, end] = [selectionStart, selectionEnd].map((offset) => [...value.slice(0, offset ?? 0)].length);
  return selectionDirection === "backward" ? [end, start] : [start, end];
}

/**
 * @param {string} node
 * @param {Field} field
 */
export function sendText(node, field) {
  const [, caret] = selectionOf(field);
  knownSelection = String([caret, caret]);
  send({ kind: "setText", node, text: field.value, caret });
}

/**
 * @param {string} node
 * @param {Field} field
 */
export function sendSelection(node, field) {
  const [anchor, focus] = selectionOf(field);
  if (knownSelection !== String([anchor, focus])) send({ kind: "select", node, anchor, focus });
  knownSelection = String([anchor, focus]);
}

/**
 * Gives a field the lab's text and selection.
 * @param {Field} field
 * @param {import("./elements.js").TreeNode} node
 */
export function showText(field, { value = "", selection }) {
  const isActive = field === document.activeElement;
  if (isActive && isComposing) return;
  // A browser keeps no carriage return in a field.
  const isSameText = field.value === value.replaceAll("\r", "");
  if (!isSameText) field.value = value;
  if (!isActive) return;
  // The user has moved the caret, and the browser has yet to report that.
  if (isSameText && knownSelection && knownSelection !== String(selectionOf(field))) return;
  knownSelection = String(selection ?? selectionOf(field));
  if (!selection) return;
  if (String(selectionOf(field)) === knownSelection) return;
  const characters = [...value];
  const [anchor, focus] = selection.map((offset) => characters.slice(0, offset).join("").replaceAll("\r", "").length);
  field.setSelectionRange(Math.min(anchor, focus), Math.max(anchor, focus), focus < anchor ? "backward" : "forward");
}

/** Slides the lab up if an on-screen keyboard covers the caret. Resizing it would change its layout. */
function keepCaretInView() {
  const viewport = window.visualViewport;
  const isCovered = viewport && isField(document.activeElement) && viewport.scale < 1.01;
  const hidden = isCovered ? Math.min(caretBottom + KEYBOARD_GAP, innerHeight) - viewport.offsetTop - viewport.height : 0;
  mirror.parentElement?.style.setProperty("translate", hidden > 1 ? `0 ${-Math.ceil(hidden)}px` : "");
}

/** @param {number} bottom The bottom of the caret, in CSS pixels. */
export function noteCaret(bottom) {
  caretBottom = bottom;
  keepCaretInView();
}

export function followFields() {
  mirror.addEventListener("compositionstart", () => (isComposing = true));
  for (const type of ["compositionend", "focusout"]) mirror.addEventListener(type, () => (isComposing = false));
  mirror.addEventListener("focusin", () => (knownSelection = ""));
  // The window library listens to the document, and would paste a second time.
  for (const type of ["copy", "cut", "paste"]) {
    mirror.addEventListener(type, (event) => isField(event.target) && event.stopPropagation());
  }
  for (const type of ["resize", "scroll"]) window.visualViewport?.addEventListener(type, keepCaretInView);
}
