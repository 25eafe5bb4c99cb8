// The chosen sets, as a list in pages and as a picture.
import { getJson } from "../api.js";
import { byId, html, show, table } from "../dom.js";
import { pathOf } from "../jobs.js";
import { number, sentences, some } from "../words.js";

/**
 * @typedef {object} SetsView
 * @property {Shown} shown
 * @property {RuleButtons} buttons
 * @property {() => boolean} isCurrent Whether the page still shows this answer when a reply comes.
 * @property {(error: unknown) => void} showError
 */

const PAGE = 100;
const NAMES_IN_A_CELL = 4;
const PICTURED = { sets: 40, elements: 100 };

/** @type {(shown: Shown, page: ChosenSets) => void} */
function drawCoverage({ job, result, answer }, { sets, uncovered }) {
  const isSmall = answer.cover.length <= PICTURED.sets && job.instance.elements <= PICTURED.elements;
  if (!sets.length || !isSmall || result.solutions) return show("coverage");

  const missed = new Set(uncovered);
  const elements = [...new Set([...sets.flatMap((set) => set.elements), ...missed])];
  /** @type {(set: ChosenSet, element: Name) => string} */
  const look = (set, element) => {
    if (set.only_elements.includes(element)) return "only";
    if (missed.has(element)) return "missed";
    if (set.elements.includes(element)) return "shared";
    return "";
  };
  const heads = [html("th"), ...elements.map((name) => html("th", { title: name }, html("span", {}, name)))];
  const rows = sets.map((set) => {
    const cells = elements.map((element) => html("td", { class: look(set, element) }));
    return html("tr", {}, html("th", { title: set.set }, set.set), ...cells);
  });
  const picture = { class: "scroll", tabindex: 0, role: "img", "aria-label": "Which chosen set covers which element" };
  const caption = sentences(
    "Strong: it would fall short without this set. Pale: this set holds it too.",
    missed.size && "Red: not covered.",
  );
  show("coverage", html("div", picture, table({}, heads, rows)), html("figcaption", {}, caption));
}

/** @type {(set: ChosenSet, buttons: RuleButtons) => HTMLElement} */
function row(set, buttons) {
  return html(
    "tr",
    {},
    html("td", {}, set.count && `${number(set.count)} × `, set.set),
    html("td", { class: "number", "data-label": "Cost" }, number(set.cost * (set.count ?? 1))),
    html("td", { class: "number", "data-label": "Covers" }, number(set.covers)),
    html(
      "td",
      { "data-label": "Falls short without it:" },
      some(set.only_elements, NAMES_IN_A_CELL, set.only_covers) || "–",
    ),
    html("td", { class: "chips" }, ...buttons(set.set)),
  );
}

/**
 * Shows a page of sets. Returns what the answer leaves uncovered, which comes with the first page.
 * Null if the page has moved on.
 * @type {(view: SetsView, offset?: number) => Promise<Name[] | null>}
 */
export async function showSets(view, offset = 0) {
  /** @type {ChosenSets} */
  const page = await getJson(pathOf(view.shown, "sets", { offset, limit: PAGE }));
  if (!view.isCurrent()) return null;

  byId("sets").tBodies[0].replaceChildren(...page.sets.map((set) => row(set, view.buttons)));
  byId("sets").parentElement?.scrollTo({ top: 0 });
  byId("pager").hidden = page.total <= PAGE;
  show("page", `${number(offset + 1)} to ${number(offset + page.sets.length)} of ${number(page.total)}`);
  for (const [id, target] of Object.entries({ previous: offset - PAGE, next: offset + PAGE })) {
    const exists = target >= 0 && target < page.total;
    byId(id).ariaDisabled = String(!exists);
    byId(id).onclick = () => exists && showSets(view, target).catch(view.showError);
  }
  drawCoverage(view.shown, page);
  return page.uncovered;
}
