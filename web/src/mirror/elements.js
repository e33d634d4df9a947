// The DOM element that stands for a node of the accessibility tree. It is invisible, and lies over its widget.

/**
 * A node, as `src/host/browser/accessibility.rs` writes it. `role` is AccessKit's, and `box` is in points.
 * @typedef {object} TreeNode
 * @property {string} role
 * @property {string[]} children
 * @property {string} [name]
 * @property {string} [value]
 * @property {string} [description]
 * @property {string} [placeholder]
 * @property {string} [className]
 * @property {string} [controls]
 * @property {number} [number]
 * @property {number} [min]
 * @property {number} [max]
 * @property {boolean} [isToggled]
 * @property {boolean} [isExpanded]
 * @property {boolean} hasPopup
 * @property {boolean} isDisabled
 * @property {boolean} isReadOnly
 * @property {boolean} isModal
 * @property {boolean} isFocusable
 * @property {boolean} isOutOfSight
 * @property {[left: number, top: number, width: number, height: number]} [box]
 * @property {[anchor: number, focus: number]} [selection]
 */

/** The most that can be typed or pasted in a field, in UTF-16 units. No scene is longer. */
const MAX_TEXT_LENGTH = 4 << 20;
const TEXT_FIELD = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false", maxlength: `${MAX_TEXT_LENGTH}` };

/** Each role's tag and fixed attributes. @type {Record<string, [string, Record<string, string>?]>} */
const ELEMENTS = {
  Application: ["div", { role: "application" }],
  Button: ["button", { type: "button" }],
  Cell: ["div", { role: "cell" }],
  CheckBox: ["input", { type: "checkbox" }],
  ColumnHeader: ["div", { role: "columnheader" }],
  ComboBox: ["button", { type: "button", role: "combobox" }],
  Dialog: ["div", { role: "dialog" }],
  Group: ["div", { role: "group" }],
  Heading: ["h2"],
  Image: ["div", { role: "img" }],
  Label: ["span"],
  Link: ["a", { role: "link" }],
  MultilineTextInput: ["textarea", { ...TEXT_FIELD, wrap: "off" }],
  Paragraph: ["p"],
  ProgressIndicator: ["div", { role: "progressbar" }],
  RadioButton: ["input", { type: "radio" }],
  RadioGroup: ["div", { role: "radiogroup" }],
  Region: ["section"],
  Row: ["div", { role: "row" }],
  RowHeader: ["div", { role: "rowheader" }],
  Slider: ["input", { type: "range", step: "any" }],
  SpinButton: ["input", { ...TEXT_FIELD, type: "text", role: "spinbutton", enterkeyhint: "done" }],
  Status: ["div", { role: "status" }],
  Table: ["div", { role: "table" }],
  TextInput: ["input", { ...TEXT_FIELD, type: "text", enterkeyhint: "done" }],
  // A tooltip repeats its widget's description.
  Tooltip: ["div", { hidden: "" }],
};
/** The roles whose name is their element's text. */
const NAMED_BY_TEXT = ["Button", "Heading", "Link", "Status"];

/**
 * @param {string} id A node's id.
 * @returns {string}
 */
export const elementId = (id) => `node-${id}`;

/**
 * @param {string} id
 * @param {TreeNode} node
 * @returns {HTMLElement}
 */
export function createElement(id, node) {
  const [tag, attributes = {}] = ELEMENTS[node.role] ?? ["div"];
  const element = Object.assign(document.createElement(tag), { id: elementId(id) });
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/**
 * A screen reader may speak an attribute that is set again, so only changes are written.
 * @param {HTMLElement} element
 * @param {Record<string, string | number | boolean | undefined>} attributes
 */
function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === "") element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

/**
 * Sets all but what the user can change, which `showValue` sets.
 * @param {HTMLElement} element
 * @param {TreeNode} node
 */
export function describeElement(element, node) {
  const { role, name, value, description } = node;
  const isNative = "disabled" in element;
  const isButton = element instanceof HTMLButtonElement;
  const isNamedByText = NAMED_BY_TEXT.includes(role);
  const text = isNamedByText ? name : ["Label", "ComboBox"].includes(role) ? value : undefined;
  if (text !== undefined && element.textContent !== text) element.textContent = text;
  setAttributes(element, {
    "aria-label": isNamedByText || role === "Label" ? undefined : name,
    "aria-description": description === name ? undefined : description,
    "aria-pressed": role === "Button" ? node.isToggled : undefined,
    "aria-haspopup": node.hasPopup ? "dialog" : undefined,
    "aria-expanded": isButton ? node.isExpanded : undefined,
    "aria-controls": node.controls && elementId(node.controls),
    "aria-modal": node.isModal || undefined,
    "aria-valuenow": ["SpinButton", "ProgressIndicator"].includes(role) ? node.number : undefined,
    "aria-valuetext": ["SpinButton", "Slider"].includes(role) ? value : undefined,
    min: role === "Slider" ? node.min : undefined,
    max: role === "Slider" ? node.max : undefined,
    placeholder: node.placeholder,
    readonly: node.isReadOnly || undefined,
    disabled: (isNative && node.isDisabled) || undefined,
    // Safari's Tab skips a button unless it has an index.
    tabindex: node.isFocusable && !node.isDisabled ? 0 : undefined,
    class: node.isOutOfSight || node.children.length > 0 ? "passes" : undefined,
  });
  if (node.box) {
    const [left, top, width, height] = node.box.map((points) => `calc(${points}px * var(--zoom))`);
    Object.assign(element.style, { left, top, width, height });
  }
}
