// The menu above a column. An entry is a change as the option `roles` takes it: the service works out what follows.
import { html } from "../dom.js";
import { currentData, readWith } from "./reading.js";

const OF_A_SET = {
  cost: "Cost",
  copies: "Copies",
  group: "Group",
  required: "Must have",
  forbidden: "Ruled out",
  status: "Must have or ruled out",
};
const OF_AN_ELEMENT = { weight: "Weight", demand: "Demand", limit: "Limit" };
const OF_A_ROW = { mark: "Yes or no", amount: "Amount", distance: "Distance or score" };
const OF_A_PLACE = {
  lat: "Latitude",
  lon: "Longitude",
  "lat+lon": "Latitude and longitude",
  x: "x",
  y: "y",
  "x+y": "x and y",
};
const OF_SEVERAL = { set: "Sets", element: "Elements", unused: "Not used" };
export const ATTRIBUTES = { sets: OF_A_SET, elements: OF_AN_ELEMENT };

/**
 * Arrow keys go through a menu's entries one by one. Each of them starts from the options before the first, and the
 * menu stays as it is meanwhile.
 * @type {{menu: HTMLSelectElement, options: Options} | undefined}
 */
let browsing;
for (const type of ["pointerdown", "focusin", "drop"]) {
  document.addEventListener(type, ({ target }) => {
    if (type !== "focusin" || target !== browsing?.menu) browsing = undefined;
  });
}

/** @param {ColumnView} column */
export const titleOf = (column) => column.header || `Column ${column.number}`;

/** @type {(label: string, entries: HTMLElement[]) => HTMLElement} */
const group = (label, entries) => html("optgroup", { label }, ...entries);

/** @type {(labels: Record<string, string>, change: (role: string) => string) => HTMLElement[]} */
const entriesOf = (labels, change) =>
  Object.entries(labels).map(([role, label]) => html("option", { value: change(role) }, label));

/**
 * Lists the entries for all columns from this one to the last.
 * @type {(columns: ColumnView[], place: number) => HTMLElement[]}
 */
function onwardEntries(columns, place) {
  if (place === columns.length - 1) return [];
  return Object.entries(OF_SEVERAL).map(([role, label]) =>
    html("option", { value: `${role}=${columns[place].number}-` }, `${label}, from here on`),
  );
}

/** @type {(table: TableName, view: RowsView, place: number, change: (role: string) => string) => HTMLElement[]} */
function menuEntries(table, view, place, change) {
  if (table === "sets") return entriesOf({ unused: "Not used", name: "Name", ...OF_A_SET }, change);
  if (table === "elements") {
    const hasPlaces = currentData().view?.options.layout === "points";
    return entriesOf({ unused: "Not used", name: "Name", ...OF_AN_ELEMENT, ...(hasPlaces && OF_A_PLACE) }, change);
  }
  return [
    ...entriesOf({ unused: "Not used", set: "Set", element: "Element" }, change),
    group("Several columns", onwardEntries(view.columns, place)),
    group("Of a set", entriesOf(OF_A_SET, change)),
    group("Of an element", entriesOf(OF_AN_ELEMENT, change)),
    group("Of a row", entriesOf(OF_A_ROW, change)),
    group("Of a place", entriesOf(OF_A_PLACE, change)),
  ];
}

/** @type {(table: TableName, view: RowsView, place: number) => HTMLSelectElement} */
export function roleMenu(table, view, place) {
  const column = view.columns[place];
  const key = `${table} ${column.number}`;
  if (browsing?.menu.dataset.key === key) return browsing.menu;

  const prefix = table === "main" ? "" : `${table}.`;
  /** @param {string} role */
  const change = (role) => `${prefix}${role}=#${column.number}`;
  const about = { "aria-label": `Role of ${titleOf(column)}`, "data-key": key };
  const menu = html("select", about, ...menuEntries(table, view, place, change));
  menu.value = change(column.role ?? "unused");
  menu.addEventListener("keydown", () => {
    browsing ??= { menu, options: currentData().options };
  });
  menu.addEventListener("change", () => {
    if (browsing?.menu !== menu) browsing = undefined;
    readWith({ roles: [menu.value] }, browsing && { options: browsing.options });
  });
  return menu;
}
