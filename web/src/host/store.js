// Settings and unsaved work, in local storage. Every Slewlab on one host shares them.

const PREFIX = "slewlab.";
const DRAFT = "unsaved.";

/** The keys whose locks are held, by other tabs or by this one. @type {Set<string | undefined>} */
const claimed = new Set();

/** Finds the drafts that other tabs have locked. Without HTTPS there are no locks, so those are offered too. */
export async function findOtherTabs() {
  const locks = await navigator.locks?.query().catch(() => undefined);
  for (const lock of locks?.held ?? []) claimed.add(lock.name);
}

/**
 * Holds the key's lock for as long as this tab lives.
 * @param {string} key
 */
export function claim(key) {
  if (claimed.has(PREFIX + key)) return;
  claimed.add(PREFIX + key);
  navigator.locks?.request(PREFIX + key, () => new Promise(() => {})).catch(() => {});
}

/**
 * Treats forbidden storage as empty. The error is reported only when something is saved.
 * @template T
 * @param {(storage: Storage) => T} use
 * @returns {T | undefined}
 */
function ifAllowed(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

/**
 * @param {string} key
 * @returns {string | undefined}
 */
export function stored(key) {
  return ifAllowed((storage) => storage.getItem(PREFIX + key)) ?? undefined;
}

/**
 * @param {string} key
 * @param {string} text
 */
export function store(key, text) {
  try {
    localStorage.setItem(PREFIX + key, text);
  } catch (cause) {
    const isFull = cause instanceof DOMException && cause.name === "QuotaExceededError";
    throw new Error(isFull ? "the browser's store is full" : "the browser lets this site store nothing", { cause });
  }
}

/** @param {string} key */
export function forget(key) {
  ifAllowed((storage) => storage.removeItem(PREFIX + key));
}

/** @returns {string[]} The keys of the drafts that no tab has locked, newest first. */
export function abandonedDrafts() {
  const keys = ifAllowed(Object.keys) ?? [];
  const abandoned = keys.filter((key) => key.startsWith(PREFIX + DRAFT) && !claimed.has(key));
  return abandoned.map((key) => key.slice(PREFIX.length)).sort().reverse();
}

/** @returns {string} */
export function newDraftKey() {
  return `${DRAFT}${Date.now()}-${Math.random().toString(36).slice(2)}`;
}
