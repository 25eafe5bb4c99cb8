// The best answer and its bound, against time.
import { byId, html, svg } from "../dom.js";
import { duration, hasBudget, hasEnded, reach } from "../words.js";
import { axes } from "./axes.js";

function series(job) {
  const { history, lower_bound } = job.result;
  if (hasBudget(job)) {
    const most = job.result.covered_weight_bound ?? job.result.covered_bound;
    const bound = most === null ? [] : [[history[0].ms, most]];
    return { names: ["covered", "upper bound"], found: history.map((step) => [step.ms, reach(step)]), bound };
  }
  const bound = [...history.map((step) => [step.ms, step.lower_bound]), [history.at(-1).ms, lower_bound]];
  return { names: ["cost", "lower bound"], found: history.map((step) => [step.ms, step.cost]), bound: bound.filter(([, v]) => v !== null) };
}

export function drawProgress(job) {
  const figure = byId("plot");
  const instant = hasEnded(job) && (job.timings.solve_ms ?? 0) < 100;
  figure.hidden = !job.result?.history.length || instant || Boolean(job.options.curve);
  if (figure.hidden) return;

  const { names, found, bound } = series(job);
  const end = Math.max(found.at(-1)[0], job.timings.solve_ms ?? (hasEnded(job) ? 1 : Date.now() - Date.parse(job.started_at)));
  const { x, y, draw } = axes(figure, 170, end, [...found, ...bound].map(([, value]) => value), duration);
  const steps = (points, kind) => {
    const moves = points.map(([ms, value], i) => (i ? `H${x(ms)}V${y(value)}` : `M${x(ms)} ${y(value)}`));
    return svg("path", { class: kind, d: points.length ? `${moves.join("")}H${x(end)}` : "" });
  };
  figure.replaceChildren(
    draw({ role: "img", "aria-label": `${names.join(" and ")} against time` }, steps(bound, "bound"), steps(found, "found")),
    html("figcaption", {}, html("span", { class: "found" }, `━ ${names[0]}`), "  ", html("span", { class: "bound" }, `╍ ${names[1]}`)),
  );
}
