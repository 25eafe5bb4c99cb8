// @ts-nocheck
// What there is to say about a table beyond its columns' roles.
import { html } from "../dom.js";
import { length } from "../question/amounts.js";
import { NO_COLUMNS } from "./roles.js";

const HEADER_ROWS = 15;
const MOST_MARKS = 10;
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
const MEANINGS = {
  marks: "yes or no",
  amounts: "amounts",
  radius: "distances",
  threshold: "scores",
  values: "values to tell apart",
};

function menu(label, choices, value, onPick) {
  const entries = choices.map(([each, text]) => html("option", { value: each }, text));
  const select = html("select", { "data-key": label }, ...entries);
  select.value = value;
  select.addEventListener("change", () => onPick(select.value));
  return html("label", {}, `${label} `, select);
}

function checkbox(label, isChecked, onChange) {
  const box = html("input", { type: "checkbox", "data-key": label });
  box.checked = isChecked;
  box.addEventListener("change", () => onChange(box.checked));
  return html("label", {}, box, ` ${label}`);
}

function numberField(label, value, onNumber) {
  const field = html("input", { "data-key": label, size: 6, value });
  field.addEventListener("change", () => {
    try {
      const typed = field.value.trim();
      onNumber(typed.startsWith("-") ? -length(typed.slice(1)) : length(typed));
    } catch (error) {
      field.setCustomValidity(error.message);
      field.reportValidity();
    }
  });
  return html("label", {}, `${label} `, field);
}

export function tableControls(view, options, say, onLayout) {
  const controls = [];
  if (view.sheets.length > 1) {
    const sheets = view.sheets.map((name) => [name, name]);
    const afresh = {
      ...NO_COLUMNS,
      header: undefined,
      header_row: undefined,
      sets_sheet: undefined,
      elements_sheet: undefined,
    };
    controls.push(menu("Sheet", sheets, view.sheet, (sheet) => say({ ...afresh, sheet })));
    const others = [["", "no sheet"], ...sheets.filter(([name]) => name !== view.sheet)];
    for (const side of ["sets", "elements"]) {
      const onSheet = (name) => say({ sheet: view.sheet, [`${side}_sheet`]: name || undefined });
      controls.push(menu(`More about the ${side} in`, others, options[`${side}_sheet`] ?? "", onSheet));
    }
  }

  const rows = Array.from({ length: Math.max(HEADER_ROWS, view.header_row ?? 0) }, (_, row) => [
    row + 1,
    `row ${row + 1}`,
  ]);
  const onHeader = (row) =>
    say({ ...NO_COLUMNS, header: row ? undefined : false, header_row: row ? Number(row) : undefined });
  controls.push(menu("Headers in", [["", "no row"], ...rows], view.header_row ?? "", onHeader));

  if (view.options.layout !== "points") {
    controls.push(menu("A row holds", Object.entries(LAYOUTS), view.options.layout, onLayout));
  }
  return controls;
}

function meaningOf(view, options) {
  if (options.problem === "tell-apart") return "values";
  if (options.radius !== undefined) return "radius";
  if (options.threshold !== undefined) return "threshold";
  return (options.amount_column ?? view.options.amount_column) === "cells" ? "amounts" : "marks";
}

function meaningControls(view, options, say) {
  const meaning = meaningOf(view, options);
  const isMatrix = view.options.layout === "matrix";
  const cleared = { radius: undefined, threshold: undefined, problem: undefined, yes_marks: undefined };
  const meanings = {
    marks: { amount_column: "none" },
    amounts: { amount_column: "cells" },
    radius: { amount_column: undefined, radius: 1 },
    threshold: { amount_column: undefined, threshold: 1 },
    values: { amount_column: undefined, problem: "tell-apart" },
  };
  const choices = Object.entries(MEANINGS).filter(([name]) => isMatrix || name === "radius" || name === "threshold");
  const controls = [
    menu("Cells are", choices, meaning, (name) => say({ ...view.options, ...cleared, ...meanings[name] })),
  ];
  if (meaning === "radius") controls.push(numberField("of at most", options.radius, (radius) => say({ radius })));
  if (meaning === "threshold")
    controls.push(numberField("of at least", options.threshold, (threshold) => say({ threshold })));
  return controls;
}

function markControls(columns, options, say) {
  const values = [...new Set(columns.flatMap((column) => column.values))].slice(0, MOST_MARKS);
  const yes = [options.yes_marks ?? []].flat();
  const toggle = (value) => (isYes) => {
    const others = yes.filter((other) => other !== value && other !== "*" && value !== "*");
    say({ yes_marks: isYes ? [...others, value] : others });
  };
  const boxes = [...values, "*"].map((value) =>
    checkbox(value === "*" ? "any text" : value, yes.includes(value), toggle(value)),
  );
  const label = yes.length ? "Yes is:" : "Say which marks are a yes:";
  return html("span", { class: "row", role: "group", "aria-label": label }, label, ...boxes);
}

export function cellControls(view, options, say) {
  const { layout, transpose, distance_column } = view.options;
  const withRole = (wanted) => view.columns.filter(({ role }) => role === wanted);
  const controls = [];
  if (layout === "lists") {
    const onSeparator = (separator) => say({ separator: separator || undefined });
    controls.push(menu("Split at", Object.entries(SEPARATORS), options.separator ?? "", onSeparator));
  }
  if (layout === "matrix" || distance_column) controls.push(...meaningControls(view, options, say));

  const isOfMarks = layout === "matrix" && meaningOf(view, options) === "marks";
  const marked = isOfMarks ? withRole(transpose ? "set" : "element") : withRole("mark");
  if (marked.length) controls.push(markControls(marked, options, say));
  return controls;
}
