// The ranked objectives: a menu for each, and one more to add another.
import { byId, html, keepingFocus, labelledMenu, show } from "../dom.js";
import { OBJECTIVES } from "../words.js";

/** @type {Objective[]} The commonest ranking: the fewest parcels, and among those the cheapest. */
const SUGGESTED = ["size", "cost"];
const NOTHING_MORE = ["", "nothing more"];
/** @type {Partial<Record<Objective, string>>} */
const HINTS = {
  extras: "Elements that the chosen sets hold and that you did not ask for.",
  surplus: "What the elements get beyond their demands.",
  shortfall: "The unmet part of each demand, added up. Demands then need not be met.",
};

let ranking = SUGGESTED;

export const pickedRanking = () => ranking;

/**
 * Puts an objective in a place. If it was ranked already, the two trade places.
 * @type {(place: number, picked: string) => void}
 */
function put(place, picked) {
  const objective = /** @type {Objective} */ (picked);
  const traded = [...ranking];
  if (ranking.includes(objective)) traded[ranking.indexOf(objective)] = ranking[place];
  traded[place] = objective;
  showRanking(traded.filter((name, at) => name && (at === 0 || name !== "shortfall")));
}

/** @param {number} place */
function item(place) {
  const current = ranking.at(place);
  const offered = Object.entries(OBJECTIVES).filter(([name]) => {
    if (name === "shortfall") return place === 0;
    return current || !ranking.some((ranked) => ranked === name);
  });
  if (!offered.length) return null;

  const entries = offered.map(([name, { aim }]) => [name, aim]);
  if (place > 0) entries.unshift(NOTHING_MORE);
  const label = place === 0 ? "First" : "Then";
  const select = labelledMenu(label, entries, current ?? "", (picked) => put(place, picked), `objective ${place}`);
  return html("li", {}, select, " ", html("small", {}, current && HINTS[current]));
}

/** @param {Objective[]} objectives */
export function showRanking(objectives = SUGGESTED) {
  ranking = objectives;
  const items = Array.from({ length: ranking.length + 1 }, (_, place) => item(place));
  keepingFocus(byId("objective-menus"), () => show("objective-menus", ...items));
}
