// Fetches the site's files that the first frame does not wait for: the planet maps, the gallery, and what a SCORM package holds.

/**
 * The files by name, until they are taken. An entry is undefined while its file is being fetched.
 * @type {Map<string, Uint8Array | Error | undefined>}
 */
const assets = new Map();
let isAllowed = false;

export function allowAssets() {
  isAllowed = true;
}

/**
 * @param {string} name
 * @returns {Promise<Uint8Array | Error>}
 */
async function fetchAsset(name) {
  try {
    const response = await fetch(new URL(`../${name}`, import.meta.url));
    return response.ok ? new Uint8Array(await response.arrayBuffer()) : new Error(`the server answered ${response.status}`);
  } catch (cause) {
    return new Error(String(cause));
  }
}

/**
 * Returns a file once it has arrived; Slewlab polls until then. The next call fetches it again.
 * @param {string} name Its path from the program's folder.
 * @returns {Uint8Array | undefined}
 */
export function asset(name) {
  if (isAllowed && !assets.has(name)) {
    assets.set(name, undefined);
    fetchAsset(name).then((result) => assets.set(name, result));
  }
  const result = assets.get(name);
  if (result) assets.delete(name);
  if (result instanceof Error) throw result;
  return result;
}
