// Where a table stands in its file: its sheet, its row of headers, and the rows that are skipped.
import { button, html, labelledMenu } from "../dom.js";
import { currentData, readWith } from "./reading.js";
import { ATTRIBUTES } from "./role_menu.js";
import { SIDES, skippingOptions } from "./sources.js";

const OFFERED_HEADER_ROWS = 15;
const NO_HEADER = 0;

/**
 * Another sheet or header has other columns, so what was said of the present ones is put by until the menu comes back.
 * @type {WeakMap<Uploads, Map<string, Options>>}
 */
const saidBefore = new WeakMap();

/** @type {(side: Side, option: string) => boolean} */
const isOfSide = (side, option) => option.startsWith(`${side}_`) || option.replace("_column", "") in ATTRIBUTES[side];

/** @type {(earlier: Options, side?: Side) => Options} */
function restored(earlier, side) {
  if (!side) return earlier;
  const own = Object.entries(earlier).filter(([option]) => isOfSide(side, option));
  const others = Object.entries(currentData().options).filter(([option]) => !isOfSide(side, option));
  return { ...Object.fromEntries([...others, ...own]), roles: undefined };
}

/**
 * @typedef {object} Switch A menu that changes which columns there are.
 * @property {string} label
 * @property {Name[][]} entries
 * @property {Name} value
 * @property {(value: string) => Options} optionsFor
 * @property {Options} [cleared] For a value that has not been picked before.
 * @property {Side} [side] None for the main table.
 * @property {string | null} [sheet] That on which the values count.
 */

/** @param {Switch} settings */
function switchMenu({ label, entries, value, optionsFor, cleared, side, sheet }) {
  /** @param {Name} each */
  const keyOf = (each) => JSON.stringify([label, side, sheet, String(each)]);

  /** @param {string} next */
  function onPick(next) {
    const { files = {}, options, isReading } = currentData();
    const said = saidBefore.get(files) ?? new Map();
    saidBefore.set(files, said);
    if (!isReading) said.set(keyOf(value), options);
    const earlier = said.get(keyOf(next));
    if (earlier) return readWith(optionsFor(next), { options: restored(earlier, side) });
    const reset = side ? `reset=${side}` : "reset";
    readWith({ ...cleared, ...optionsFor(next), roles: [reset] });
  }
  return labelledMenu(label, entries, value, onPick, `${side} ${label}`);
}

/** @param {RowsView} view */
const sheetEntries = (view) => view.sheets.map((name) => [name, name]);

/** @param {RowsView} view */
function headerSwitch({ header_row, sheet }) {
  const length = Math.max(OFFERED_HEADER_ROWS, header_row ?? 0);
  const rows = Array.from({ length }, (_, row) => [row + 1, `row ${row + 1}`]);
  return { label: "Headers in", entries: [[NO_HEADER, "no row"], ...rows], value: header_row ?? NO_HEADER, sheet };
}

/** @type {(view: RowsView, data: Data) => HTMLElement[]} */
function sheetMenus(view, { files, options }) {
  const current = view.sheet ?? "";
  const sidesOnSheets = SIDES.filter((side) => !files?.[side]);
  /** @type {Options} */
  const cleared = { header: undefined, header_row: undefined };
  for (const side of sidesOnSheets) {
    cleared[`${side}_sheet`] = undefined;
    cleared[`${side}_header_row`] = undefined;
  }
  const entries = sheetEntries(view);
  const main = switchMenu({ label: "Sheet", entries, value: current, optionsFor: (sheet) => ({ sheet }), cleared });
  const sides = sidesOnSheets.map((side) =>
    switchMenu({
      label: `More about the ${side} in`,
      entries: [["", "no sheet"], ...entries.filter(([name]) => name !== current)],
      value: options[`${side}_sheet`] ?? "",
      optionsFor: (name) => ({ sheet: current, [`${side}_sheet`]: name || undefined }),
      cleared: { [`${side}_header_row`]: undefined },
      side,
      sheet: current,
    }),
  );
  return [main, ...sides];
}

/** @type {(row: string) => Options} */
function mainHeaderOptions(row) {
  if (Number(row) === NO_HEADER) return { header: false, header_row: undefined };
  return { header: undefined, header_row: Number(row) };
}

/** @type {(view: RowsView, data: Data) => HTMLElement[]} */
export function mainTableControls(view, data) {
  const header = switchMenu({ ...headerSwitch(view), optionsFor: mainHeaderOptions });
  if (view.sheets.length < 2) return [header];
  return [...sheetMenus(view, data), header];
}

/** @type {(side: Side, view: RowsView, data: Data) => HTMLElement[]} */
export function sideTableControls(side, view, { files }) {
  const headerOption = `${side}_header_row`;
  const header = switchMenu({ ...headerSwitch(view), optionsFor: (row) => ({ [headerOption]: Number(row) }), side });
  if (!files?.[side] || view.sheets.length < 2) return [header];
  const sheet = switchMenu({
    label: "Sheet",
    entries: sheetEntries(view),
    value: view.sheet ?? "",
    optionsFor: (name) => ({ [`${side}_sheet`]: name }),
    cleared: { [headerOption]: undefined },
    side,
  });
  return [sheet, header];
}

/** @type {(what: string, options: Options) => HTMLElement} */
const bringBack = (what, options) => button(`Bring back ${what}`, () => readWith(options));

/**
 * Makes a button for each row, or kind of row, that was said to be left out.
 * @type {(table: Part, options: Options) => Child}
 */
export function skippedRows(table, options) {
  const { rows, where } = skippingOptions(table);
  const numbers = options[rows]?.filter(Boolean) ?? [];
  const conditions = options[where] ?? [];
  const buttons = [
    ...numbers.map((row) => bringBack(`row ${row}`, { [rows]: numbers.filter((other) => other !== row) })),
    ...conditions.map((condition) =>
      bringBack(`the rows with ${condition}`, { [where]: conditions.filter((other) => other !== condition) }),
    ),
  ];
  if (table === "file" && options.skip_incomplete) {
    buttons.push(bringBack("the incomplete rows", { skip_incomplete: undefined }));
  }
  return buttons.length > 0 && html("div", { class: "row chips controls" }, "Left out:", ...buttons);
}
