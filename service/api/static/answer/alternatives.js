import { button, byId, html, scrolling, show, table } from "../dom.js";
import { count, number, sentences } from "../words.js";
import { countsOf, hasBudget } from "./shown.js";
import { covering } from "./verdict.js";

const SHOWN = { alternatives: 30, sets: 200 };

/** @type {(shown: Shown, found: number) => string} */
function completeness({ job, result }, found) {
  const asked = job.options.solutions ?? found;
  if (found >= asked) {
    return result.solutions_proven ? "No other is better than the last." : "These are the best that were found.";
  }
  const why = result.solutions_proven
    ? "there are no more. A choice with a set that it could do without does not count."
    : "the search ended before it found more. A longer one may find them, if there are any.";
  return `You asked for ${number(asked)}, but ${why}`;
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
    const label = number(solutions[place].cost) + (hasBudget(shown.job) ? `, ${covering(solutions[place])}` : "");
    const spoken = `Alternative ${place + 1}, ${measure.toLowerCase()} ${label}`;
    return button(label, () => choose(place), { "aria-pressed": place === shown.place, "aria-label": spoken });
  });
  const heads = [html("th", {}, measure), ...pickers.map((picker) => html("th", {}, picker)), html("td")];
  const rows = names.map((name) => {
    const head = html("th", { scope: "row" }, name, shared.has(name) && html("small", {}, " in all"));
    const times = covers.map((counts) => counts.get(name));
    const marks = times.map((each) => html("td", {}, each && (solutions[0].counts ? number(each) : "●")));
    return html(
      "tr",
      { class: shared.has(name) ? "shared" : "" },
      head,
      ...marks,
      html("td", {}, ...ruleButtons(name)),
    );
  });

  const inAll = solutions[0].counts ? "chosen equally often in all" : "in all";
  const caption = sentences(
    solutions.length > 1
      ? `${count(solutions.length, "alternative")}, with ${count(shared.size, "set")} ${inAll} of them. What differs comes first.`
      : "One answer.",
    completeness(shown, solutions.length),
    (covers.length < solutions.length || names.length < all.length) && "The JSON has the rest.",
  );
  const grid = scrolling("Alternatives", table({ class: "list chips" }, heads, rows));
  show("alternatives", grid, html("figcaption", {}, caption));
  if (hadFocus) pickers[shown.place].focus();
}
