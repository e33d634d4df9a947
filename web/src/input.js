// Decides which keys and gestures Slewlab handles, and which are left to the browser.

/**
 * The keys that Slewlab handles with Ctrl or Cmd. Clipboard shortcuts are excluded: they arrive as clipboard events.
 */
const LAB_SHORTCUTS = ["s", "o", "k", "z", "y", "a", "=", "+", "-", "0", "enter"];

/**
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function isForLab({ key, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey) return LAB_SHORTCUTS.includes(key.toLowerCase());
  const isFunctionKey = /^F\d+$/.test(key);
  // Tab must be able to move the focus out of an iframe in a course page.
  const leavesFrame = key === "Tab" && window.parent !== window;
  return !altKey && !leavesFrame && (!isFunctionKey || key === "F1");
}

/** @param {HTMLCanvasElement} canvas */
export function claimInput(canvas) {
  canvas.addEventListener("keydown", (event) => {
    if (isForLab(event)) event.preventDefault();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  // The wheel scrolls an embedding course page until Slewlab is clicked.
  const onWheel = (/** @type {WheelEvent} */ event) => {
    if (window.parent !== window && !document.hasFocus()) event.stopImmediatePropagation();
    else event.preventDefault();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false, capture: true });
}
