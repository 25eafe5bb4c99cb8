// Fields for the options that have no sentence. They come from the service's description, so they cannot fall behind it.
import { getJson } from "./api.js";
import { html } from "./dom.js";

/** @type {Promise<DescribedOption[]>} */
export const described = getJson("openapi.json").then(({ paths }) => paths["/v1/validate"].post.parameters);

/** The options that say how to read a file. `strict` only says whether to ask, and the page always does. */
export const readingOptions = described.then((all) =>
  all.filter((each) => each["x-reading"] && each.name !== "strict"),
);

/** @type {(option: DescribedOption) => Field} */
function control({ name, schema }) {
  if (schema.type === "array") return html("textarea", { name, rows: 2, placeholder: "one on each line" });
  if (!schema.enum && schema.type !== "boolean") return html("input", { name });
  const labels = schema.enum?.map((value) => [value, value]) ?? Object.entries({ true: "yes", false: "no" });
  const entries = [["", "default"], ...labels].map(([value, label]) => html("option", { value }, label));
  return html("select", { name }, ...entries);
}

/** @type {(option: DescribedOption, value?: unknown, title?: string) => {label: HTMLElement, field: Field, hint: HTMLElement}} */
export function optionField(option, value = "", title = option.name.replaceAll("_", " ")) {
  const field = control(option);
  field.value = [value].flat().join("\n");
  const hint = html("small", {}, option.description.replaceAll("`", "").replaceAll("_", " "));
  return { label: html("label", {}, title, field, hint), field, hint };
}

/**
 * Reads a field: a text, or a list of its lines. Undefined for an empty one.
 * @param {Field} field
 */
export function enteredIn(field) {
  const lines = field.value.split("\n").map((line) => line.trim());
  if (field.type === "textarea") return unlessEmpty(lines.filter(Boolean));
  return lines[0] || undefined;
}

/**
 * Turns an empty list into no option at all.
 * @type {<Item>(list: Item[]) => Item[] | undefined}
 */
export function unlessEmpty(list) {
  if (!list.length) return undefined;
  return list;
}
