// @ts-nocheck
// The first rows of the file itself, with a menu of roles above each column.
import { button, html, scrolling } from "../dom.js";
import { number } from "../words.js";
import {
  ELEMENT_ROLES,
  lacking,
  OTHER,
  PLACE_ROLES,
  ROW_ROLES,
  rolesOf,
  SET_ROLES,
  sideOptions,
  swappedOptions,
  tableOptions,
  withRange,
  withRole,
} from "./roles.js";
import { cellControls, tableControls } from "./table_controls.js";

const ROWS = 6;
const PLURALS = { set: "Sets", element: "Elements", "": "Not used" };
const SIDES = { sets: SET_ROLES, elements: ELEMENT_ROLES };

// Arrow keys pass through a menu's entries one by one. Each of them starts from the roles before the first.
let picking = null;
export const forgetPicking = () => {
  picking = null;
};
document.addEventListener("pointerdown", forgetPicking);
document.addEventListener("focusin", ({ target }) => target.dataset.key !== picking?.key && forgetPicking());

const titleOf = (column) => column.header || `Column ${column.number}`;
const entries = (labels) => Object.entries(labels).map(([value, label]) => html("option", { value }, label));
const group = (label, labels) => html("optgroup", { label }, ...entries(labels));

// Each is "first last role".
function ranges(view, roles, place) {
  const last = roles.length - 1;
  const found = {};
  if (place < last) {
    for (const [role, plural] of Object.entries(PLURALS)) found[`${place} ${last} ${role}`] = `${plural}, from here on`;
  }
  const names = roles.findIndex((role) => role in OTHER);
  for (let first = names + 1; first < place && first < names + 4; first++) {
    const role = OTHER[roles[names]] ?? "element";
    found[`${first} ${place} ${role}`] = `${PLURALS[role]}, from ${titleOf(view.columns[first])} to here`;
  }
  return found;
}

function mainMenu(view, roles, place) {
  return [
    ...entries({ "": "Not used", set: "Set", element: "Element" }),
    group("Several columns", ranges(view, roles, place)),
    group("Of a set", SET_ROLES),
    group("Of an element", ELEMENT_ROLES),
    group("Of a row", ROW_ROLES),
    group("Of a place", PLACE_ROLES),
  ];
}

function picked(view, roles, place, value) {
  const [first, last, role] = value.split(" ");
  if (last !== undefined) return withRange(roles, Number(first), Number(last), role);
  return withRole(roles, place, value, view.options?.layout);
}

function roleMenu(name, view, roles, place, menuOf, onRoles) {
  const key = `${name} ${place}`;
  const isPicking = picking?.key === key;
  const label = `Role of ${titleOf(view.columns[place])}`;
  const menu = html(
    "select",
    { "aria-label": label, "data-key": key },
    ...menuOf(view, isPicking ? picking.roles : roles, place),
  );
  menu.value = isPicking && picking.value.includes(" ") ? picking.value : roles[place];
  menu.addEventListener("change", () => {
    const before = picking?.key === key ? picking.roles : roles;
    picking = { key, roles: before, value: menu.value };
    onRoles(picked(view, before, place, menu.value));
  });
  return menu;
}

// Dragging from one header to another gives the first one's role to all between, or makes them elements.
function allowDragging(heads, roles, onRoles) {
  let start = null;
  const span = (place) => [Math.min(start, place), Math.max(start, place)];
  heads.forEach((head, place) => {
    head.addEventListener("pointerdown", () => {
      start = place;
    });
    head.addEventListener("pointerenter", ({ buttons }) => {
      if (!buttons) start = null;
      const [first, last] = span(place);
      heads.forEach((each, other) => {
        each.classList.toggle("ranged", start !== null && first <= other && other <= last);
      });
    });
    head.addEventListener("pointerup", () => {
      if (start === null || start === place) return;
      const namesElements = roles.some((role, other) => role === "element" && other < Math.min(start, place));
      const fallback = namesElements && !roles.includes("set") ? "set" : "element";
      onRoles(withRange(roles, ...span(place), roles[start] in OTHER ? roles[start] : fallback));
    });
  });
}

