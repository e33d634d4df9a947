// Fetches the planet maps and gallery images, which the first frame does not wait for.

/**
 * The images by name. An entry is undefined while its image is being fetched.
 * @type {Map<string, Uint8Array | Error | undefined>}
 */
const pictures = new Map();
let isAllowed = false;

export function allowPictures() {
  isAllowed = true;
}

/**
 * @param {string} name
 * @returns {Promise<Uint8Array | Error>}
 */
async function fetchPicture(name) {
  try {
    const response = await fetch(new URL(`../${name}`, import.meta.url));
    return response.ok ? new Uint8Array(await response.arrayBuffer()) : new Error(response.statusText);
  } catch (cause) {
    return new Error(String(cause));
  }
}

/**
 * Returns an image once it has arrived; Slewlab polls until then. After a failure, the next call fetches it again.
 * @param {string} name
 * @returns {Uint8Array | undefined}
 */
export function picture(name) {
  if (isAllowed && !pictures.has(name)) {
    pictures.set(name, undefined);
    fetchPicture(name).then((result) => pictures.set(name, result));
  }
  const result = pictures.get(name);
  if (!(result instanceof Error)) return result;
  pictures.delete(name);
  throw result;
}
