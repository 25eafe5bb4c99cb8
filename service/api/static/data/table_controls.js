// What there is to say about a table beyond its columns' roles.
import { messageOf } from "../api.js";
import { html, menu } from "../dom.js";
import { asTyped, length } from "../question/amounts.js";
import { say } from "./reading.js";

const HEADER_ROWS = 15;
const MOST_MARKS = 10;
const ANY_TEXT = "*";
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
};

/** @type {(label: string, entries: Name[][], value: Name, onPick: (value: string) => void) => HTMLElement} */
const labelledMenu = (label, entries, value, onPick) =>
  html("label", {}, `${label} `, menu(entries, value, onPick, { "data-key": label }));

/** @type {(label: string, isChecked: boolean, onChange: (isChecked: boolean) => void) => HTMLElement} */
function checkbox(label, isChecked, onChange) {
  const box = html("input", { type: "checkbox", "data-key": label });
  box.checked = isChecked;
  box.addEventListener("change", () => onChange(box.checked));
  return html("label", {}, box, ` ${label}`);
}

/** @type {(label: string, option: "radius" | "threshold", options: Options) => HTMLElement} */
function numberField(label, option, options) {
  const field = html("input", { "data-key": label, size: 6, value: asTyped(options[option]) });
  field.addEventListener("change", () => {
    try {
      const typed = field.value.trim();
      field.setCustomValidity("");
      say({ [option]: typed.startsWith("-") ? -length(typed.slice(1)) : length(typed) });
    } catch (error) {
      field.setCustomValidity(messageOf(error));
      field.reportValidity();
    }
  });
  return html("label", {}, `${label} `, field);
}

/** @type {(view: TableView, options: Options) => HTMLElement[]} */
function sheetControls(view, options) {
  const current = view.sheet ?? "";
  const sheets = view.sheets.map((name) => [name, name]);
  const others = [["", "no sheet"], ...sheets.filter(([name]) => name !== current)];
  const afresh = { header: undefined, header_row: undefined, sets_sheet: undefined, elements_sheet: undefined };
  /** @param {"sets" | "elements"} side */
  const sideMenu = (side) =>
    labelledMenu(`More about the ${side} in`, others, options[`${side}_sheet`] ?? "", (name) =>
      say({ sheet: current, [`${side}_sheet`]: name || undefined, roles: [`reset=${side}`] }),
    );
  return [
    labelledMenu("Sheet", sheets, current, (sheet) => say({ ...afresh, sheet, roles: ["reset"] })),
    sideMenu("sets"),
    sideMenu("elements"),
  ];
}

/** @param {TableView} view */
function headerMenu({ header_row }) {
  const rows = Array.from({ length: Math.max(HEADER_ROWS, header_row ?? 0) }, (_, row) => [row + 1, `row ${row + 1}`]);
  return labelledMenu("Headers in", [["", "no row"], ...rows], header_row ?? "", (row) =>
    say({ header: row ? undefined : false, header_row: row ? Number(row) : undefined, roles: ["reset"] }),
  );
}

/** @type {(view: TableView, options: Options) => Child[]} */
export function tableControls(view, options) {
  const { layout } = view.options;
  return [
    ...(view.sheets.length > 1 ? sheetControls(view, options) : []),
    headerMenu(view),
    layout !== "points" &&
      labelledMenu("A row holds", Object.entries(LAYOUTS), layout ?? "", (other) =>
        say({ roles: [`layout=${other}`] }),
      ),
  ];
}

/** @type {(view: TableView, options: Options) => string} */
function meaningOf(view, options) {
  if (options.problem === "tell-apart") return "values";
  if (options.radius !== undefined) return "radius";
  if (options.threshold !== undefined) return "threshold";
  return (options.amount_column ?? view.options.amount_column) === "cells" ? "amounts" : "marks";
}

/** @type {(view: TableView, options: Options) => Child[]} */
function meaningControls(view, options) {
  const meaning = meaningOf(view, options);
  const isMatrix = view.options.layout === "matrix";
  const entries = (isMatrix ? Object.keys(MEANINGS) : ["radius", "threshold"]).map((name) => [
    name,
    MEANINGS[name].label,
  ]);
  const roles = isMatrix ? ["layout=matrix"] : [];
  return [
    labelledMenu("Cells are", entries, meaning, (name) => say({ ...NO_MEANING, ...MEANINGS[name].options, roles })),
    meaning === "radius" && numberField("of at most", "radius", options),
    meaning === "threshold" && numberField("of at least", "threshold", options),
  ];
}

/** @type {(columns: ColumnView[], options: Options) => HTMLElement} */
function markControls(columns, options) {
  const yes = options.yes_marks ?? [];
  const common = [...new Set(columns.flatMap((column) => column.values))].slice(0, MOST_MARKS);
  const boxes = [...new Set([...common, ...yes, ANY_TEXT])].map((mark) => {
    const others = mark === ANY_TEXT ? [] : yes.filter((other) => other !== mark && other !== ANY_TEXT);
    const label = mark === ANY_TEXT ? "any text" : mark;
    return checkbox(label, yes.includes(mark), (isYes) => say({ yes_marks: isYes ? [...others, mark] : others }));
  });
  const label = yes.length ? "Yes is:" : "Count only these as a yes:";
  return html("span", { class: "row", role: "group", "aria-label": label }, label, ...boxes);
}

/** @type {(view: TableView, options: Options) => Child[]} */
export function cellControls(view, options) {
  const { layout, transpose, distance_column } = view.options;
  const isOfMarks = layout === "matrix" && meaningOf(view, options) === "marks";
  const markedRole = isOfMarks ? (transpose ? "set" : "element") : "mark";
  const marked = view.columns.filter(({ role }) => role === markedRole);
  /** @param {string} separator */
  const splitAt = (separator) => say({ separator: separator || undefined });
  return [
    layout === "lists" && labelledMenu("Split at", Object.entries(SEPARATORS), options.separator ?? "", splitAt),
    ...(layout === "matrix" || distance_column ? meaningControls(view, options) : []),
    marked.length > 0 && markControls(marked, options),
  ];
}
