import { button, byId, html, scrolling, table } from "../dom.js";
import { count, covering, hasBudget, number } from "../words.js";

const SHOWN = { alternatives: 30, sets: 200 };

const countsOf = ({ cover, counts }) => new Map(cover.map((name, place) => [name, counts?.[place] ?? 1]));

export function drawAlternatives(job, chosen, choose, actions) {
  const { solutions, solutions_proven } = job.result;
  const figure = byId("alternatives");
  figure.hidden = !solutions;
  if (!solutions) return;
  const hadFocus = figure.contains(document.activeElement);

  const every = solutions.map(countsOf);
  const covers = every.slice(0, SHOWN.alternatives);
  const all = [...new Set(solutions.flatMap(({ cover }) => cover))];
  const isShared = (name) => every.every((counts) => counts.get(name) === every[0].get(name));
  const shared = all.filter(isShared);
  const names = [...all.filter((name) => !isShared(name)), ...shared].slice(0, SHOWN.sets);

  const pickers = covers.map((_, place) => {
    const cost = number(solutions[place].cost);
    const reach = hasBudget(job) ? `, ${covering(solutions[place])}` : "";
    const state = { "aria-pressed": place === chosen, "aria-label": `Alternative ${place + 1}, cost ${cost}${reach}` };
    return button(cost + reach, () => choose(place), state);
  });
  const mark = (times) => (times === undefined ? "" : solutions[0].counts ? number(times) : "●");
  const row = (name) =>
    html("tr", { class: isShared(name) ? "shared" : "" },
      html("th", { scope: "row" }, name, ...(isShared(name) ? [" ", html("small", {}, "in all")] : [])),
      ...covers.map((counts) => html("td", {}, mark(counts.get(name)))),
      html("td", {}, ...actions(name)));
  const heads = [html("th", {}, "Cost"), ...pickers.map((picker) => html("th", {}, picker)), html("td")];

  const sentences = [
    `${count(solutions.length, "alternative")}, with ${count(shared.length, "set")} in all of them.`,
    solutions.length > 1 ? "What differs comes first." : "",
    solutions_proven ? "No other is better than the last." : "These are the best that were found.",
    covers.length < solutions.length || names.length < all.length ? "The JSON has the rest." : "",
  ];
  figure.replaceChildren(
    scrolling("Alternatives", table({ class: "list chips" }, heads, names.map(row))),
    html("figcaption", {}, sentences.filter(Boolean).join(" ")),
  );
  if (hadFocus) pickers[chosen].focus();
}