function grid(name, view, roles, menuOf, onRoles) {
  const look = (place) => {
    const next = view.columns[place + 1];
    const cut = next && next.number > view.columns[place].number + 50 ? " cut" : "";
    return { class: (roles[place] in OTHER ? roles[place] : roles[place] ? "term" : "unused") + cut };
  };
  const menus = roles.map((_, place) => html("td", look(place), roleMenu(name, view, roles, place, menuOf, onRoles)));
  const heads = view.columns.map((column, place) => html("th", { ...look(place), scope: "col" }, titleOf(column)));
  if (name === "file") allowDragging(heads, roles, onRoles);
  const rows = view.rows
    .slice(0, ROWS)
    .map((row) => html("tr", {}, ...row.map((text, place) => html("td", look(place), text))));
  const head = html("thead", {}, html("tr", {}, ...menus), html("tr", {}, ...heads));
  const label = name === "file" ? "The first rows" : `The table of ${name}`;
  const box = scrolling(label, html("table", { class: "columns" }, head, html("tbody", {}, ...rows)));
  box.dataset.key = name;
  return box;
}

function sideGrid(side, view, say) {
  const menuOf = () => entries({ "": "Not used", ...SIDES[side] });
  const rest = { ...view, columns: view.columns.slice(1), rows: view.rows.map((row) => row.slice(1)) };
  const shown = view.columns[0].role ? view : rest;
  const onRoles = (roles) => say(sideOptions(shown, roles));
  return [html("p", { class: "quiet" }, `About the ${side}:`), grid(side, shown, rolesOf(shown), menuOf, onRoles)];
}

function things(amount, view, role, plain) {
  const headers = view.columns.filter((column) => column.role === role).map(({ header }) => header);
  const isNamed = headers.length === 1 && headers[0] && view.options.layout !== "columns";
  if (!isNamed) return [`${number(amount)} ${plain}${amount === 1 ? "" : "s"}`];
  return [`${number(amount)} `, html("em", {}, headers[0]), amount === 1 || /s$/i.test(headers[0]) ? "" : "s"];
}

function sentence(view, summary) {
  const columns = [view, ...Object.values(view.beside)].flatMap((each) => each.columns);
  const cost = columns.find(({ role }) => role === "cost");
  const isPoints = view.options.layout === "points";
  const tellsApart = summary.reading.problem === "tell-apart";
  const covered = tellsApart
    ? [`tell apart ${number(summary.elements)} pairs`]
    : ["cover ", ...things(summary.elements, view, "element", isPoints ? "place" : "element")];
  const price = cost
    ? [", by ", html("em", {}, titleOf(cost))]
    : [summary.weighted ? ", by cost" : ", with as few as possible"];
  return ["Choose among ", ...things(summary.sets, view, "set", "set"), " to ", ...covered, ...price, "."];
}

// `say` has the file read with these options too. `hold` shows roles that are not yet enough for that.
export function columnParts({ view, summary, options, heldRoles }, say, hold) {
  const roles = heldRoles ?? rolesOf(view);
  const onRoles = (next, layout) => {
    if (lacking(next, layout ?? view.options.layout)) hold(next);
    else say(tableOptions(view, next, layout));
  };
  const sayAfresh = (more) => {
    forgetPicking();
    say(more);
  };
  const words = summary ? sentence(view, summary) : [lacking(roles, view.options.layout) ?? "Say what each column is."];
  const canSwap = view.options.layout && view.options.layout !== "points" && !heldRoles;
  const swap = button("Swap sets and elements", () => sayAfresh(swappedOptions(view)), { "data-key": "swap" });
  return [
    grid("file", view, roles, mainMenu, onRoles),
    html("p", { id: "sentence", role: "status" }, ...words),
    html(
      "div",
      { class: "row chips controls" },
      canSwap ? swap : "",
      ...tableControls(view, options, sayAfresh, (layout) => onRoles(roles, layout)),
      ...cellControls(view, options, sayAfresh),
    ),
    ...Object.entries(view.beside).flatMap(([side, each]) => sideGrid(side, each, say)),
  ];
}
