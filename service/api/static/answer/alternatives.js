// The alternatives side by side.
import { button, byId, html, scrolling, show, table } from "../dom.js";
import { countsOf, seeksMost } from "../jobs.js";
import { count, number, sentences } from "../words.js";
import { covering } from "./verdict.js";

const SHOWN = { alternatives: 30, sets: 200 };

/** @type {(shown: Shown, found: number) => string} */
function completeness({ job, result }, found) {
  const asked = job.options.solutions ?? found;
  if (found >= asked && result.solutions_proven) return "No other is better than the last.";
  if (found >= asked) return "These are the best that were found.";
  const lead = `You asked for ${number(asked)}, but`;
  if (result.solutions_proven) {
    return `${lead} there are no more. A choice with a set that it could do without does not count.`;
  }
  return `${lead} the search ended before it found more. A longer one may find them, if there are any.`;
}

/** @type {(solutions: Solution[], shared: number) => string} */
function overview(solutions, shared) {
  if (solutions.length === 1) return "One answer.";
  const inAll = solutions[0].counts ? "chosen equally often in all" : "in all";
  const alternatives = count(solutions.length, "alternative");
  return `${alternatives}, with ${count(shared, "set")} ${inAll} of them. What differs comes first.`;
}

/** @type {(solution: Solution, times?: number) => string} */
function mark(solution, times) {
  if (!times) return "";
  if (solution.counts) return number(times);
  return "●";
}

/** @type {(shown: Shown, choose: (place: number) => void, ruleButtons: RuleButtons) => void} */
export function drawAlternatives(shown, choose, ruleButtons) {
  const { solutions } = shown.result;
  if (!solutions) return show("alternatives");
  const hadFocus = byId("alternatives").contains(document.activeElement);

  const every = solutions.map(countsOf);
  const covers = every.slice(0, SHOWN.alternatives);
  const all = [...new Set(solutions.flatMap(({ cover }) => cover))];
  const shared = new Set(all.filter((name) => every.every((counts) => counts.get(name) === every[0].get(name))));
  const names = [...all.filter((name) => !shared.has(name)), ...shared].slice(0, SHOWN.sets);

  const measure = shown.job.options.unicost ? "Sets" : "Cost";
  const pickers = covers.map((_, place) => {
    let label = number(solutions[place].cost);
    if (seeksMost(shown.job)) label += `, ${covering(solutions[place])}`;
    const spoken = `Alternative ${place + 1}, ${measure.toLowerCase()} ${label}`;
    return button(label, () => choose(place), { "aria-pressed": place === shown.place, "aria-label": spoken });
  });
  const heads = [html("th", {}, measure), ...pickers.map((picker) => html("th", {}, picker)), html("td")];
  const rows = names.map((name) => {
    const head = html("th", { scope: "row" }, name, shared.has(name) && html("small", {}, " in all"));
    const cells = covers.map((counts, place) => html("td", {}, mark(solutions[place], counts.get(name))));
    const row = html("tr", {}, head, ...cells, html("td", {}, ...ruleButtons(name)));
    row.classList.toggle("shared", shared.has(name));
    return row;
  });

  const caption = sentences(
    overview(solutions, shared.size),
    completeness(shown, solutions.length),
    (covers.length < solutions.length || names.length < all.length) && "The JSON has the rest.",
  );
  const grid = scrolling("Alternatives", table({ class: "list chips" }, heads, rows));
  show("alternatives", grid, html("figcaption", {}, caption));
  if (hadFocus) pickers[shown.place].focus();
}
