// The first rows of a table, with a menu of roles above each column.
import { html, scrolling } from "../dom.js";
import { count } from "../words.js";
import { say } from "./reading.js";
import { roleMenu, titleOf } from "./role_menu.js";

/** @typedef {{place: Place, look: "faulty" | "doubted"}} Mark */

const ROWS = { main: 6, sets: 3, elements: 3 };
const LABELS = { main: "The first rows", sets: "The table of sets", elements: "The table of elements" };

/** @param {ColumnView} column */
const namesThings = ({ role }) => role === "set" || role === "element";

/**
 * Dragging from one header to another gives the first one's role to all between. Without one, they are whichever of
 * sets and elements the columns before them are not.
 * @type {(heads: HTMLElement[], columns: ColumnView[]) => void}
 */
function allowDragging(heads, columns) {
  /** @type {number | undefined} */
  let start;
  for (const [place, head] of heads.entries()) {
    const span = () => (start === undefined ? [] : [Math.min(start, place), Math.max(start, place)]);
    head.addEventListener("pointerdown", () => {
      start = place;
    });
    head.addEventListener("pointerenter", ({ buttons }) => {
      if (!buttons) start = undefined;
      const [first, last] = span();
      for (const [other, each] of heads.entries()) each.classList.toggle("ranged", first <= other && other <= last);
    });
    head.addEventListener("pointerup", () => {
      if (start === undefined || start === place) return;
      const [first, last] = span();
      const other = columns.slice(0, first).find(namesThings)?.role === "element" ? "set" : "element";
      const role = namesThings(columns[start]) ? columns[start].role : other;
      say({ roles: [`${role}=${columns[first].number}-${columns[last].number}`] });
    });
  }
}

/**
 * A whole column is marked at its header.
 * @type {(marks: Mark[], row: number | null, column: number, isHeader: boolean) => string}
 */
function markAt(marks, row, column, isHeader) {
  const found = marks.find(({ place }) => {
    if (place.row === null) return isHeader && place.column === column;
    return place.row === row && (place.column ?? column) === column;
  });
  return found?.look ?? "";
}

/** @type {(name: keyof ROWS, view: RowsView, everyMark: Mark[]) => HTMLElement} */
export function grid(name, view, everyMark) {
  const { columns, header_row } = view;
  const marks = everyMark.filter(({ place }) => (place.table ?? "main") === name);
  const looks = columns.map((column, place) => {
    const colour = namesThings(column) || column.role === "name" ? column.role : column.role ? "term" : "unused";
    const hidesSome = view.width > columns.length && columns[place + 1]?.number > column.number + 1;
    return hidesSome ? `${colour} cut` : `${colour}`;
  });

  const menus = columns.map((_, place) => html("td", { class: looks[place] }, roleMenu(name, view, place)));
  const heads = columns.map((column, place) => {
    const look = `${looks[place]} ${markAt(marks, header_row, column.number, true)}`;
    return html("th", { class: look, scope: "col", title: titleOf(column) }, titleOf(column));
  });
  if (name === "main") allowDragging(heads, columns);

  const rows = view.rows.flatMap((texts, index) => {
    const row = view.row_numbers[index];
    if (index >= ROWS[name] && !marks.some(({ place }) => place.row === row)) return [];
    const cells = texts.map((text, place) =>
      html("td", { class: `${looks[place]} ${markAt(marks, row, columns[place].number, false)}` }, text),
    );
    return html("tr", {}, html("td", { class: "row-number" }, row), ...cells);
  });

  const head = html(
    "thead",
    {},
    html("tr", {}, html("td", { class: "row-number" }), ...menus),
    html("tr", {}, html("td", { class: "row-number" }, header_row), ...heads),
  );
  const box = scrolling(LABELS[name], html("table", { class: "columns" }, head, html("tbody", {}, ...rows)));
  box.dataset.key = name;
  const hidden = view.width - columns.length;
  const remark = `${count(hidden, "column")} at the double line are not shown. A range takes them in.`;
  return html("figure", {}, box, hidden > 0 && html("figcaption", {}, remark));
}
