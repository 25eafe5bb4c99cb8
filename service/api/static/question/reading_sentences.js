// The radius and the weights are part of the question for a user, and of the reading for the service.
import { currentData, readWith } from "../data/reading.js";
import { byId, html } from "../dom.js";
import { asTyped, length } from "./amounts.js";
import { clearFormError, field, needed, showFormError } from "./form.js";

const radius = field("radius");
const weight = field("weight_column");

/** @param {Data} data */
export function showReadingSentences({ files, options, summary }) {
  const reading = { ...summary?.reading, ...options };
  byId("radius-sentence").hidden = reading.radius === undefined;
  byId("radius-unit").hidden = !reading.lat_column;
  if (document.activeElement !== radius) radius.value = asTyped(reading.radius ?? "");

  const hasWeights = Boolean(summary?.has.includes("weights"));
  const current = (hasWeights && reading.weight_column) || "";
  const others = (files && summary?.unused_numbers) || [];
  const columns = [...new Set([current, ...others])].filter(Boolean);
  const entries = columns.map((name) => html("option", { value: name }, `its ${name}`));
  const withoutColumn = html("option", { value: "none" }, "one");
  if (hasWeights && !current) withoutColumn.textContent = "its weight";
  weight.replaceChildren(withoutColumn, ...entries);
  weight.value = current || "none";
  byId("weight-sentence").hidden = !columns.length;

  // The service keeps what it has read, and not the file.
  radius.disabled = weight.disabled = !files;
  byId("reading-is-fixed").hidden = Boolean(files) || (reading.radius === undefined && !columns.length);
}

export function readWithRadius() {
  if (byId("radius-sentence").hidden || radius.disabled) return;
  const typed = needed("radius", length);
  if (typed !== currentData().options.radius) readWith({ radius: typed });
}

radius.addEventListener("change", () => {
  try {
    clearFormError();
    readWithRadius();
  } catch (error) {
    showFormError(error);
  }
});
weight.addEventListener("change", () => readWith({ weight_column: weight.value }));
