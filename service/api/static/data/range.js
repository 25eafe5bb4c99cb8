// A range of columns, picked in two menus or by dragging across the headers, and what it is to be.
import { button, html, menu } from "../dom.js";
import { currentData, readWith } from "./reading.js";
import { titleOf } from "./role_menu.js";

const ROLES = { set: "the sets", element: "the elements", unused: "not used" };

/** @type {WeakMap<Uploads, number[]>} The numbers of the two columns at the ends, while the control is open. */
const picked = new WeakMap();

/**
 * Calls `onDrag` with the places of the first and the present header, and `onDrop` at the end.
 * @type {(heads: HTMLElement[], onDrag: (start: number, end: number) => void, onDrop: () => void) => void}
 */
function watchDragging(heads, onDrag, onDrop) {
  /** @type {number | undefined} */
  let start;
  for (const [place, head] of heads.entries()) {
    head.addEventListener("pointerdown", () => {
      start = place;
    });
    head.addEventListener("pointerenter", ({ buttons }) => {
      if (!buttons) start = undefined;
      if (start !== undefined) onDrag(start, place);
    });
    head.addEventListener("pointerup", () => {
      if (start !== undefined && start !== place) onDrop();
    });
  }
}

/** @type {(columns: ColumnView[], heads: HTMLElement[]) => HTMLElement} */
export function rangeControl(columns, heads) {
  const files = currentData().files ?? {};
  const lastNumber = columns[columns.length - 1].number;
  const ends = picked.get(files) ?? [columns[1].number, lastNumber];
  const entries = columns.map((column) => [column.number, titleOf(column)]);

  /** @type {(first: number, last: number) => void} */
  function pick(first, last) {
    ends.splice(0, 2, first, last);
    picked.set(files, ends);
    from.value = String(first);
    to.value = String(last);
    for (const [place, { number }] of columns.entries()) {
      heads[place].classList.toggle("ranged", Math.min(...ends) <= number && number <= Math.max(...ends));
    }
    control.open = true;
  }

  /** @param {string} role */
  function assign(role) {
    const last = Math.max(...ends);
    let range = `${Math.min(...ends)}-`; // An open range takes in the columns that next week's file adds.
    if (last < lastNumber) range += last;
    readWith({ roles: [`${role}=${range}`] });
  }

  const from = menu(entries, ends[0], (number) => pick(Number(number), ends[1]), { "data-key": "range from" });
  const to = menu(entries, ends[1], (number) => pick(ends[0], Number(number)), { "data-key": "range to" });
  from.ariaLabel = "First column";
  to.ariaLabel = "Last column";
  const buttons = Object.entries(ROLES).map(([role, label]) =>
    button(label, () => assign(role), { "data-key": `range ${role}` }),
  );
  const choices = html("div", { class: "row chips controls" }, "Make those from", from, "to", to, ...buttons);
  const control = html("details", {}, html("summary", { class: "controls" }, "Several columns at once"), choices);
  control.open = picked.has(files);
  control.addEventListener("toggle", () => {
    if (control.open) picked.set(files, ends);
    else picked.delete(files);
  });
  watchDragging(
    heads,
    (start, end) => pick(columns[Math.min(start, end)].number, columns[Math.max(start, end)].number),
    () => buttons[0].focus(),
  );
  return control;
}
