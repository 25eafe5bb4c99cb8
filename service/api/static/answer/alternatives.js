import { button, byId, html, scrolling, table } from "../dom.js";
import { count, number } from "../words.js";

const SHOWN = { alternatives: 30, sets: 200 };

export function drawAlternatives({ solutions, solutions_proven }, chosen, choose, actions) {
  const figure = byId("alternatives");
  figure.hidden = !solutions;
  if (!solutions) return;
  const hadFocus = figure.contains(document.activeElement);
  const uses = new Map();
  for (const { cover } of solutions) for (const name of cover) uses.set(name, (uses.get(name) ?? 0) + 1);
  const isShared = (name) => uses.get(name) === solutions.length;
  const covers = solutions.slice(0, SHOWN.alternatives).map(({ cover }) => new Set(cover));
  const byUse = [...uses.keys()].sort((one, other) => uses.get(other) - uses.get(one));
  const [shared, others] = [byUse.filter(isShared), byUse.filter((name) => !isShared(name))];
  const names = [...shared.slice(0, SHOWN.sets / 2), ...others].slice(0, SHOWN.sets);

  const pickers = covers.map((_, place) => {
    const cost = number(solutions[place].cost);
    return button(cost, () => choose(place), { "aria-pressed": place === chosen, "aria-label": `Alternative ${place + 1}, cost ${cost}` });
  });
  const row = (name) =>
    html("tr", { class: isShared(name) ? "shared" : "" },
      html("th", { scope: "row" }, name, ...(isShared(name) ? [" ", html("small", {}, "in all")] : [])),
      ...covers.map((cover) => html("td", {}, cover.has(name) ? "●" : "")),
      html("td", {}, ...actions(name)));
  const heads = [html("th", {}, "Cost"), ...pickers.map((picker) => html("th", {}, picker)), html("td")];
  const proof = solutions_proven ? "No other is cheaper than the last." : "These are the best that were found.";
  const cut = covers.length < solutions.length || names.length < uses.size ? " The JSON has the rest." : "";
  figure.replaceChildren(
    scrolling("Alternatives", table({ class: "list chips" }, heads, names.map(row))),
    html("figcaption", {}, `${count(solutions.length, "alternative")}, with ${count(shared.length, "set")} in all of them. ${proof}${cut}`),
  );
  if (hadFocus) pickers[chosen].focus();
}
