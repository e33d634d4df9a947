// Mirrors the lab's accessibility tree in the DOM, and keeps the two's focus and values the same.

import { mirror } from "../cover.js";
import { isFocusInDoubt, settle } from "../host/requests.js";
import { createElement, describeElement } from "./elements.js";
import { isField, noteCaret, showText } from "./fields.js";

/** @typedef {import("./elements.js").TreeNode} TreeNode */
/** @typedef {{ id: string, node: TreeNode, element: HTMLElement }} Entry */
/**
 * @typedef {object} Update
 * @property {string} root
 * @property {Record<string, TreeNode>} changed
 * @property {string[]} removed
 * @property {string} focus
 * @property {string | null} overlay The dialog or menu that is on top.
 * @property {number | null} caretBottom In points.
 * @property {number} zoom CSS pixels per point.
 * @property {boolean} isSettled
 */

/** @type {Map<string, Entry>} */
const entries = new Map();
/** @type {WeakMap<EventTarget, string>} */
const ids = new WeakMap();
/** The nodes whose values may differ between the lab and the page. @type {Set<string>} */
const unsynced = new Set();

/** Whether the mirror itself is moving the focus, which the lab need not be told. */
export let isUpdating = false;
export let hasOverlay = false;
let labFocus = "";

/**
 * @param {EventTarget | null} element
 * @returns {Entry | undefined}
 */
export function entryOf(element) {
  return entries.get((element && ids.get(element)) ?? "");
}

/**
 * Notes that the browser has changed an element's value, which the lab may yet refuse.
 * @param {string} id
 */
export function markUnsynced(id) {
  unsynced.add(id);
}

/** @param {() => void} change */
export function withoutTellingLab(change) {
  isUpdating = true;
  try {
    change();
  } finally {
    isUpdating = false;
  }
}

/** @param {Entry} entry */
function showValue({ node, element }) {
  if (isField(element)) return showText(element, node);
  if (!(element instanceof HTMLInputElement)) return;
  if (element.type === "range") element.value = String(node.number);
  else element.checked = node.isToggled === true;
}

/**
 * Moves as few elements as it can, since one that is moved loses the focus and a screen reader's place.
 * @param {Entry} entry
 */
function placeChildren({ node, element }) {
  const wanted = node.children.flatMap((id) => entries.get(id)?.element ?? []);
  const isWanted = new Set(wanted);
  for (const child of [...element.children]) if (!isWanted.has(/** @type {HTMLElement} */ (child))) child.remove();
  let next = element.firstElementChild;
  for (const child of wanted) {
    if (child === next) next = child.nextElementSibling;
    else element.insertBefore(child, next);
  }
}

/** @param {Update} update */
function applyChanges({ root, changed, removed }) {
  for (const id of removed) {
    entries.get(id)?.element.remove();
    entries.delete(id);
  }
  let isReplaced = false;
  for (const [id, node] of Object.entries(changed)) {
    const old = entries.get(id);
    const element = id === root ? mirror : old?.node.role === node.role ? old.element : createElement(id, node);
    const entry = { id, node, element };
    entries.set(id, entry);
    if (id === root) continue;
    ids.set(element, id);
    describeElement(element, node);
    if (element === document.activeElement) unsynced.add(id);
    else showValue(entry);
    isReplaced ||= old !== undefined && old.element !== element;
  }
  // The parent of a node whose role has changed is itself unchanged.
  for (const id of isReplaced ? entries.keys() : Object.keys(changed)) placeChildren(/** @type {Entry} */ (entries.get(id)));
  const layers = (entries.get(root)?.node.children ?? []).flatMap((id) => entries.get(id) ?? []);
  const modal = layers.map(({ node }) => node.isModal).lastIndexOf(true);
  layers.forEach(({ element }, index) => element.toggleAttribute("inert", index < modal));
}

/** @param {string} id */
function showFocus(id) {
  const wanted = entries.get(id)?.element;
  const active = document.activeElement;
  if (wanted === active) return;
  if (wanted && wanted !== mirror) {
    // A frame must not take the focus from the page that holds it.
    if (window.parent === window || document.hasFocus()) wanted.focus({ preventScroll: true });
    unsynced.add(id);
  } else if (active instanceof HTMLElement && entryOf(active)) {
    active.blur();
  }
}

/** @param {string} json An `Update`. */
export function showTree(json) {
  /** @type {Update} */
  const update = JSON.parse(json);
  hasOverlay = update.overlay !== null;
  mirror.style.setProperty("--zoom", String(update.zoom));
  withoutTellingLab(() => {
    applyChanges(update);
    const hasMoved = labFocus !== update.focus;
    labFocus = update.focus;
    // Until the lab has caught up, its tree would undo what the user has just done. But a screen reader is to hear each stop.
    if (!settle(update.isSettled)) {
      if (hasMoved && isFocusInDoubt() && !isField(entries.get(labFocus)?.element)) showFocus(labFocus);
      return;
    }
    showFocus(update.focus);
    for (const entry of [...unsynced].flatMap((id) => entries.get(id) ?? [])) showValue(entry);
    unsynced.clear();
  });
  noteCaret((update.caretBottom ?? 0) * update.zoom);
}
