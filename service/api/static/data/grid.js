// The first rows of a table, with a menu of roles above each column.
import { html, scrolling } from "../dom.js";
import { count } from "../words.js";
import { roleMenu, titleOf } from "./role_menu.js";

const SHOWN_ROWS = { main: 6, sets: 3, elements: 3 };
const LABELS = { main: "The first rows", sets: "The table of sets", elements: "The table of elements" };

/** @param {ColumnView} column */
export const namesThings = ({ role }) => role === "set" || role === "element";

/** @param {ColumnView} column */
function colourOf(column) {
  if (!column.role) return "unused";
  if (namesThings(column) || column.role === "name") return column.role;
  return "attribute";
}

/** @param {RowsView} view */
function columnClasses({ columns, width }) {
  return columns.map((column, place) => {
    const isBeforeHidden = width > columns.length && columns[place + 1]?.number > column.number + 1;
    if (isBeforeHidden) return `${colourOf(column)} cut`;
    return colourOf(column);
  });
}

/**
 * Finds the class of a cell that is in doubt or at fault. A whole column is highlighted at its header.
 * @type {(highlights: CellHighlight[], row: number | null, column: number, isHeader: boolean) => string}
 */
function highlightAt(highlights, row, column, isHeader) {
  const found = highlights.find(({ place }) => {
    if (place.row === null) return isHeader && place.column === column;
    return place.row === row && (place.column ?? column) === column;
  });
  return found?.look ?? "";
}

/** @type {(number: number | null, cells: HTMLElement[]) => HTMLElement} */
const numberedRow = (number, cells) => html("tr", {}, html("td", { class: "row-number" }, number), ...cells);

/** @type {(name: TableName, view: RowsView, allHighlights: CellHighlight[]) => HTMLElement} */
export function grid(name, view, allHighlights) {
  const { columns, header_row } = view;
  const highlights = allHighlights.filter(({ place }) => (place.table ?? "main") === name);
  const classes = columnClasses(view);
  /** @type {(row: number | null, place: number, isHeader: boolean) => string} */
  const classAt = (row, place, isHeader) =>
    `${classes[place]} ${highlightAt(highlights, row, columns[place].number, isHeader)}`;

  const menus = columns.map((_, place) => html("td", { class: classes[place] }, roleMenu(name, view, place)));
  const heads = columns.map((column, place) =>
    html("th", { class: classAt(header_row, place, true), scope: "col", title: titleOf(column) }, titleOf(column)),
  );
  const rows = view.rows.flatMap((texts, index) => {
    const row = view.row_numbers[index];
    if (index >= SHOWN_ROWS[name] && !highlights.some(({ place }) => place.row === row)) return [];
    const cells = texts.map((text, place) => html("td", { class: classAt(row, place, false) }, text));
    return numberedRow(row, cells);
  });

  const head = html("thead", {}, numberedRow(null, menus), numberedRow(header_row, heads));
  const box = scrolling(LABELS[name], html("table", { class: "columns" }, head, html("tbody", {}, ...rows)));
  box.dataset.key = name;
  const hidden = view.width - columns.length;
  const remark = `${count(hidden, "column")} at the double line are not shown. A range takes them in.`;
  return html("figure", {}, box, hidden > 0 && html("figcaption", {}, remark));
}
