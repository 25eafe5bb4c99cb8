// Ranked objectives, each with its value, its bound and whether that is proven, and the extra elements.
import { html, show, table } from "../dom.js";
import { isRanked } from "../jobs.js";
import { number, OBJECTIVES, some } from "../words.js";

const EXTRAS_IN_SIGHT = 12;
const SHORTFALL_DIGITS = 4; // It is a sum of shares, such as 0.2222222222222222.

/** @type {(name: Objective, value: number | null) => string} */
export function objectiveNumber(name, value) {
  if (value === null) return "–";
  if (name !== "shortfall" || value >= 10 ** SHORTFALL_DIGITS) return number(value);
  return number(Number(value.toPrecision(SHORTFALL_DIGITS)));
}

/** @param {ObjectiveValue} objective */
export const isProven = ({ value, bound }) => value === bound;

/** @param {ObjectiveValue} objective */
function row(objective) {
  const { name, value, bound } = objective;
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, OBJECTIVES[name].title),
    html("td", { class: "number" }, objectiveNumber(name, value)),
    html("td", { class: "number" }, objectiveNumber(name, bound)),
    html("td", {}, isProven(objective) ? "proven" : "not proven"),
  );
}

/** @param {Result | null} result */
function showExtras(result) {
  const extras = result?.extras;
  if (!extras?.length) return show("extras");
  const total = result?.objectives?.find(({ name }) => name === "extras")?.value;
  const summary = `Held and not asked for: ${some(extras, EXTRAS_IN_SIGHT, total)}.`;
  if (extras.length <= EXTRAS_IN_SIGHT) return show("extras", summary);
  const all = html("p", { class: "quiet" }, some(extras, extras.length, total));
  show("extras", html("details", {}, html("summary", {}, summary), all));
}

/** @param {Job} job */
export function showObjectives(job) {
  showExtras(job.result);
  const objectives = job.result?.objectives;
  if (!isRanked(job) || !objectives) return show("objectives");
  const heads = [
    html("th", {}, "Objective"),
    html("th", { class: "number" }, "Value"),
    html("th", { class: "number" }, "Bound"),
    html("th", {}, "Proof"),
  ];
  const caption = "The most important is first. No answer that is as good in the rows above gets below a row's bound.";
  show("objectives", table({ class: "list" }, heads, objectives.map(row)), html("figcaption", {}, caption));
}
