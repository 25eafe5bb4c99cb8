import { svg } from "../dom.js";

const MARGIN = { left: 52, right: 16, top: 12, bottom: 24 };
const LONG_NUMBER = 1e5; // It would not fit into the margin.
const PADDING_SHARE = 0.08; // Keeps the highest and the lowest mark off the edges.
const NEAR_THE_END = 0.95; // A centred label beyond this share of the width would be cut.

/** @param {number} value */
function short(value) {
  if (value < LONG_NUMBER) return value.toLocaleString("en", { maximumSignificantDigits: 5 });
  return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 5 });
}

/** @type {(low: number, high: number) => number[]} */
function roundValues(low, high) {
  const rough = (high - low) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  return [0, 1, 2, 3, 4].map((i) => (first + i) * step).filter((value) => value <= high);
}

/**
 * Makes the scales of a plot. `draw` puts marks on their grid.
 * @param {HTMLElement} figure
 * @param {number} height
 * @param {number} end The scale across runs from 0 to this.
 * @param {number[]} values The scale upwards spans these.
 */
export function axes(figure, height, end, values, across = short) {
  const width = figure.clientWidth;
  const least = Math.min(...values);
  const most = Math.max(...values);
  const padding = (most - least || most || 1) * PADDING_SHARE;
  const low = Math.max(0, least - padding);
  const high = most + padding;
  /** @param {number} value */
  const x = (value) => MARGIN.left + ((width - MARGIN.left - MARGIN.right) * value) / end;
  /** @param {number} value */
  const y = (value) => MARGIN.top + ((height - MARGIN.top - MARGIN.bottom) * (high - value)) / (high - low);

  const levels = roundValues(low, high).flatMap((value) => [
    svg("line", { class: "grid", x1: x(0), x2: x(end), y1: y(value), y2: y(value) }),
    svg("text", { x: x(0) - 6, y: y(value) + 4, "text-anchor": "end" }, short(value)),
  ]);
  const ticks = roundValues(0, end).map((value) => {
    const anchor = value > NEAR_THE_END * end ? "end" : "middle";
    const place = { x: x(value), y: height - 6, "text-anchor": anchor };
    if (value === 0) return svg("text", place, "0");
    return svg("text", place, across(value));
  });
  /** @type {(attributes: Attributes, ...marks: Child[]) => SVGElement} */
  const draw = (attributes, ...marks) =>
    svg("svg", { viewBox: `0 0 ${width} ${height}`, ...attributes }, ...levels, ...ticks, ...marks);
  return { x, y, draw };
}
