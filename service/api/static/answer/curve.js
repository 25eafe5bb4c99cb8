// What each cost buys. Its points are chosen by pointer or by the arrow keys.
import { byId, html, svg } from "../dom.js";
import { covering, number, reach } from "../words.js";
import { axes } from "./axes.js";

const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

export function drawCurve(points, chosen, choose) {
  const figure = byId("curve");
  figure.hidden = !points;
  if (!points) return;
  const hadFocus = figure.contains(document.activeElement);
  const hasShares = points[0].share !== null; // Older results have none.
  const height = (point) => (hasShares ? 100 * point.share : reach(point));
  const { x, y, draw } = axes(figure, 220, points.at(-1).cost || 1, [0, ...points.map(height)]);
  const dots = points.map((point, place) => {
    const label = `${covering(point)} at cost ${number(point.cost)}`;
    const state = { role: "radio", "aria-label": label, "aria-checked": place === chosen, tabindex: place === chosen ? 0 : -1 };
    const dot = svg("circle", { cx: x(point.cost), cy: y(height(point)), r: place === chosen ? 8 : 5, ...state }, svg("title", {}, label));
    dot.addEventListener("click", () => choose(place));
    dot.addEventListener("keydown", (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      if (points[place + STEPS[event.key]]) choose(place + STEPS[event.key]);
    });
    return dot;
  });
  const line = svg("path", { class: "found", d: `M${points.map((point) => `${x(point.cost)} ${y(height(point))}`).join("L")}` });
  const what = points[0].covered_weight === null ? "Elements" : "Weight";
  figure.replaceChildren(
    draw({ role: "radiogroup", "aria-label": "What each cost buys" }, line, ...dots),
    html("figcaption", {}, `${what} covered${hasShares ? ", in per cent" : ""}, against cost. Pick a point to see its sets.`),
  );
  if (hadFocus) dots[chosen].focus();
}
