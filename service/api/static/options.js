// Fields for the options that have no sentence. They come from the service's description, so they cannot fall behind it.
import { getJson } from "./api.js";
import { html } from "./dom.js";

export const described = getJson("openapi.json").then(({ paths }) => paths["/v1/validate"].post.parameters);

function control({ name, schema }) {
  const choices = schema.enum ?? (schema.type === "boolean" ? ["true", "false"] : null);
  if (choices) return html("select", { name }, html("option", { value: "" }, "default"), ...choices.map((c) => html("option", {}, c)));
  return schema.type === "array" ? html("textarea", { name, rows: 2, placeholder: "one on each line" }) : html("input", { name });
}

export function optionField(option, value = "") {
  const field = control(option);
  field.value = [value].flat().join("\n");
  return html("label", {}, option.name.replaceAll("_", " "), field, html("small", {}, option.description.replaceAll("`", "")));
}

// Undefined for an empty field.
export function valueOf(field) {
  const value = field.type === "textarea" ? field.value.split("\n").map((line) => line.trim()).filter(Boolean) : field.value.trim();
  return value.length ? value : undefined;
}
