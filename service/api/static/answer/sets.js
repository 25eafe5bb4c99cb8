import { getJson } from "../api.js";
import { byId, html } from "../dom.js";
import { number, some } from "../words.js";

const PAGE = 100;
const PICTURED = { sets: 40, elements: 100 };

function drawCoverage(job, answer, sets) {
  const figure = byId("coverage");
  figure.hidden = !sets.length || answer.size > PICTURED.sets || Boolean(job.result.solutions) || job.instance.elements > PICTURED.elements;
  if (figure.hidden) return;
  const missed = new Set(answer.uncovered ?? []);
  const elements = [...new Set([...sets.flatMap((set) => set.elements), ...missed])];
  const cell = (set, element) => {
    if (set.only_elements.includes(element)) return html("td", { class: "only" });
    return html("td", { class: missed.has(element) ? "missed" : set.elements.includes(element) ? "shared" : "" });
  };
  const head = html("tr", {}, html("th"), ...elements.map((name) => html("th", { title: name }, html("span", {}, name))));
  const rows = sets.map((set) => html("tr", {}, html("th", { title: set.set }, set.set), ...elements.map((e) => cell(set, e))));
  const table = html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows));
  figure.replaceChildren(
    html("div", { class: "scroll", tabindex: 0, role: "img", "aria-label": "Which chosen set covers which element" }, table),
    html("figcaption", {}, `Strong: it would fall short without this set. Pale: this set holds it too.${missed.size ? " Red: not covered." : ""}`),
  );
}

function row(set, actions) {
  const figures = Object.entries({ Cost: set.cost * (set.count ?? 1), Covers: set.covers }).map(([label, value]) =>
    html("td", { class: "number", "data-label": label }, number(value)));
  const alone = html("td", { "data-label": "Falls short without it:" }, some(set.only_elements, set.only_covers, 4) || "–");
  return html("tr", {}, html("td", {}, set.count ? `${number(set.count)} × ` : "", set.set), ...figures, alone, html("td", { class: "chips" }, ...actions(set.set)));
}

// `isShown` tells whether the page still shows this answer when the reply comes.
export async function showSets(view, offset = 0) {
  const { job, answer, path, actions, isShown, onError } = view;
  const page = await getJson(path("sets", { offset, limit: PAGE })).catch(onError);
  if (!page || !isShown()) return;
  byId("sets").tBodies[0].replaceChildren(...page.sets.map((set) => row(set, actions)));
  byId("sets").parentElement.scrollTop = 0;
  byId("pager").hidden = page.total <= PAGE;
  byId("page").textContent = `${number(offset + 1)} to ${number(offset + page.sets.length)} of ${number(page.total)}`;
  for (const [id, target] of [["previous", offset - PAGE], ["next", offset + PAGE]]) {
    const exists = target >= 0 && target < page.total;
    byId(id).ariaDisabled = !exists;
    byId(id).onclick = () => exists && showSets(view, target);
  }
  drawCoverage(job, answer, page.sets);
}
