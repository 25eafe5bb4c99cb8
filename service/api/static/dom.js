export const byId = (id) => document.getElementById(id);

// Children are appended as nodes or text and never parsed, so a name cannot become markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function showText(id, text) {
  byId(id).textContent = text ?? "";
  byId(id).hidden = !text;
}

export function button(label, onClick, attributes = {}) {
  const node = html("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", onClick);
  return node;
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const table = (attributes, heads, rows) =>
  html("table", attributes, html("thead", {}, html("tr", {}, ...heads)), html("tbody", {}, ...rows));

export const scrolling = (label, content) =>
  html("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": label }, content);

// For parts that are drawn anew. Those with the same `data-key` keep the focus, and how far they were scrolled.
export function keepingFocus(container, redraw) {
  const keyed = () => [...container.querySelectorAll("[data-key]")];
  const focused = container.contains(document.activeElement) && document.activeElement.dataset.key;
  const scrolled = new Map(keyed().map((node) => [node.dataset.key, node.scrollLeft]));
  redraw();
  for (const node of keyed()) {
    node.scrollLeft = scrolled.get(node.dataset.key) ?? 0;
    if (node.dataset.key === focused) node.focus({ preventScroll: true });
  }
}
