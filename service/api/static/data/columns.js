// The tables as they were read, with the controls to read them otherwise.
import { button, byId, html, keepingFocus, show } from "../dom.js";
import { cellControls, markControls } from "./cell_controls.js";
import { grid, namesThings } from "./grid.js";
import { rangeControl } from "./range.js";
import { readWith } from "./reading.js";
import { sentence } from "./sentence.js";
import { SIDES } from "./sources.js";
import { mainTableControls, sideTableControls, skippedRows } from "./table_controls.js";

const FEWEST_FOR_A_RANGE = 3; // One column names the rows, and a range has two at least.

/** @type {(problem?: Failure) => CellHighlight[]} */
function highlightsOf(problem) {
  /** @type {CellHighlight[]} */
  const highlights = [];
  for (const { place } of problem?.doubts ?? []) {
    if (place) highlights.push({ place, look: "doubted" });
  }
  if (problem?.place) highlights.push({ place: problem.place, look: "faulty" });
  return highlights;
}

/** @type {(label: string, ...controls: Child[]) => HTMLElement} */
const controlRow = (label, ...controls) =>
  html("div", { class: "row chips controls", role: "group", "aria-label": label }, ...controls);

/** @type {(data: Data, view: TableView) => Child[]} */
function mainTable(data, view) {
  if (!view.columns.length) return [];
  const figure = grid("main", view, highlightsOf(data.problem));
  const isPoints = view.options.layout === "points";
  const canSwap = !isPoints && view.columns.some(namesThings);
  const swap = button("Swap sets and elements", () => readWith({ roles: ["swap"] }), { "data-key": "swap" });
  const controls = [canSwap && swap, ...mainTableControls(view, data), ...cellControls(view, data.options)];
  const hasRange = !isPoints && view.columns.length >= FEWEST_FOR_A_RANGE;
  return [
    figure,
    hasRange && rangeControl(view.columns, [...figure.querySelectorAll("th")]),
    controlRow("How to read the table", ...controls),
    markControls(view, data),
    skippedRows("file", data.options),
  ];
}

/** @type {(data: Data, side: Side, view?: RowsView) => Child[]} */
function sideTable(data, side, view) {
  if (!view) return [];
  const origin = data.files?.[side]?.name ?? view.sheet ?? "another sheet";
  return [
    html("p", { class: "quiet" }, `About the ${side}, from ${origin}:`),
    grid(side, view, highlightsOf(data.problem)),
    controlRow(`How to read the ${side}`, ...sideTableControls(side, view, data)),
    skippedRows(side, data.options),
  ];
}

/** Scrolls sideways only, so that the page itself stays still. */
function scrollToFault() {
  const cell = byId("columns").querySelector(".faulty, .doubted");
  const box = cell?.closest(".scroll");
  if (!cell || !box) return;
  const inner = cell.getBoundingClientRect();
  const outer = box.getBoundingClientRect();
  const isInSight = outer.left <= inner.left && inner.right <= outer.right;
  if (!isInSight) box.scrollLeft += inner.right - outer.right + inner.width / 2;
}

/** @param {Data} data */
export function showColumns(data) {
  const { view, summary } = data;
  byId("columns").ariaBusy = String(Boolean(data.isReading));
  if (!view) return show("columns");
  if (data.isReading) return;
  const redraw = () => {
    const sides = SIDES.flatMap((side) => sideTable(data, side, view.beside[side]));
    show("columns", ...mainTable(data, view), ...sides, summary && sentence(view, summary));
  };
  keepingFocus(byId("columns"), redraw, ["columns"]);
  scrollToFault();
}
