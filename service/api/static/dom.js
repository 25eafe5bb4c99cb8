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
