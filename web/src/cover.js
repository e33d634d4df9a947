// The cover: the screen that is shown in front of the canvas while Slewlab loads, or after it has failed.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no #${id}.`);
  return found;
}

export const canvas = element("lab", HTMLCanvasElement);
export const mirror = element("mirror", HTMLElement);
const cover = element("cover", HTMLElement);
const progress = element("progress", HTMLProgressElement);

export let hasFailed = false;

/** @param {number} bytes */
export function showProgress(bytes) {
  progress.value = bytes;
}

export function uncover() {
  cover.hidden = !hasFailed;
  mirror.hidden = hasFailed;
}

/**
 * Only the first failure is shown, since later ones follow from it.
 * @param {string} message
 * @param {unknown} [cause]
 */
export function fail(message, cause) {
  if (hasFailed) return;
  hasFailed = true;
  element("words", HTMLElement).textContent = message;
  Object.assign(element("detail", HTMLElement), { textContent: String(cause), hidden: cause === undefined });
  Object.assign(element("reload", HTMLButtonElement), { onclick: () => location.reload(), hidden: false });
  progress.hidden = true;
  uncover();
  if (document.fullscreenElement) void document.exitFullscreen();
}
