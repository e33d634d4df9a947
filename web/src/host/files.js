// The files that the user has opened or dropped, held by name; and downloads.

import { wake } from "../slewlab.js";

/** The limit on a file's size. Only the start of a larger file is read, which is enough to reject it by its length. */
const MAX_BYTES = 256 << 20;
const START_BYTES = 64 << 10;
const MAX_FILES = 64;
/** Of several files, the one that refers to the others comes first: a lesson, or else a scene, or else a 3D model. */
const OPEN_PRIORITY = [/\.(md|markdown|lesson)$/i, /\.toml$/i, /\.(gltf|obj)$/i, /^/];
/** How long a download's URL stays valid, which is long enough for the browser to copy the data. */
const DOWNLOAD_MS = 60_000;

/** @type {Map<string, { version: number, length: number, bytes: Uint8Array | Error }>} */
const openFiles = new Map();
let versions = 0;
/** @type {string[]} */
const chosen = [];
/** @type {string[]} */
const dropped = [];
/** Whether Slewlab is still waiting for the result of the file dialog. */
let isAwaited = false;

/**
 * @param {File} file
 * @param {boolean} exceedsLimits
 * @returns {Promise<Uint8Array | Error>}
 */
async function bytesOf(file, exceedsLimits) {
  if (exceedsLimits) return new Error(`no more than ${MAX_FILES} files, of ${MAX_BYTES >> 20} MiB in all, are taken at once`);
  try {
    return new Uint8Array(await (file.size > MAX_BYTES ? file.slice(0, START_BYTES) : file).arrayBuffer());
  } catch {
    return new Error("the browser could not read it; if it is a folder, drop the files in it");
  }
}

/**
 * @param {Uint8Array | Error} bytes
 * @returns {boolean}
 */
function isFilm(bytes) {
  return !(bytes instanceof Error) && /^\s*(\[film\]|\[\[shot\]\])/m.test(new TextDecoder().decode(bytes.subarray(0, START_BYTES)));
}

/**
 * @param {File[]} files
 * @returns {Promise<string[]>} The names of the files to open. A film, a lesson or a scene opens alone, since it names what it uses.
 */
async function loadFiles(files) {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const areTooMany = files.length > MAX_FILES || (files.length > 1 && total > MAX_BYTES);
  // All appear at once, or the open scene could be reloaded from one before the user is asked about unsaved work.
  const contents = await Promise.all(files.map(async (file) => ({ file, bytes: await bytesOf(file, areTooMany) })));
  for (const { file, bytes } of contents) openFiles.set(file.name, { version: ++versions, length: file.size, bytes });
  const names = [...new Set(OPEN_PRIORITY.flatMap((pattern) => files.map(({ name }) => name).filter((name) => pattern.test(name))))];
  const film = contents.find(({ file, bytes }) => /\.toml$/i.test(file.name) && isFilm(bytes));
  if (film) return [film.file.name];
  return areTooMany || /\.(md|markdown|lesson|toml)$/i.test(names[0] ?? "") ? names.slice(0, 1) : names;
}

export function acceptDrops() {
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", async (event) => {
    event.preventDefault();
    dropped.push(...(await loadFiles([...(event.dataTransfer?.files ?? [])])));
    wake();
  });
}

/**
 * Opens the file dialog. It has no filter, since a phone greys out extensions that it does not know.
 * @param {boolean} takesAll Whether the files after the first count as dropped.
 */
export function chooseFiles(takesAll) {
  const input = Object.assign(document.createElement("input"), { id: "chooser", type: "file", multiple: true, hidden: true });
  // iOS often ignores an input that is not in the page.
  document.getElementById(input.id)?.remove();
  document.body.append(input);
  input.onchange = input.oncancel = async () => {
    const names = await loadFiles([...(input.files ?? [])]);
    if (isAwaited) chosen.push(names[0] ?? "");
    dropped.push(...(isAwaited ? names.slice(1).filter(() => takesAll) : names));
    wake();
  };
  chosen.length = 0;
  isAwaited = true;
  input.click();
}

/** Stops waiting for the file dialog. A file that is chosen afterwards counts as dropped. */
export function stopChoosing() {
  isAwaited = false;
}

/** @returns {string | undefined} The chosen file's name, which is empty if the dialog was cancelled. */
export function takeChosen() {
  return chosen.shift();
}

/** @returns {string | undefined} The name of the next dropped file. */
export function takeDropped() {
  return dropped.shift();
}

/**
 * @param {string} name
 * @returns {number | undefined} A number that changes each time that the file is opened or dropped.
 */
export function fileVersion(name) {
  return openFiles.get(name)?.version;
}

/**
 * @param {string} name
 * @returns {number}
 */
export function fileLength(name) {
  return openFiles.get(name)?.length ?? 0;
}

/**
 * @param {string} name
 * @param {number} maxBytes
 * @returns {Uint8Array}
 */
export function fileBytes(name, maxBytes) {
  const file = openFiles.get(name);
  if (!file) throw new Error("it has not been opened");
  if (file.bytes instanceof Error) throw file.bytes;
  if (file.bytes.length < Math.min(maxBytes, file.length)) throw new Error(`a browser takes no file over ${MAX_BYTES >> 20} MiB`);
  return file.bytes.subarray(0, maxBytes);
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
