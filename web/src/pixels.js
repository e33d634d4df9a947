// A workaround for browsers that misreport the canvas's size in device pixels.

/**
 * A browser that emulates a phone reports a pixel ratio that its count of device pixels contradicts, so Slewlab would
 * be drawn at twice its size. With that count hidden, the window library derives it from `devicePixelRatio`, as in
 * Safari.
 * @param {HTMLCanvasElement} canvas
 * @returns {Promise<void>}
 */
export function checkDevicePixelSize(canvas) {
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
    // A hidden iframe never reports a size.
    setTimeout(resolve, 500);
  });
}
