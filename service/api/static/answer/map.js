// Points on a canvas, without tiles. Dragging and the arrow keys move it.
import { getJson } from "../api.js";
import { byId, html, show } from "../dom.js";
import { instanceOf } from "../jobs.js";
import { count, number, sentences } from "../words.js";
import { flatten, KM_PER_DEGREE } from "./projection.js";

/** @typedef {CanvasRenderingContext2D} Pen */

const ZOOM = 1.6;
const FILLED_SHARE = 0.96; // Of the canvas, so that the outermost places are not cut.
const REACH_OPACITY = 0.14; // Overlapping reaches still show the places under them.
const DOT_PIXELS = 3;
const CROWDED_PLACES = 3000; // More than these run into each other, and get smaller dots.
const LABEL_HEIGHT = 14;
const LABEL_OFFSET = { right: 7, down: 4 };
const CHOSEN_HEAD_START = 6; // Pixels. A click between two sites most likely means the chosen one.
const SHORTEST_DRAG = 5; // Pixels. A hand moves a little in a click.
/** @type {Record<string, number[]>} */
const MOVES = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };
const canvas = byId("map-canvas");
/** @type {ReturnType<typeof flatten> & {key: string, zoom: number}} The places of one instance, and the view of them. */
let map;
/** @type {{chosen: Set<number>, covered: boolean[], buttons: RuleButtons}} */
let marked;
let frame = 0;

function view() {
  const width = canvas.clientWidth;
  const height = canvas.clientHeight;
  const scale = FILLED_SHARE * map.zoom * Math.min(width / map.size[0], height / map.size[1]);
  /** @param {number} at */
  const x = (at) => width / 2 + (at - map.centre[0]) * scale;
  /** @param {number} at */
  const y = (at) => height / 2 - (at - map.centre[1]) * scale;
  return { width, height, scale, x, y };
}

/** @param {string} kind */
const colourOf = (kind) => getComputedStyle(byId(`legend-${kind}`)).color;

/** @type {(pen: Pen, radii: (site: number) => [number, number]) => void} */
function paintSites(pen, radii) {
  const { x, y } = view();
  pen.fillStyle = colourOf("chosen");
  for (const s of marked.chosen) {
    pen.beginPath();
    pen.ellipse(x(map.sets.x[s]), y(map.sets.y[s]), ...radii(s), 0, 0, 2 * Math.PI);
    pen.fill();
  }
}

/** @type {(pen: Pen, size: number, isCovered: boolean) => void} */
function paintElements(pen, size, isCovered) {
  const { x, y } = view();
  pen.fillStyle = colourOf(isCovered ? "covered" : "missed");
  for (const [e, at] of map.elements.x.entries()) {
    if (marked.covered[e] === isCovered) pen.fillRect(x(at) - size / 2, y(map.elements.y[e]) - size / 2, size, size);
  }
}

function paint() {
  const pen = canvas.getContext("2d");
  if (!pen || !canvas.clientWidth) return; // It was hidden meanwhile.
  const { width, height, scale } = view();
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);

  pen.globalAlpha = REACH_OPACITY;
  paintSites(pen, (s) => [map.across(map.sets.y[s]) * scale, map.up * scale]);
  pen.globalAlpha = 1;
  let dot = DOT_PIXELS;
  if (map.elements.x.length > CROWDED_PLACES * map.zoom) dot /= 2;
  paintElements(pen, dot, true);
  paintElements(pen, dot, false);
  paintSites(pen, () => [1.5 * dot, 1.5 * dot]);

  pen.font = `${LABEL_HEIGHT - 2}px system-ui, sans-serif`;
  pen.fillStyle = getComputedStyle(canvas).color;
  pen.strokeStyle = getComputedStyle(canvas).backgroundColor;
  pen.lineWidth = 3;
  paintNames(pen);
  paintScale(pen);
}

/** @type {(pen: Pen, text: string, left: number, base: number) => void} */
function write(pen, text, left, base) {
  pen.strokeText(text, left, base);
  pen.fillText(text, left, base);
}

/**
 * Writes the chosen sites' names. Those that would run into another appear when the map is zoomed in.
 * @param {Pen} pen
 */
