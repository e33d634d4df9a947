// Decides which keys are the lab's, and which are left to the browser and its text fields.

import { mirror } from "../cover.js";
import { isFocusInDoubt, send } from "../host/requests.js";
import { useGesture } from "./actions.js";
import { isField, sendText } from "./fields.js";
import { entryOf, hasOverlay, withoutTellingLab } from "./tree.js";

/** The keys that the lab handles with Ctrl or Cmd. */
const LAB_SHORTCUTS = ["s", "o", "k", "z", "y", "a", "b", "=", "+", "-"];
/** The keys that the lab handles in any text field, and those that it also handles in a field of one line. */
const FIELD_KEYS = ["Escape", "F1"];
const ONE_LINE_KEYS = ["Enter", "ArrowUp", "ArrowDown"];

/**
 * @param {KeyboardEvent} event
 * @returns {string} The key, or on a layout such as Cyrillic the Latin letter in its place.
 */
function shortcutKey({ key, code }) {
  return /^\p{L}$/u.test(key) && !/^[a-z]$/i.test(key) && code.startsWith("Key") ? code.slice(3) : key;
}

/** Takes the focus from a text field until the lab has said where it is, so that what is typed meanwhile waits too. */
function releaseFocus() {
  withoutTellingLab(() => isField(document.activeElement) && document.activeElement.blur());
}

/**
 * The browser moves the focus itself, and so can leave the lab, except where the lab knows better where it goes.
 * @param {KeyboardEvent} event
 */
function onTab(event) {
  const entry = entryOf(document.activeElement);
  if (entry?.node.className === "indents" && isField(entry.element) && !event.shiftKey) {
    entry.element.setRangeText("\t", entry.element.selectionStart ?? 0, entry.element.selectionEnd ?? 0, "end");
    sendText(entry.id, entry.element);
  } else if (!entry || hasOverlay || isFocusInDoubt()) {
    releaseFocus();
    send({ kind: "key", key: "Tab", command: false, shift: event.shiftKey });
  } else {
    return;
  }
  event.preventDefault();
}

/**
 * @param {KeyboardEvent} event
 * @param {boolean} command
 * @returns {boolean}
 */
function isForLab(event, command) {
  const key = shortcutKey(event);
  const field = document.activeElement;
  if (command) return LAB_SHORTCUTS.includes(key.toLowerCase()) && !(isField(field) && key.toLowerCase() === "a");
  if (isField(field)) return FIELD_KEYS.includes(key) || (field instanceof HTMLInputElement && ONE_LINE_KEYS.includes(key));
  return (!event.altKey || event.ctrlKey) && (key === "F1" || !/^F\d+$/.test(key));
}

/** @param {KeyboardEvent} event */
function onKeyDown(event) {
  if (mirror.hidden || event.isComposing) return;
  // Windows sends AltGr, which types characters such as `{`, as Ctrl and Alt.
  const command = (event.ctrlKey || event.metaKey) && !event.altKey && !event.getModifierState("AltGraph");
  if (event.key === "Tab") return command || event.altKey ? undefined : onTab(event);
  if (!isForLab(event, command)) return;
  event.preventDefault();
  const entry = entryOf(document.activeElement);
  if (entry && ["Enter", " "].includes(event.key)) useGesture(entry.node);
  send({ kind: "key", key: shortcutKey(event), command, shift: event.shiftKey });
  if (!command && [...event.key].length === 1) send({ kind: "text", text: event.key });
  if (event.key === "Escape" || (command && shortcutKey(event).toLowerCase() === "k")) releaseFocus();
}

export function forwardKeys() {
  window.addEventListener("keydown", onKeyDown);
  // Firefox presses a button when Space is released, whatever became of the press.
  mirror.addEventListener("keyup", (event) => event.key === " " && !isField(event.target) && event.preventDefault());
}
