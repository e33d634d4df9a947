// Passes on what is done to the mirror's elements themselves: focusing, pressing, typing and setting a value.

import { canvas, mirror } from "../cover.js";
import { copyInGesture } from "../host/clipboard.js";
import { send } from "../host/requests.js";
import { startAudio } from "../host/tone.js";
import { isField, sendSelection, sendText } from "./fields.js";
import { isPointerDown, wasOnCanvas } from "./pointer.js";
import { entryOf, isUpdating, markUnsynced, withoutTellingLab } from "./tree.js";

const PRESSABLE = ["Button", "CheckBox", "ComboBox", "Link", "RadioButton"];

/**
 * Does at once what Safari allows only while it handles a gesture. The classes are those of `src/host/assistive.rs`.
 * @param {import("./elements.js").TreeNode} node
 */
export function useGesture({ className, value }) {
  if (className === "copies" && value) copyInGesture(value);
  if (className === "sounds") startAudio();
}

/** @param {MouseEvent} event */
function onClick(event) {
  const entry = entryOf(event.target);
  if (!entry) return;
  const { id, node, element } = entry;
  markUnsynced(id);
  useGesture(node);
  if (isField(element)) {
    // A phone shows its keyboard only if the tap itself gives the focus.
    if (element === document.activeElement) return;
    withoutTellingLab(() => element.focus({ preventScroll: true }));
    if (node.role === "SpinButton") element.select();
    send({ kind: "tap", node: id });
  } else if (!wasOnCanvas(event) && (PRESSABLE.includes(node.role) || node.hasPopup)) {
    send({ kind: "click", node: id });
  }
}

/** @param {Event} event */
function onInput({ target }) {
  const entry = entryOf(target);
  if (!entry) return;
  markUnsynced(entry.id);
  if (isField(target)) sendText(entry.id, target);
  else if (target instanceof HTMLInputElement && target.type === "range" && !isPointerDown()) {
    send({ kind: "setNumber", node: entry.id, number: target.valueAsNumber });
  }
}

export function followActions() {
  /** @type {import("./tree.js").Entry | undefined} */
  let pressed;
  mirror.addEventListener("pointerdown", ({ target }) => (pressed = entryOf(target)));
  // The window library captures a mouse that is pressed, so its click goes to the canvas.
  canvas.addEventListener("click", () => pressed && useGesture(pressed.node));
  mirror.addEventListener("click", onClick);
  mirror.addEventListener("input", onInput);
  mirror.addEventListener("focusin", ({ target }) => {
    const entry = entryOf(target);
    if (entry && !isUpdating) send({ kind: "focus", node: entry.id });
  });
  mirror.addEventListener("focusout", ({ target, relatedTarget }) => {
    // A browser takes the focus from an element that the lab has disabled, or has put behind a dialog.
    const isByLab = isUpdating || (target instanceof Element && target.closest("[inert], :disabled") !== null);
    // The element stays active if only the window has lost the focus.
    if (!isByLab && !entryOf(relatedTarget) && document.activeElement !== target) send({ kind: "blur" });
  });
  document.addEventListener("selectionchange", () => {
    const entry = entryOf(document.activeElement);
    if (entry && isField(entry.element)) sendSelection(entry.id, entry.element);
  });
}
