// What the service says of the data: its questions, each with the ways on, and a summary.
import { messageOf } from "../api.js";
import { button, byId, html, show, table } from "../dom.js";
import { described, enteredIn, optionField } from "../options.js";
import { length } from "../question/amounts.js";
import { count, number } from "../words.js";
import { currentData, openDoubts, say } from "./reading.js";

const SAMPLE_ELEMENTS = 5;
/** @type {Record<string, string>} No button can offer these, since they need a number. */
const CUT_OFFS = {
  radius: "If the numbers are distances, a set covers up to",
  threshold: "If the numbers are scores, a set covers from",
};
const WITHOUT_A_FIELD = ["roles", "strict"];

/** @param {DescribedOption} option */
const isOfColumns = ({ name }) =>
  /_columns?$/.test(name) || ["layout", "row_names", "header", "header_row"].includes(name);

/** @param {DescribedOption} option */
function fieldFor(option) {
  const { options, view } = currentData();
  const isReach = option.name === "radius" && view?.options.layout === "points";
  const title = isReach ? "A site reaches as far as" : CUT_OFFS[option.name];
  const { label, field, hint } = optionField(option, options[option.name], title);
  if (title)
    hint.textContent = `${view?.options.lat_column ? "In km, or write m or mi." : "A number."} Then press Enter.`;
  field.addEventListener("change", () => {
    try {
      const value = enteredIn(field);
      say({ [option.name]: option.name === "radius" && value ? length(field.value) : value });
    } catch (error) {
      hint.replaceChildren(html("span", { class: "error", role: "alert" }, messageOf(error)));
    }
  });
  return label;
}

/** @type {(text: string, choices: Choice[]) => HTMLElement[]} */
function choiceButtons(text, choices) {
  return choices.map(({ label, options }) =>
    button(label, () => {
      byId("data-title").focus({ preventScroll: true });
      say(options, { settled: [...currentData().settled, text] });
    }),
  );
}

/** @param {InstanceSummary["doubts"][number]} doubt */
function doubtBox({ detail, choices }) {
  if (!currentData().files) return html("p", { class: "notice" }, detail);
  return html(
    "div",
    { class: "stack notice" },
    html("p", {}, `${detail} Which is right?`),
    ...choiceButtons(detail, choices),
  );
}

/** @type {(problem: Fault, options: DescribedOption[], hasMenus: boolean) => HTMLElement} */
function refusalBox({ cause, status, choices = [], mend_with = [] }, options, hasMenus) {
  const mends = options.filter(({ name }) => mend_with.includes(name));
  const needsFields = !choices.length && !(hasMenus && mends.some(isOfColumns));
  const fields = mends.filter(({ name }) => needsFields || name in CUT_OFFS).map(fieldFor);
  const waysOn = [...choiceButtons(cause, choices), ...fields];

  if (status === 429 || status >= 500) waysOn.push(button("Try again", () => say({})));
  else if (status !== 401) {
    const byHand = hasMenus
      ? "change the menus above the columns, or mend the file and choose it again."
      : "mend the file and choose it again.";
    waysOn.push(html("p", { class: "quiet" }, `${waysOn.length ? "Or" : "To go on,"} ${byHand}`));
  }
  return html(
    "div",
    { class: `stack ${mends.length || choices.length ? "notice" : "error"}` },
    html("p", {}, cause),
    ...waysOn,
  );
}

/** @param {InstanceSummary["sample"][number]} sample */
function sampleRow({ set, cost, elements }) {
  const covers = elements.slice(0, SAMPLE_ELEMENTS).join(", ") + (elements.length > SAMPLE_ELEMENTS ? ", …" : "");
  return html("tr", {}, html("td", {}, set), html("td", { class: "number" }, number(cost)), html("td", {}, covers));
}

/** @param {InstanceSummary} summary */
function summaryParts(summary) {
  const sets = count(summary.sets, "set") + (summary.weighted ? " with costs" : "");
  const parts = [sets, count(summary.elements, "element"), ...summary.has];
  const heads = [html("th", {}, "Set"), html("th", { class: "number" }, "Cost"), html("th", {}, "Covers")];
  return [
    html("strong", {}, `Read as ${summary.format}: ${parts.join(", ")}.`),
    table({ id: "sample", class: "list", "aria-label": "The first sets" }, heads, summary.sample.map(sampleRow)),
    html("ul", { class: "quiet notes" }, ...summary.notes.map((note) => html("li", {}, note))),
  ];
}

/** @type {(data: Data, options: DescribedOption[]) => void} */
function showReadingFields({ files, view }, options) {
  const fields = byId("reading-fields");
  fields.disabled = !files;
  if (fields.contains(document.activeElement)) return;
  const hidesColumns = view && view.width > view.columns.length;
  show("reading-fields", ...options.filter((option) => hidesColumns || !isOfColumns(option)).map(fieldFor));
}

export async function showFindings() {
  const options = (await described).filter((option) => option["x-reading"] && !WITHOUT_A_FIELD.includes(option.name));
  const data = currentData();
  const { problem, summary, view, isReading } = data;
  for (const id of ["asking", "reading"]) byId(id).ariaBusy = String(Boolean(isReading));
  if (isReading && (problem || summary)) return; // The earlier findings stay, so that the page does not jump.

  const hasMenus = Boolean(view);
  show("asking", ...(problem ? [refusalBox(problem, options, hasMenus)] : openDoubts().map(doubtBox)));
  show("reading", ...(summary ? summaryParts(summary) : [isReading && "Reading…"]));
  showReadingFields(data, options);
}
