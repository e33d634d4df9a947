// The maps and the gallery, which the first frame does not wait for.

/**
 * It has no value while it is being fetched.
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
 * The lab asks until it has an answer. After a failure, the next to ask tries again.
 * @param {string} name
 * @returns {Uint8Array | undefined}
 */
export function picture(name) {
  if (isAllowed && !pictures.has(name)) {
    pictures.set(name, undefined);
    fetchPicture(name).then((answer) => pictures.set(name, answer));
  }
  const answer = pictures.get(name);
  if (!(answer instanceof Error)) return answer;
  pictures.delete(name);
  throw answer;
}
