// What a row of the main table holds, and what its cells mean.
import { messageOf } from "../api.js";
import { html, labelledMenu, menu } from "../dom.js";
import { asTyped, length } from "../question/amounts.js";
import { currentData, readWith } from "./reading.js";

const ANY_TEXT = "*";
const EMPTY_CELL = "(empty)";
const LAYOUTS = {
  pairs: "one pair",
  lists: "a list in a cell",
  matrix: "a cell for each column",
  spread: "names across the columns",
  columns: "nothing: each column is a list",
};
const SEPARATORS = {
  "": "what is found",
  ",": "commas",
  ";": "semicolons",
  "|": "bars",
  "/": "slashes",
  space: "spaces",
};
/** @type {Record<string, {label: string, options: Options}>} */
const MEANINGS = {
  marks: { label: "yes or no", options: { amount_column: "none" } },
  amounts: { label: "amounts", options: { amount_column: "cells" } },
  radius: { label: "distances", options: { radius: 1 } },
  threshold: { label: "scores", options: { threshold: 1 } },
  values: { label: "values to tell apart", options: { problem: "tell-apart" } },
};
const NO_MEANING = {
  amount_column: undefined,
  radius: undefined,
  threshold: undefined,
  problem: undefined,
  yes_marks: undefined,
  no_marks: undefined,
};
const VERDICTS = Object.entries({ yes: "means yes", no: "means no" });

/** @param {string} typed */
function signedLength(typed) {
  if (typed.startsWith("-")) return -length(typed.slice(1));
  return length(typed);
}

/** @type {(label: string, option: "radius" | "threshold", options: Options) => HTMLElement} */
function numberField(label, option, options) {
  const field = html("input", { "data-key": label, size: 6, value: asTyped(options[option]) });
  field.addEventListener("change", () => {
    try {
      field.setCustomValidity("");
      readWith({ [option]: signedLength(field.value.trim()) });
    } catch (error) {
      field.setCustomValidity(messageOf(error));
      field.reportValidity();
    }
  });
  return html("label", {}, `${label} `, field);
}

/** @type {(view: TableView, options: Options) => string} */
function meaningOf(view, options) {
  if (options.problem === "tell-apart") return "values";
  if (options.radius !== undefined) return "radius";
  if (options.threshold !== undefined) return "threshold";
  if ((options.amount_column ?? view.options.amount_column) === "cells") return "amounts";
  return "marks";
}

/** @type {(view: TableView, options: Options) => Child[]} */
function meaningControls(view, options) {
  const meaning = meaningOf(view, options);
  const { layout, distance_column } = view.options;
  if (layout !== "matrix" && !distance_column) return [];
  let offered = ["radius", "threshold"];
  /** @type {string[]} */
  const roles = [];
  if (layout === "matrix") {
    offered = Object.keys(MEANINGS);
    roles.push("layout=matrix");
  }
  const entries = offered.map((name) => [name, MEANINGS[name].label]);
  /** @param {string} name */
  const onPick = (name) => readWith({ ...NO_MEANING, ...MEANINGS[name].options, roles });
  return [
    labelledMenu("Cells are", entries, meaning, onPick),
    meaning === "radius" && numberField("of at most", "radius", options),
    meaning === "threshold" && numberField("of at least", "threshold", options),
  ];
}

/** @type {(view: TableView, options: Options) => Child[]} */
export function cellControls(view, options) {
  const { layout } = view.options;
  /** @param {string} other */
  const useLayout = (other) => readWith({ roles: [`layout=${other}`] });
  /** @param {string} separator */
  const splitAt = (separator) => readWith({ separator: separator || undefined });
  return [
    layout !== "points" && labelledMenu("A row holds", Object.entries(LAYOUTS), layout ?? "", useLayout),
    layout === "lists" && labelledMenu("Split at", Object.entries(SEPARATORS), options.separator ?? "", splitAt),
    ...meaningControls(view, options),
  ];
}

/**
 * Tells what a mark was said or found to mean. Case does not count, as in the service.
 * @type {(mark: string, data: Data) => string}
 */
function verdictOn(mark, { options, summary }) {
  const { yes_marks = [], no_marks = [] } = { ...summary?.reading, ...options };
  /** @param {string} other */
  const isSame = (other) => other.toLowerCase() === mark.toLowerCase();
  if (no_marks.some(isSame)) return "no";
  if (yes_marks.some(isSame) || yes_marks.includes(ANY_TEXT)) return "yes";
  return "";
}

/** @type {(marks: string[], mark: string, verdict: string) => void} */
function decide(marks, mark, verdict) {
  const data = currentData();
  const { yes_marks = [], no_marks = [] } = data.options;
  const others = [...new Set([...marks, ...yes_marks, ...no_marks])].filter(
    (other) => other.toLowerCase() !== mark.toLowerCase() && (other !== ANY_TEXT || marks.includes(other)),
  );
  /** @param {string} wanted */
  const meaning = (wanted) => others.filter((other) => verdictOn(other, data) === wanted);
  const decided = { yes_marks: meaning("yes"), no_marks: meaning("no") };
  if (verdict === "yes") decided.yes_marks.push(mark);
  else decided.no_marks.push(mark);
  if (!decided.no_marks.length) decided.no_marks.push(EMPTY_CELL); // Without any, every other mark would mean no.
  readWith(decided);
}

/**
 * Makes a menu for every distinct mark.
 * @type {(view: TableView, data: Data) => Child}
 */
export function markControls(view, data) {
  const areMarks = view.options.layout !== "matrix" || meaningOf(view, data.options) === "marks";
  if (!areMarks || !view.marks.length) return null;
  const menus = view.marks.map((mark) => {
    const about = { "aria-label": `Mark ${mark}`, "data-key": `mark ${mark}` };
    const select = menu(VERDICTS, verdictOn(mark, data), (verdict) => decide(view.marks, mark, verdict), about);
    return html("span", {}, html("strong", {}, mark), " ", select);
  });
  return html("div", { id: "marks", class: "row controls", role: "group", "aria-label": "Marks" }, "Marks:", ...menus);
}
