// The best answer and its bound, against time.
import { byId, html, show, svg } from "../dom.js";
import { coverageOf, hasEnded, isRanked, seeksMost } from "../jobs.js";
import { duration } from "../words.js";
import { axes } from "./axes.js";

/** @typedef {{ms: number, value: number}[]} Series */

const INSTANT_MS = 100; // Nobody watched a shorter search.
const PLOT_HEIGHT = 170;

/** @param {{ms: number, value: number | null}[]} points */
const known = (points) => /** @type {Series} */ (points.filter(({ value }) => value !== null));

/** @type {(job: Job, result: Result) => {names: string[], found: Series, bound: Series}} */
function series(job, result) {
  const { history } = result;
  if (seeksMost(job)) {
    const most = result.covered_weight_bound ?? result.covered_bound;
    const found = history.map((step) => ({ ms: step.ms, value: coverageOf(step) }));
    const bound = known([{ ms: found[0].ms, value: most }]);
    return { names: ["covered", "upper bound"], found, bound };
  }
  const steps = [...history, { ms: history[history.length - 1].ms, lower_bound: result.lower_bound }];
  const bound = known(steps.map(({ ms, lower_bound }) => ({ ms, value: lower_bound })));
  return { names: ["cost", "lower bound"], found: history.map(({ ms, cost }) => ({ ms, value: cost })), bound };
}

/** @param {Job} job */
export function drawProgress(job) {
  const wasInstant = hasEnded(job) && (job.timings.solve_ms ?? 0) < INSTANT_MS;
  const hasOneAim = !job.options.curve && !isRanked(job);
  if (!job.result?.history.length || wasInstant || !hasOneAim) return show("plot");
  byId("plot").hidden = false;

  const { names, found, bound } = series(job, job.result);
  const elapsed = job.timings.solve_ms ?? Date.now() - Date.parse(job.started_at ?? job.created_at);
  const end = Math.max(found[found.length - 1].ms, elapsed);
  const values = [...found, ...bound].map(({ value }) => value);
  const { x, y, draw } = axes(byId("plot"), PLOT_HEIGHT, end, values, duration);
  /** @type {(points: Series, kind: string) => SVGElement} */
  const stairs = (points, kind) => {
    if (!points.length) return svg("path", { class: kind });
    const start = `M${x(points[0].ms)} ${y(points[0].value)}`;
    const steps = points.slice(1).map(({ ms, value }) => `H${x(ms)}V${y(value)}`);
    return svg("path", { class: kind, d: `${start}${steps.join("")}H${x(end)}` });
  };
  const label = `${names.join(" and ")} against time`;
  const legend = [
    html("span", { class: "found" }, `━ ${names[0]}`),
    html("span", { class: "bound" }, ` ╍ ${names[1]}`),
  ];
  const plot = draw({ role: "img", "aria-label": label }, stairs(bound, "bound"), stairs(found, "found"));
  show("plot", plot, html("figcaption", {}, ...legend));
}
