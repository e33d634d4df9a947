// The files that the user has opened or dropped, held by name; and downloads.

import { wake } from "../slewlab.js";

/** Only the start of a larger file is read, which is enough for the lab to refuse it by its length. */
const MOST_BYTES = 256 << 20;
const START_BYTES = 64 << 10;
const MOST_FILES = 64;
/** Of several files the one that names the others is opened: a lesson, or else a scene, or else a model. */
const LEADING = [/\.(md|markdown)$/i, /\.toml$/i, /\.(gltf|obj)$/i, /^/];
/** Long enough for the browser to have copied a download. */
const DOWNLOAD_MS = 60_000;

/** @type {Map<string, { version: number, length: number, bytes: Uint8Array | Error }>} */
const held = new Map();
let versions = 0;
/** @type {string[]} */
const chosen = [];
/** @type {string[]} */
const dropped = [];
/** Whether the lab still waits for the answer of its dialog. */
let isAwaited = false;

/**
 * @param {File} file
 * @param {boolean} isOneTooMany
 * @returns {Promise<Uint8Array | Error>}
 */
async function bytesOf(file, isOneTooMany) {
  if (isOneTooMany) return new Error(`no more than ${MOST_FILES} files, of ${MOST_BYTES >> 20} MiB in all, are taken at once`);
  try {
    return new Uint8Array(await (file.size > MOST_BYTES ? file.slice(0, START_BYTES) : file).arrayBuffer());
  } catch {
    return new Error("the browser could not read it; if it is a folder, drop the files in it");
  }
}

/**
 * @param {File[]} files
 * @returns {Promise<string | undefined>} The name of the one to open.
 */
async function hold(files) {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const areTooMany = files.length > MOST_FILES || (files.length > 1 && total > MOST_BYTES);
  for (const file of files) {
    const bytes = await bytesOf(file, areTooMany);
    held.set(file.name, { version: ++versions, length: file.size, bytes });
  }
  return LEADING.flatMap((ending) => files.filter((file) => ending.test(file.name)))[0]?.name;
}

export function acceptDrops() {
  window.addEventListener("dragover", (event) => event.preventDefault());
  window.addEventListener("drop", async (event) => {
    event.preventDefault();
    const name = await hold([...(event.dataTransfer?.files ?? [])]);
    if (name !== undefined) dropped.push(name);
    wake();
  });
}

/** It offers every file, since a phone greys out endings that it does not know. */
export function chooseFiles() {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = input.oncancel = async () => {
    const name = await hold([...(input.files ?? [])]);
    if (isAwaited) chosen.push(name ?? "");
    else if (name !== undefined) dropped.push(name);
    wake();
  };
  chosen.length = 0;
  isAwaited = true;
  input.click();
}

/** A file that is chosen after this counts as dropped. */
export function stopChoosing() {
  isAwaited = false;
}

/** @returns {string | undefined} It is empty if the dialog was cancelled. */
export function takeChosen() {
  return chosen.shift();
}

/** @returns {string | undefined} */
export function takeDropped() {
  return dropped.shift();
}

/**
 * @param {string} name
 * @returns {number | undefined} It changes each time that the file is given.
 */
export function fileVersion(name) {
  return held.get(name)?.version;
}

/**
 * @param {string} name
 * @returns {number}
 */
export function fileLength(name) {
  return held.get(name)?.length ?? 0;
}

/**
 * @param {string} name
 * @param {number} most
 * @returns {Uint8Array}
 */
export function fileBytes(name, most) {
  const file = held.get(name);
  if (!file) throw new Error("it has not been opened");
  if (file.bytes instanceof Error) throw file.bytes;
  if (file.bytes.length < Math.min(most, file.length)) throw new Error(`a browser takes no file over ${MOST_BYTES >> 20} MiB`);
  return file.bytes.subarray(0, most);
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
