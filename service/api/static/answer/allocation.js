// Who gives how much of what.
import { html, scrolling, show, table } from "../dom.js";
import { count, number } from "../words.js";

const SHOWN_ROWS = 200;

/** @param {NonNullable<Result["allocation"]>[number]} row */
function tableRow({ set, element, amount }) {
  const cells = [html("td", {}, set), html("td", {}, element), html("td", { class: "number" }, number(amount))];
  return html("tr", {}, ...cells);
}

/** @param {Shown} shown */
export function showAllocation({ result, isResult }) {
  const rows = result.allocation;
  if (!rows) return show("allocation");
  if (!isResult) return show("allocation", html("figcaption", {}, "The download says who gives what in this answer."));

  const heads = [html("th", {}, "Set"), html("th", {}, "Gives"), html("th", { class: "number" }, "Amount")];
  const list = table({ class: "list" }, heads, rows.slice(0, SHOWN_ROWS).map(tableRow));
  const hidden = rows.length - SHOWN_ROWS;
  const rest = hidden > 0 && html("figcaption", {}, `The download has ${count(hidden, "further row")}.`);
  show("allocation", html("h3", {}, "Who gives what"), scrolling("Who gives what", list), rest);
}
