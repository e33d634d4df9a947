// Which keys and gestures are the lab's, and which stay the browser's.

/** With Ctrl or Cmd. The clipboard's are not among them, since the lab hears of those from the browser. */
const LAB_CHORDS = ["s", "o", "z", "y", "a", "=", "+", "-", "0", "enter"];

/**
 * @param {KeyboardEvent} event
 * @returns {boolean}
 */
function isForLab({ key, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey) return LAB_CHORDS.includes(key.toLowerCase());
  const isFunctionKey = /^F\d+$/.test(key);
  // Tab must be able to leave a frame in a course page.
  const leavesFrame = key === "Tab" && window.parent !== window;
  return !altKey && !leavesFrame && (!isFunctionKey || key === "F1");
}

/** @param {HTMLCanvasElement} canvas */
export function claimInput(canvas) {
  canvas.addEventListener("keydown", (event) => {
    if (isForLab(event)) event.preventDefault();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  // A course page scrolls past the lab until the lab is clicked.
  const onWheel = (/** @type {WheelEvent} */ event) => {
    if (window.parent !== window && !document.hasFocus()) event.stopImmediatePropagation();
    else event.preventDefault();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false, capture: true });
}

/** A site without HTTPS is given no `navigator.clipboard`, but may still copy in the old way. */
export function provideClipboard() {
  if (navigator.clipboard) return;
  const writeText = async (/** @type {string} */ text) => {
    const fill = (/** @type {ClipboardEvent} */ event) => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    window.addEventListener("copy", fill, true);
    document.execCommand("copy");
    window.removeEventListener("copy", fill, true);
  };
  Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}
