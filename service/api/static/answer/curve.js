// What each cost buys. Its points are chosen by pointer or by the arrow keys.
import { byId, html, show, svg } from "../dom.js";
import { coverageOf, shareAsAsked } from "../jobs.js";
import { sentences } from "../words.js";
import { axes } from "./axes.js";
import { atCost, covering } from "./verdict.js";

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
const PLOT_HEIGHT = 220;
const RADII = { chosen: 8, other: 5 };

/** @param {CurvePoint} point */
function heightOf(point) {
  const share = shareAsAsked(point);
  if (share === null) return coverageOf(point); // Older results have no shares.
  return 100 * share;
}

/** @type {(shown: Shown, points: CurvePoint[]) => string} */
function caption({ job }, points) {
  const what = points[0].covered_weight === null ? "Elements" : "Weight";
  const measure = job.options.unicost ? "the number of sets" : "cost";
  return sentences(
    `${what} covered,`,
    points[0].share !== null && "in per cent,",
    `against ${measure}.`,
    "Pick a point to see its sets.",
    points.some((point) => !point.optimal) && "Pale points are not proven to be the best.",
    points[0].covered_as_asked !== null &&
      "An element of which there is not enough never counts as covered, though it gets what there is.",
  );
}

/** @type {(shown: Shown | null, choose: (place: number) => void) => void} */
export function drawCurve(shown, choose) {
  const points = shown?.result.curve;
  if (!points) return show("curve");
  const figure = byId("curve");
  figure.hidden = false;
  const hadFocus = figure.contains(document.activeElement);

  const heights = points.map(heightOf);
  const { x, y, draw } = axes(figure, PLOT_HEIGHT, points.at(-1)?.cost || 1, [0, ...heights]);
  const dots = points.map((point, place) => {
    const isChosen = place === shown.place;
    const label = `${covering(point)} ${atCost(shown.job, point)}`;
    const state = { role: "radio", "aria-label": label, "aria-checked": isChosen, tabindex: -1 };
    const circle = { cx: x(point.cost), cy: y(heights[place]), r: RADII.other };
    if (isChosen) {
      state.tabindex = 0;
      circle.r = RADII.chosen;
    }
    const dot = svg("circle", { ...circle, ...state }, svg("title", {}, label));
    dot.classList.toggle("unproven", !point.optimal);
    dot.addEventListener("click", () => choose(place));
    dot.addEventListener("keydown", (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      if (points[place + STEPS[event.key]]) choose(place + STEPS[event.key]);
    });
    return dot;
  });
  const corners = points.map((point, place) => `${x(point.cost)} ${y(heights[place])}`);
  const line = svg("path", { class: "found", d: `M${corners.join("L")}` });

  const plot = draw({ role: "radiogroup", "aria-label": "What each cost buys" }, line, ...dots);
  show("curve", plot, html("figcaption", {}, caption(shown, points)));
  if (hadFocus) dots[shown.place].focus();
}
