import { getJson } from "./api.js";
import { byId, html } from "./dom.js";

const fields = () => [...byId("question").elements].filter((field) => field.name);

function control({ name, schema }) {
  const choices = schema.enum ?? (schema.type === "boolean" ? ["true", "false"] : null);
  if (choices) return html("select", { name }, html("option", { value: "" }, "default"), ...choices.map((c) => html("option", {}, c)));
  return schema.type === "array" ? html("textarea", { name, rows: 2, placeholder: "one set a line" }) : html("input", { name });
}

// The folded options come from the service's description, so the page cannot fall behind it.
export async function addFoldedOptions() {
  const { paths } = await getJson("openapi.json");
  const atHand = new Set([...fields().map((field) => field.name), "webhook"]);
  for (const option of paths["/v1/validate"].post.parameters.filter(({ name }) => !atHand.has(name))) {
    const hint = html("small", {}, option.description.replaceAll("`", ""));
    byId("more-fields").append(html("label", {}, option.name, control(option), hint));
  }
}

export function readOptions() {
  const value = (field) => {
    if (field.type === "checkbox") return field.checked ? "true" : "";
    return field.type === "textarea" ? field.value.split("\n").map((line) => line.trim()).filter(Boolean) : field.value.trim();
  };
  return Object.fromEntries(fields().map((field) => [field.name, value(field)]).filter(([, given]) => given.length));
}

export function setOptions(options) {
  for (const field of fields()) {
    if (field.type === "checkbox") field.checked = false;
    else field.value = options[field.name] ?? "";
  }
}

// An error that names an option opens the fold that holds it.
export function pointAtOptions(message = "") {
  for (const field of fields()) {
    const named = new RegExp(`Option ${field.name}\\b|\`${field.name}\`|\\b${field.name}=`).test(message);
    field.setAttribute("aria-invalid", named);
    if (named && byId("more").contains(field)) byId("more").open = true;
  }
}
