// Passes the pointer on to the canvas. The mirror lies over it, so that a screen reader can find what a finger touches.

import { canvas, mirror } from "../cover.js";
import { send } from "../host/requests.js";

/** Ctrl and this much scrolling, in pixels, zoom by a factor of e. */
const PIXELS_PER_ZOOM = 200;

/** The pointers whose press went to the canvas, and that are still down. @type {Set<number>} */
const pressed = new Set();
let isLastPressForwarded = false;

/** @returns {boolean} */
export function isPointerDown() {
  return pressed.size > 0;
}

/**
 * @param {MouseEvent} click
 * @returns {boolean} Whether the canvas has had this click, as a press and a release.
 */
export function wasOnCanvas(click) {
  return click.detail > 0 && isLastPressForwarded;
}

/** @param {PointerEvent} event */
function forward(event) {
  const { type, pointerId, pointerType, isPrimary, pressure, button, buttons, clientX, clientY } = event;
  const init = { pointerId, pointerType, isPrimary, pressure, button, buttons, clientX, clientY };
  // The window library reads a move's position from its coalesced events.
  const coalescedEvents = type === "pointermove" ? [new PointerEvent(type, init)] : [];
  canvas.dispatchEvent(new PointerEvent(type, { ...init, coalescedEvents }));
}

/** @param {PointerEvent} event */
function onPress(event) {
  // A screen reader may feign a press on an element that is scrolled out of sight.
  isLastPressForwarded = document.elementFromPoint(event.clientX, event.clientY) === event.target;
  if (!isLastPressForwarded) return;
  pressed.add(event.pointerId);
  window.focus();
  forward(event);
}

/** @param {WheelEvent} event */
function onWheel(event) {
  // The wheel scrolls an embedding course page until Slewlab is clicked.
  if (window.parent !== window && !document.hasFocus()) return;
  event.preventDefault();
  if (event.ctrlKey || event.metaKey) send({ kind: "zoom", factor: Math.exp(-event.deltaY / PIXELS_PER_ZOOM) });
  else canvas.dispatchEvent(new WheelEvent("wheel", event));
}

/** egui scrolls by a swipe only once it has seen a touch, so on a phone it would ignore the first. */
export function announceTouchScreen() {
  if (matchMedia("(pointer: coarse)").matches) forward(new PointerEvent("pointercancel", { pointerType: "touch" }));
}

export function forwardPointer() {
  mirror.addEventListener("pointerdown", onPress);
  mirror.addEventListener("pointermove", forward);
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    mirror.addEventListener(type, (event) => pressed.has(event.pointerId) && forward(event));
    window.addEventListener(type, (event) => pressed.delete(event.pointerId));
  }
  mirror.addEventListener("wheel", onWheel, { passive: false });
  // The lab decides what a press gives the focus to.
  mirror.addEventListener("mousedown", (event) => event.preventDefault());
  mirror.parentElement?.addEventListener("contextmenu", (event) => {
    if (!(event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement)) event.preventDefault();
  });
  new MutationObserver(() => (mirror.style.cursor = canvas.style.cursor)).observe(canvas, { attributeFilter: ["style"] });
}
