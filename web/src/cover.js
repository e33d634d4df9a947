// What stands in front of the lab while it loads, or once it cannot go on.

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
const cover = element("cover", HTMLElement);
const progress = element("progress", HTMLProgressElement);

export let hasFailed = false;

/** @param {number} bytes */
export function showProgress(bytes) {
  progress.value = bytes;
}

export function uncover() {
  cover.hidden = !hasFailed;
}

/**
 * Only the first failure is shown, since later ones follow from it.
 * @param {string} words
 * @param {unknown} [cause]
 */
export function fail(words, cause) {
  if (hasFailed) return;
  hasFailed = true;
  element("words", HTMLElement).textContent = words;
  Object.assign(element("detail", HTMLElement), { textContent: String(cause), hidden: cause === undefined });
  Object.assign(element("reload", HTMLButtonElement), { onclick: () => location.reload(), hidden: false });
  progress.hidden = true;
  cover.hidden = false;
  if (document.fullscreenElement) void document.exitFullscreen();
}
