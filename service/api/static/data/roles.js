// @ts-nocheck
// The role of each column, as the menus show it, and the options that say the same. Nothing here touches the page.

export const SET_ROLES = {
  cost: "Cost",
  copies: "Copies",
  group: "Group",
  required: "Must have",
  forbidden: "Ruled out",
  status: "Must have or ruled out",
};
export const ELEMENT_ROLES = { weight: "Weight", demand: "Demand", limit: "Limit" };
export const ROW_ROLES = { mark: "Yes or no", amount: "Amount", distance: "Distance or score" };
export const PLACE_ROLES = {
  lat: "Latitude",
  lon: "Longitude",
  "lat+lon": "Latitude and longitude",
  x: "x",
  y: "y",
  "x+y": "x and y",
};
export const OTHER = { set: "element", element: "set" };

const optionOf = (role) => `${role}_column`;
const TERM_OPTIONS = Object.keys({ ...SET_ROLES, ...ELEMENT_ROLES }).map(optionOf);
const ROLE_OPTIONS = [...TERM_OPTIONS, ...[...Object.keys(ROW_ROLES), "lat", "lon", "x", "y"].map(optionOf)];
const SHAPE_OPTIONS = [
  "layout",
  "transpose",
  "set_column",
  "element_column",
  "element_columns",
  "ignore_columns",
  "row_names",
];
const without = (names) => Object.fromEntries(names.map((name) => [name, undefined]));
export const NO_COLUMNS = without([...ROLE_OPTIONS, ...SHAPE_OPTIONS, "separator", "yes_marks", "skip_rows"]);

export const rolesOf = (view) => view.columns.map(({ role }) => role?.split("+").sort().join("+") ?? "");
const placesOf = (roles, role) => roles.flatMap((each, place) => (each === role ? [place] : []));
const isPlace = (role) => role in PLACE_ROLES;

// Most roles have one column, which gives it up. A grid has many columns of elements, or of sets.
export function withRole(roles, place, role, layout) {
  const isOneOfMany = placesOf(roles, role).length > 1 || layout === "columns";
  const takesMany = !role || (role in OTHER && isOneOfMany);
  const parts = role.split("+");
  const swaps = roles[place] === OTHER[role] && placesOf(roles, roles[place]).length === 1;
  return roles.map((each, other) => {
    if (other === place) return role;
    if (!takesMany && each.split("+").some((part) => parts.includes(part))) return swaps ? roles[place] : "";
    if (isPlace(role) && each === "element") return "";
    if (role === "element" && isPlace(each)) return "";
    return each;
  });
}

export function withRange(roles, first, last, role) {
  const isInside = (place) => first <= place && place <= last;
  const rivals = placesOf(roles, OTHER[role]).filter((place) => !isInside(place));
  return roles.map((each, place) => {
    if (isInside(place)) return role;
    if (role && (each === role || isPlace(each))) return "";
    if (rivals.length > 1 && rivals.includes(place)) return "";
    return each;
  });
}

// What the person has yet to say before the table can be read.
export function lacking(roles, layout) {
  const axes = roles.filter(isPlace).join("+").split("+").sort().join("+");
  if (axes)
    return axes === "lat+lon" || axes === "x+y" ? null : "Pick both coordinates: latitude and longitude, or x and y.";
  if (roles.includes("element") || placesOf(roles, "set").length > 1 || layout === "columns") return null;
  return "Pick the column, or the columns, of the elements: the things to cover.";
}

// A wide table is shown without its middle, which goes with the columns on both sides of it.
function references(view, places) {
  return places.flatMap((place) => {
    const [column, next] = view.columns.slice(place, place + 2);
    const hidesSome = next && next.number > column.number + 1 && places.includes(place + 1);
    return hidesSome ? [column.reference, `${column.number + 1}-${next.number - 1}`] : [column.reference];
  });
}

function shapeOptions(view, roles, chosenLayout) {
  const [sets, elements] = [placesOf(roles, "set"), placesOf(roles, "element")];
  const reference = (place) => view.columns[place]?.reference;
  if (roles.some(isPlace)) return { layout: "points", set_column: reference(sets[0]), row_names: sets.length > 0 };

  const before = view.options;
  if (
    chosenLayout === "columns" ||
    (!chosenLayout && before.layout === "columns" && !(sets.length && elements.length))
  ) {
    return {
      layout: "columns",
      transpose: !sets.length,
      element_columns: references(view, sets.length ? sets : elements),
    };
  }
  const transpose = sets.length > 1 || (sets.length === 1 && elements.length === 1 && Boolean(before.transpose));
  const [names, members] = transpose ? [elements, sets] : [sets, elements];
  const hadSeveral = (before.element_columns?.length ?? 0) > 1;
  const keptLayout = members.length > 1 && hadSeveral && before.layout !== "columns" ? before.layout : undefined;
  const layout = chosenLayout ?? keptLayout;
  const shape = { layout, transpose, set_column: reference(names[0]), row_names: names.length ? undefined : false };
  if (layout === "pairs" || (members.length === 1 && !["matrix", "spread"].includes(layout))) {
    return { ...shape, element_column: members.map(reference).join("+") };
  }
  return { ...shape, element_columns: references(view, members) };
}

function roleOptions(view, roles) {
  const named = roles.flatMap((role, place) => {
    if (!role || role in OTHER) return [];
    return role.split("+").map((part) => [optionOf(part), view.columns[place].reference]);
  });
  return Object.fromEntries(named);
}

// Roles that a column has lost are `none`, so that they are not guessed again.
export function sideOptions(view, roles) {
  const lost = Object.keys(roleOptions(view, rolesOf(view))).filter((name) => TERM_OPTIONS.includes(name));
  return { ...Object.fromEntries(lost.map((name) => [name, "none"])), ...roleOptions(view, roles) };
}

const pinnedSheet = (view) => (view.sheets.length > 1 ? { sheet: view.sheet } : {});

export function tableOptions(view, roles, chosenLayout) {
  return {
    ...without([
      ...SHAPE_OPTIONS,
      ...Object.keys(PLACE_ROLES)
        .filter((role) => role.length < 4)
        .map(optionOf),
    ]),
    ...without(Object.keys(roleOptions(view, rolesOf(view)))),
    ...sideOptions(view, roles),
    ...shapeOptions(view, roles, chosenLayout),
    ...pinnedSheet(view),
    ignore_columns: references(view, placesOf(roles, "")),
  };
}

// What was a set's cost is no element's weight, so those roles are guessed afresh.
export const swappedOptions = (view) => ({
  ...without(SHAPE_OPTIONS),
  ...view.options,
  ...pinnedSheet(view),
  ...without(TERM_OPTIONS),
  transpose: !view.options.transpose,
});
