// The sentence that says what the tables mean, as they were read.
import { html } from "../dom.js";
import { count, some } from "../words.js";
import { titleOf } from "./role_menu.js";

const EXAMPLES = 3;

/** @type {(table: RowsView | undefined, wanted: string) => ColumnView[]} */
const columnsWith = (table, wanted) => table?.columns.filter(({ role }) => role === wanted) ?? [];

/**
 * Says which columns these are. A header is quoted as it stands, since its plural cannot be known.
 * @type {(columns: ColumnView[]) => Child[]}
 */
function headersOf(columns) {
  if (columns.length > 2) {
    return [html("em", {}, titleOf(columns[0])), " to ", html("em", {}, titleOf(columns[columns.length - 1]))];
  }
  const headers = columns.map(({ header }) => header).filter(Boolean);
  if (!headers.length) return [];
  return [html("em", {}, headers.join(", "))];
}

/**
 * Counts the sets or the elements, and says where they stand.
 * @type {(amount: number, noun: string, columns: ColumnView[], view: TableView) => Child[]}
 */
function counted(amount, noun, columns, view) {
  const where = headersOf(columns);
  const areInCells = columns.length > 1 && ["spread", "lists"].includes(view.options.layout ?? "");
  if (areInCells) {
    const texts = [...new Set(columns.flatMap(({ values }) => values))];
    const examples = some(texts.slice(0, EXAMPLES));
    if (where.length) where.unshift(" under ");
    where.unshift(`names such as ${examples}`);
  }
  if (!where.length) return [count(amount, noun)];
  return [count(amount, noun), " (", ...where, ")"];
}

/** @type {(view: TableView, summary: InstanceSummary) => Child[]} */
function aim(view, { elements, reading }) {
  if (reading.problem === "tell-apart") return [`tell apart ${count(elements, "pair")}`];
  if (view.options.layout === "points") {
    return ["cover ", ...counted(elements, "place", columnsWith(view.beside.elements, "name"), view)];
  }
  return ["cover ", ...counted(elements, "element", columnsWith(view, "element"), view)];
}

/** @type {(view: TableView, summary: InstanceSummary) => Child[]} */
function measure(view, summary) {
  const [cost] = [...columnsWith(view.beside.sets, "cost"), ...columnsWith(view, "cost")];
  if (cost) return ["by ", html("em", {}, titleOf(cost))];
  if (summary.weighted) return ["by cost"];
  return ["with as few as possible"];
}

/** @type {(view: TableView, summary: InstanceSummary) => HTMLElement} */
export function sentence(view, summary) {
  const noun = view.options.layout === "points" ? "site" : "set";
  const sets = counted(summary.sets, noun, columnsWith(view, "set"), view);
  const words = ["Choose among ", ...sets, " to ", ...aim(view, summary), ", ", ...measure(view, summary), "."];
  return html("p", { id: "sentence", role: "status" }, ...words);
}
