// The tables as they were read, the sentence that says what that means, and the controls to say otherwise.
import { button, byId, html, keepingFocus, show } from "../dom.js";
import { count } from "../words.js";
import { grid } from "./grid.js";
import { openDoubts, say } from "./reading.js";
import { titleOf } from "./role_menu.js";
import { cellControls, tableControls } from "./table_controls.js";

/** @type {("sets" | "elements")[]} */
const SIDES = ["sets", "elements"];

/**
 * A header is quoted as it stands, since its plural cannot be known.
 * @type {(amount: number, noun: string, columns: ColumnView[]) => Child[]}
 */
function things(amount, noun, columns) {
  if (columns.length > 2) {
    const [first, last] = [columns[0], columns[columns.length - 1]].map((column) => html("em", {}, titleOf(column)));
    return [count(amount, noun), " (", first, " to ", last, ")"];
  }
  const headers = columns.map(({ header }) => header).filter(Boolean);
  return [count(amount, noun), ...(headers.length ? [" (", html("em", {}, headers.join(", ")), ")"] : [])];
}

/** @type {(view: TableView, summary: InstanceSummary) => Child[]} */
function sentence(view, summary) {
  /** @type {(table: RowsView | undefined, wanted: string) => ColumnView[]} */
  const having = (table, wanted) => table?.columns.filter(({ role }) => role === wanted) ?? [];
  const isPoints = view.options.layout === "points";
  const sets = things(summary.sets, isPoints ? "site" : "set", having(view, "set"));
  const elements = isPoints
    ? things(summary.elements, "place", having(view.beside.elements, "name"))
    : things(summary.elements, "element", having(view, "element"));
  const aim =
    summary.reading.problem === "tell-apart"
      ? [`tell apart ${count(summary.elements, "pair")}`]
      : ["cover ", ...elements];

  const [cost] = [...having(view.beside.sets, "cost"), ...having(view, "cost")];
  const price = cost
    ? [", by ", html("em", {}, titleOf(cost))]
    : [summary.weighted ? ", by cost" : ", with as few as possible"];
  return ["Choose among ", ...sets, " to ", ...aim, ...price, "."];
}

/** @type {(view: TableView, options: Options) => HTMLElement} */
function controls(view, options) {
  const canSwap =
    view.options.layout !== "points" && view.columns.some(({ role }) => role === "set" || role === "element");
  const swap = canSwap && button("Swap sets and elements", () => say({ roles: ["swap"] }), { "data-key": "swap" });
  return html(
    "div",
    { class: "row chips controls" },
    swap,
    ...tableControls(view, options),
    ...cellControls(view, options),
  );
}

/** @type {(data: Data, view: TableView) => Child[]} */
function parts({ files, options, summary, problem }, view) {
  /** @type {import("./grid.js").Mark[]} */
  const marks = openDoubts().flatMap(({ place }) => (place ? [{ place, look: "doubted" }] : []));
  if (problem?.place) marks.push({ place: problem.place, look: "faulty" });
  const sides = SIDES.filter((side) => view.beside[side]).flatMap((side) => [
    html(
      "p",
      { class: "quiet" },
      `About the ${side}, from ${files?.[side]?.name ?? options[`${side}_sheet`] ?? "another sheet"}:`,
    ),
    grid(side, view.beside[side], marks),
  ]);
  const main = view.columns.length ? [grid("main", view, marks), controls(view, options)] : [];
  return [...main, ...sides, summary && html("p", { id: "sentence", role: "status" }, ...sentence(view, summary))];
}

/** Sideways only, so that the page itself stays still. */
function scrollToFault() {
  const cell = byId("columns").querySelector(".faulty");
  const box = cell?.closest(".scroll");
  if (!cell || !box) return;
  const [inner, outer] = [cell.getBoundingClientRect(), box.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right)
    box.scrollLeft += inner.right - outer.right + inner.width / 2;
}

/** @param {Data} data */
export function showColumns(data) {
  const { view } = data;
  byId("columns").ariaBusy = String(Boolean(data.isReading));
  if (!view) return show("columns");
  if (data.isReading) return;
  keepingFocus(byId("columns"), () => show("columns", ...parts(data, view)));
  scrollToFault();
}
