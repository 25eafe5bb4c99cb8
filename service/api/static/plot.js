import { byId, html, svg } from "./dom.js";
import { duration, hasBudget, hasEnded } from "./words.js";

const HEIGHT = 190;
const MARGIN = { left: 58, right: 12, top: 10, bottom: 24 };

function roundValues(low, high) {
  const rough = (high - low) / 3;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  return [0, 1, 2, 3].map((i) => (first + i) * step).filter((value) => value <= high);
}

function series(job) {
  const { history, lower_bound, covered_bound } = job.result;
  if (hasBudget(job)) {
    const bound = covered_bound === null ? [] : [[history[0].ms, covered_bound]];
    return { names: ["elements covered", "upper bound"], found: history.map((step) => [step.ms, step.covered]), bound };
  }
  const bound = [...history.map((step) => [step.ms, step.lower_bound]), [history.at(-1).ms, lower_bound]];
  return { names: ["cost", "lower bound"], found: history.map((step) => [step.ms, step.cost]), bound: bound.filter(([, v]) => v !== null) };
}

export function drawPlot(job) {
  const figure = byId("plot");
  const instant = hasEnded(job) && (job.timings.solve_ms ?? 0) < 100;
  figure.hidden = !job.result?.history.length || instant;
  if (figure.hidden) return;

  const { names, found, bound } = series(job);
  const end = Math.max(found.at(-1)[0], job.timings.solve_ms ?? (hasEnded(job) ? 1 : Date.now() - Date.parse(job.started_at)));
  const values = [...found, ...bound].map(([, value]) => value);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const padding = (most - least || most || 1) * 0.08;
  const [low, high, width] = [Math.max(0, least - padding), most + padding, figure.clientWidth];
  const x = (ms) => MARGIN.left + ((width - MARGIN.left - MARGIN.right) * ms) / end;
  const y = (value) => MARGIN.top + ((HEIGHT - MARGIN.top - MARGIN.bottom) * (high - value)) / (high - low);
  const steps = (points, kind) => {
    const moves = points.map(([ms, value], i) => (i ? `H${x(ms)}V${y(value)}` : `M${x(ms)} ${y(value)}`));
    return svg("path", { class: kind, d: points.length ? `${moves.join("")}H${x(end)}` : "" });
  };
  const label = (value) => value.toLocaleString("en", { notation: value >= 1e6 ? "compact" : "standard", maximumSignificantDigits: 5 });
  const levels = roundValues(low, high).flatMap((value) => [
    svg("line", { class: "grid", x1: x(0), x2: x(end), y1: y(value), y2: y(value) }),
    svg("text", { x: x(0) - 6, y: y(value) + 4, "text-anchor": "end" }, label(value)),
  ]);
  const times = ["start", "middle", "end"].map((anchor, i) =>
    svg("text", { x: x((end * i) / 2), y: HEIGHT - 6, "text-anchor": anchor }, i ? duration((end * i) / 2) : "0"));
  const frame = { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": `${names.join(" and ")} against time` };
  figure.replaceChildren(
    svg("svg", frame, ...levels, ...times, steps(bound, "bound"), steps(found, "found")),
    html("figcaption", {}, html("span", { class: "found" }, `━ ${names[0]}`), "  ", html("span", { class: "bound" }, `╍ ${names[1]}`)),
  );
}
