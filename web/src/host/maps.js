// The map of the Earth, which the first frame does not wait for.

/** @type {Uint8Array | undefined} */
let earth;

/**
 * If it fails, the coarse map stays.
 * @returns {Promise<void>}
 */
export async function fetchMaps() {
  const response = await fetch(new URL("../earth.jpg", import.meta.url));
  if (response.ok) earth = new Uint8Array(await response.arrayBuffer());
}

/** @returns {boolean} */
export function hasMaps() {
  return earth !== undefined;
}

/** @returns {Uint8Array | undefined} */
export function earthMap() {
  return earth;
}