function paintNames(pen) {
  const { width, height, x, y } = view();
  /** @type {{left: number, right: number, base: number}[]} */
  const taken = [];
  for (const s of marked.chosen) {
    const name = String(map.sets.names[s]);
    const left = x(map.sets.x[s]) + LABEL_OFFSET.right;
    const base = y(map.sets.y[s]) + LABEL_OFFSET.down;
    if (left < 0 || left > width || base < 0 || base > height) continue;
    const right = left + pen.measureText(name).width;
    const inLine = taken.filter((other) => Math.abs(other.base - base) < LABEL_HEIGHT);
    if (inLine.some((other) => left < other.right && other.left < right)) continue;
    taken.push({ left, right, base });
    write(pen, name, left, base);
  }
}

/** @param {Pen} pen */
function paintScale(pen) {
  const { width, height, scale } = view();
  let perPixel = 1 / scale;
  if (map.isGlobe) perPixel *= KM_PER_DEGREE;
  const most = (perPixel * width) / 4;
  const power = 10 ** Math.floor(Math.log10(most));
  const distance = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  pen.fillRect(10, height - 10, distance / perPixel, 3);
  const label = sentences(number(Number(distance.toPrecision(1))), map.isGlobe && "km");
  write(pen, label, 10, height - 15);
}

export function repaintMap() {
  cancelAnimationFrame(frame);
  if (marked && !byId("map").hidden) frame = requestAnimationFrame(paint);
}

/** @param {number[]} pixels */
function move([right, down]) {
  const { scale } = view();
  map.centre = [map.centre[0] - right / scale, map.centre[1] + down / scale];
  repaintMap();
}

/** @param {number} factor */
function zoom(factor) {
  map.zoom = Math.max(1, map.zoom * factor);
  repaintMap();
}

/** @param {MouseEvent} click */
function pickSite({ offsetX, offsetY }) {
  const { x, y } = view();
  /** @param {number} s */
  const distance = (s) => {
    const pixels = Math.hypot(x(map.sets.x[s]) - offsetX, y(map.sets.y[s]) - offsetY);
    if (marked.chosen.has(s)) return pixels - CHOSEN_HEAD_START;
    return pixels;
  };
  let nearest = 0;
  for (const s of map.sets.x.keys()) {
    if (distance(s) < distance(nearest)) nearest = s;
  }
  const name = map.sets.names[nearest];
  const state = marked.chosen.has(nearest) ? "is chosen." : "is not chosen.";
  show("site", html("strong", {}, name), state, ...marked.buttons(name));
}

/** @type {(shown: Shown, uncovered: Name[], buttons: RuleButtons, isCurrent: () => boolean) => Promise<void>} */
export async function drawMap({ job, answer }, uncovered, buttons, isCurrent) {
  const id = instanceOf(job);
  if (!id || job.has_changes || !job.instance.has.includes("points")) return;
  const key = `${id} ${job.instance_version}`;
  let places = map;
  if (places?.key !== key) places = { key, zoom: 1, ...flatten(await getJson(`v1/instances/${id}/points`)) };
  if (!isCurrent()) return;

  map = places;
  const cover = new Set(answer.cover);
  const missed = new Set(uncovered);
  const chosen = new Set([...map.sets.names.keys()].filter((s) => cover.has(map.sets.names[s])));
  marked = { chosen, covered: map.elements.names.map((name) => !missed.has(name)), buttons };
  const outcome = `${count(chosen.size, "site")} chosen, ${number(missed.size)} left out`;
  canvas.ariaLabel = `A map of ${count(marked.covered.length, "place")}: ${outcome}`;
  show("site", html("span", { class: "quiet" }, "Pick a site to require it or rule it out."));
  byId("map").hidden = false;
  repaintMap();
}

let dragged = 0;
canvas.addEventListener("pointerdown", () => {
  dragged = 0;
});
canvas.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
  if (!buttons) return;
  dragged += Math.hypot(movementX, movementY);
  move([movementX, movementY]);
});
canvas.addEventListener("click", (event) => dragged < SHORTEST_DRAG && pickSite(event));
canvas.addEventListener("keydown", (event) => {
  if (!(event.key in MOVES)) return;
  event.preventDefault();
  move(MOVES[event.key]);
});
byId("zoom-in").addEventListener("click", () => zoom(ZOOM));
byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM));
