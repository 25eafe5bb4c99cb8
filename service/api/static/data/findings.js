// What the service says of the data: its question, with the ways on, or a summary.
import { messageOf } from "../api.js";
import { button, byId, html, ignoreSecondClick, keepingFocus, show, table } from "../dom.js";
import { enteredIn, optionField, readingOptions } from "../options.js";
import { length } from "../question/amounts.js";
import { count, number, sentences } from "../words.js";
import { currentData, readWith } from "./reading.js";

const SAMPLE_ELEMENTS = 5;
/** @type {Record<string, string>} No button can offer these, since they need a number. */
const CUT_OFFS = {
  radius: "If the numbers are distances, a set covers up to",
  threshold: "If the numbers are scores, a set covers from",
};

/** @param {DescribedOption} option */
const hasTableMenu = ({ name }) => /_columns?$|header(_row)?$|sheet$|^(layout|row_names)$/.test(name);

/** @param {DescribedOption} option */
function fieldFor(option) {
  const { options, view } = currentData();
  let title = CUT_OFFS[option.name];
  if (option.name === "radius" && view?.options.layout === "points") title = "A site reaches as far as";
  const { label, field, hint } = optionField(option, options[option.name], title);
  if (title) {
    const unit = view?.options.lat_column ? "In km, or write m or mi." : "A number.";
    hint.textContent = `${unit} Then press Enter.`;
  }
  field.dataset.key = option.name;
  field.addEventListener("change", () => {
    try {
      const value = enteredIn(field);
      if (option.name === "radius" && value) readWith({ radius: length(field.value) });
      else readWith({ [option.name]: value });
    } catch (error) {
      hint.replaceChildren(html("span", { class: "error", role: "alert" }, messageOf(error)));
    }
  });
  return label;
}

/** @param {Choice} choice */
function choiceButton({ label, options }) {
  return button(label, () => {
    ignoreSecondClick();
    readWith(options);
  });
}

/**
 * Offers to take back what was said of columns that are not there, as in a newer file.
 * @type {(fixes: DescribedOption[], data: Data) => HTMLElement[]}
 */
function takeBackButtons(fixes, { options, view }) {
  const columns = [view, ...Object.values(view?.beside ?? {})].flatMap((each) => each?.columns ?? []);
  const present = columns.map(({ reference }) => reference);
  /** @param {unknown} column */
  const isGone = (column) => column !== undefined && column !== "none" && !present.includes(String(column));
  return fixes
    .filter(({ name }) => /_columns?$/.test(name) && [options[name]].flat().some(isGone))
    .map(({ name }) => {
      const label = `Forget what I said of the ${name.replaceAll("_", " ")}.`;
      return choiceButton({ label, options: { [name]: undefined } });
    });
}

/** @type {(data: Data, problem: Failure, fixes: DescribedOption[]) => HTMLElement[]} */
function waysOn(data, { choices = [] }, fixes) {
  const needsFields = !choices.length && !(data.view && fixes.some(hasTableMenu));
  const fields = fixes.filter(({ name }) => needsFields || name in CUT_OFFS).map(fieldFor);
  if (choices.length) return [...choices.map(choiceButton), ...fields];
  return [...takeBackButtons(fixes, data), ...fields];
}

/** @type {(data: Data, problem: Failure, hasOtherWays: boolean) => Child} */
function lastWayOn({ view }, { status }, hasOtherWays) {
  if (status === 429 || status >= 500) return button("Try again", () => readWith({}));
  if (status === 401) return null;
  const lead = hasOtherWays ? "Or" : "To go on,";
  return html(
    "p",
    { class: "quiet" },
    sentences(lead, view && "change the menus of the table above, or", "fix the file and choose it again."),
  );
}

/** @type {(data: Data, problem: Failure, options: DescribedOption[]) => HTMLElement} */
function refusalBox(data, problem, options) {
  const { cause, choices = [], mend_with = [] } = problem;
  const fixes = options.filter(({ name }) => mend_with.includes(name));
  const ways = waysOn(data, problem, fixes);
  const isQuestion = fixes.length > 0 || choices.length > 0;
  const asksWhich = problem.code === "ambiguous" && choices.length > 1;
  const doubts = problem.doubts?.length ?? 0;
  return html(
    "div",
    { class: `stack ${isQuestion ? "notice" : "error"}` },
    doubts > 1 && html("p", { class: "quiet" }, `The first of ${count(doubts, "question")}:`),
    html("p", {}, cause, asksWhich && " Which is right?"),
    ...ways,
    lastWayOn(data, problem, ways.length > 0),
  );
}

/** @param {InstanceSummary["sample"][number]} sample */
function sampleRow({ set, cost, elements }) {
  const covers = elements.slice(0, SAMPLE_ELEMENTS);
  if (elements.length > SAMPLE_ELEMENTS) covers.push("…");
  const cells = [html("td", {}, set), html("td", { class: "number" }, number(cost)), html("td", {}, covers.join(", "))];
  return html("tr", {}, ...cells);
}

/** @type {(summary: InstanceSummary, kept?: KeptInstance) => Child[]} */
function summaryParts(summary, kept) {
  const sets = sentences(count(summary.sets, "set"), summary.weighted && "with costs");
  const parts = [sets, count(summary.elements, "element"), ...summary.has];
  let origin = `Read as ${summary.format}`;
  if (kept) origin = `${kept.id}, version ${number(kept.version)}`;
  const heads = [html("th", {}, "Set"), html("th", { class: "number" }, "Cost"), html("th", {}, "Covers")];
  return [
    html("strong", {}, `${origin}: ${parts.join(", ")}.`),
    table({ id: "sample", class: "list", "aria-label": "The first sets" }, heads, summary.sample.map(sampleRow)),
    html("ul", { class: "quiet notes" }, ...summary.notes.map((note) => html("li", {}, note))),
    ...summary.doubts.map(({ detail }) => html("p", { class: "notice" }, detail)), // Only a program can pass them by.
  ];
}

/** @type {(data: Data, options: DescribedOption[]) => void} */
function showReadingFields({ files, view }, options) {
  const fields = byId("reading-fields");
  fields.disabled = !files;
  if (fields.contains(document.activeElement)) return;
  const hidesColumns = view && view.width > view.columns.length;
  show("reading-fields", ...options.filter((option) => hidesColumns || !hasTableMenu(option)).map(fieldFor));
}

export async function showFindings() {
  const options = (await readingOptions).filter(({ name }) => name !== "roles");
  const data = currentData();
  const { problem, summary, isReading } = data;
  for (const id of ["asking", "reading"]) byId(id).ariaBusy = String(Boolean(isReading));
  if (isReading && (problem || summary)) return; // The earlier findings stay, so that the page does not jump.

  if (summary) show("reading", ...summaryParts(summary, data.kept));
  else show("reading", isReading && "Reading…");
  const redraw = () => show("asking", problem && refusalBox(data, problem, options));
  keepingFocus(byId("asking"), redraw, ["asking", "reading"]);
  showReadingFields(data, options);
}
