// The size of the canvas in the screen's own pixels.

/**
 * A browser that imitates a phone says that it has more pixels than it then counts, and the lab would be drawn at twice
 * its size. With that count hidden, the window library works it out from `devicePixelRatio`, as it does in Safari.
 * @param {HTMLCanvasElement} canvas
 * @returns {Promise<void>}
 */
export function distrustFalsePixels(canvas) {
  return new Promise((resolve) => {
    const observer = new ResizeObserver(([entry]) => {
      const counted = entry?.devicePixelContentBoxSize?.[0]?.inlineSize;
      if (entry && counted && Math.abs(counted - entry.contentRect.width * devicePixelRatio) > 2) {
        Reflect.deleteProperty(ResizeObserverEntry.prototype, "devicePixelContentBoxSize");
      }
      observer.disconnect();
      resolve();
    });
    observer.observe(canvas);
    // A frame that is not shown has no size to report.
    setTimeout(resolve, 500);
  });
}
