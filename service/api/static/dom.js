const DOWNLOAD_START_MS = 60_000; // A browser may first ask where to save, and needs the data until then.

/**
 * @template {string} Id
 * @param {Id} id
 */
export function byId(id) {
  return /** @type {Id extends keyof ElementsById ? ElementsById[Id] : HTMLElement} */ (document.getElementById(id));
}

/**
 * Turns children into nodes and text, leaving out false and null. Text is never parsed, so a name cannot become markup.
 * @param {Child[]} children
 */
function nodes(children) {
  const present = children.filter((child) => child !== false && child !== null && child !== undefined);
  return present.map((child) => {
    if (child instanceof Node) return child;
    return String(child);
  });
}

/** @type {<Made extends Element>(node: Made, attributes: Attributes, children: Child[]) => Made} */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...nodes(children));
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @type {(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Replaces what an element holds. It is hidden while that is nothing.
 * @type {(id: string, ...children: Child[]) => void}
 */
export function show(id, ...children) {
  const shown = nodes(children).filter(Boolean);
  byId(id).replaceChildren(...shown);
  byId(id).hidden = !shown.length;
}

/** @type {(label: Child, onClick: () => void, attributes?: Attributes) => HTMLButtonElement} */
export function button(label, onClick, attributes = {}) {
  const node = html("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", () => onClick());
  return node;
}

/**
 * Makes a menu. Each entry is a value and its label. A value that is none of them shows as a dash.
 * @type {(entries: Name[][], value: Name, onPick: (value: string) => void, attributes: Attributes) => HTMLSelectElement}
 */
export function menu(entries, value, onPick, attributes) {
  const select = html("select", attributes, ...entries.map(([each, label]) => html("option", { value: each }, label)));
  if (!entries.some(([each]) => each === value)) select.prepend(html("option", { value, disabled: true }, "–"));
  select.value = String(value);
  select.addEventListener("change", () => onPick(select.value));
  return select;
}

/** @type {(label: string, entries: Name[][], value: Name, onPick: (value: string) => void, key?: string) => HTMLElement} */
export const labelledMenu = (label, entries, value, onPick, key = label) =>
  html("label", {}, `${label} `, menu(entries, value, onPick, { "data-key": key }));

/** Swallows the second half of a double click, which would hit whatever the first half put under the pointer. */
export function ignoreSecondClick() {
  /** @param {MouseEvent} event */
  const ignore = (event) => {
    if (event.detail < 2) return removeEventListener("click", ignore, true);
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", ignore, true);
}

/** @type {(blob: Blob, name: string) => void} */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_START_MS);
}

/** @type {(attributes: Attributes, heads: Child[], rows: Child[]) => HTMLElement} */
export const table = (attributes, heads, rows) =>
  html("table", attributes, html("thead", {}, html("tr", {}, ...heads)), html("tbody", {}, ...rows));

/** @type {(label: string, content: Child) => HTMLElement} */
export const scrolling = (label, content) =>
  html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, content);

/**
 * Draws a part anew. Controls with the same `data-key` keep the focus, and how far they were scrolled.
 * If the focused control is gone, the first visible element of `fallbackIds` gets the focus.
 * @type {(container: HTMLElement, redraw: () => void, fallbackIds?: string[]) => void}
 */
export function keepingFocus(container, redraw, fallbackIds = []) {
  const keyed = () => [.../** @type {NodeListOf<HTMLElement>} */ (container.querySelectorAll("[data-key]"))];
  const hadFocus = container.contains(document.activeElement);
  const focused = keyed().find((node) => node === document.activeElement)?.dataset.key;
  const scrolled = new Map(keyed().map((node) => [node.dataset.key, node.scrollLeft]));
  redraw();
  for (const node of keyed()) {
    node.scrollLeft = scrolled.get(node.dataset.key) ?? 0;
    if (node.dataset.key === focused) node.focus({ preventScroll: true });
  }
  const keptFocus = !container.hidden && container.contains(document.activeElement);
  if (!hadFocus || keptFocus) return;
  const fallback = fallbackIds.map((id) => byId(id)).find((node) => !node.hidden);
  fallback?.focus({ preventScroll: true });
}
