// Points on a canvas, without tiles. Dragging and the arrow keys move it.
import { call, getJson } from "../api.js";
import { byId, html } from "../dom.js";
import { count, number } from "../words.js";

const KM_PER_DEGREE = 111.195;
const ZOOM = 1.6;
const LABEL_HEIGHT = 14;
const MOVES = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const canvas = byId("map").querySelector("canvas");
const cosine = (degrees) => Math.max(0.02, Math.cos((degrees * Math.PI) / 180));
const extent = (values) => values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
let map = null; // The places of one instance, and the view of them.
let shown = null;
let frame = 0;

// The map is cut where there is the widest stretch without a place, which may not be the date line.
function westernEdge(longitudes) {
  const sorted = Float64Array.from(longitudes).sort();
  let [edge, widest] = [sorted[0], sorted[0] + 360 - sorted.at(-1)];
  for (let i = 1; i < sorted.length; i++) if (sorted[i] - sorted[i - 1] > widest) [edge, widest] = [sorted[i], sorted[i] - sorted[i - 1]];
  return edge;
}

function flatten({ sets, elements, on_globe, radius }) {
  const [bottom, top] = extent(sets.y.concat(elements.y));
  const squeeze = on_globe ? cosine((bottom + top) / 2) : 1;
  const edge = on_globe ? westernEdge(sets.x.concat(elements.x)) : -Infinity;
  for (const places of [sets, elements]) places.x = places.x.map((x) => (x < edge ? x + 360 : x) * squeeze);
  const [left, right] = extent(sets.x.concat(elements.x));
  const up = on_globe ? radius / KM_PER_DEGREE : radius;
  const across = (y) => (on_globe ? (up * squeeze) / cosine(y) : up);
  const size = [right - left + 2 * up || 1, top - bottom + 2 * up || 1];
  return { sets, elements, up, across, size, isGlobe: on_globe, centre: [(left + right) / 2, (bottom + top) / 2], zoom: 1 };
}

function view() {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const scale = 0.96 * map.zoom * Math.min(width / map.size[0], height / map.size[1]);
  return { width, height, scale, x: (x) => width / 2 + (x - map.centre[0]) * scale, y: (y) => height / 2 - (y - map.centre[1]) * scale };
}

function paint() {
  if (!canvas.clientWidth) return; // It was hidden meanwhile.
  const { width, height, scale, x, y } = view();
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  const colour = (kind) => getComputedStyle(byId("map").querySelector(`.${kind}`)).color;
  const { sets, elements } = map;
  const ovals = (radii) => {
    for (const s of shown.chosen) {
      pen.beginPath();
      pen.ellipse(x(sets.x[s]), y(sets.y[s]), ...radii(s), 0, 0, 2 * Math.PI);
      pen.fill();
    }
  };
  pen.scale(devicePixelRatio, devicePixelRatio);
  [pen.fillStyle, pen.globalAlpha] = [colour("chosen"), 0.14];
  ovals((s) => [map.across(sets.y[s]) * scale, map.up * scale]);
  pen.globalAlpha = 1;
  const dot = elements.x.length > 3000 * map.zoom ? 1.5 : 3;
  for (const [kind, isCovered] of [["covered", true], ["missed", false]]) {
    pen.fillStyle = colour(kind);
    elements.x.forEach((at, e) => shown.covered[e] === isCovered && pen.fillRect(x(at) - dot / 2, y(elements.y[e]) - dot / 2, dot, dot));
  }
  pen.fillStyle = colour("chosen");
  ovals(() => [1.5 * dot, 1.5 * dot]);

  pen.font = `${LABEL_HEIGHT - 2}px system-ui, sans-serif`;
  pen.fillStyle = getComputedStyle(canvas).color;
  pen.strokeStyle = getComputedStyle(canvas).backgroundColor;
  pen.lineWidth = 3;
  paintNames(pen);
  paintScale(pen);
}

function write(pen, text, left, base) {
  pen.strokeText(text, left, base);
  pen.fillText(text, left, base);
}

// Those that would run into another appear when the map is zoomed in.
function paintNames(pen) {
  const { width, height, x, y } = view();
  const taken = [];
  for (const s of shown.chosen) {
    const name = String(map.sets.names[s]);
    const [left, base] = [x(map.sets.x[s]) + 7, y(map.sets.y[s]) + 4];
    if (left < 0 || left > width || base < 0 || base > height) continue;
    const right = left + pen.measureText(name).width;
    const overlaps = (other) => left < other.right && other.left < right && Math.abs(other.base - base) < LABEL_HEIGHT;
    if (taken.some(overlaps)) continue;
    taken.push({ left, right, base });
    write(pen, name, left, base);
  }
}

function paintScale(pen) {
  const { width, height, scale } = view();
  const perPixel = (map.isGlobe ? KM_PER_DEGREE : 1) / scale;
  const most = (perPixel * width) / 4;
  const power = 10 ** Math.floor(Math.log10(most));
  const distance = [5, 2, 1].map((factor) => factor * power).find((each) => each <= most);
  pen.fillRect(10, height - 10, distance / perPixel, 3);
  write(pen, `${number(+distance.toPrecision(1))}${map.isGlobe ? " km" : ""}`, 10, height - 15);
}

export function repaintMap() {
  cancelAnimationFrame(frame);
  if (shown && !byId("map").hidden) frame = requestAnimationFrame(paint);
}

function move(right, down) {
  const { scale } = view();
  map.centre = [map.centre[0] - right / scale, map.centre[1] + down / scale];
  repaintMap();
}

function zoom(factor) {
  map.zoom = Math.max(1, map.zoom * factor);
  repaintMap();
}

function pickSite({ offsetX, offsetY }) {
  const { x, y } = view();
  const distance = (s) => Math.hypot(x(map.sets.x[s]) - offsetX, y(map.sets.y[s]) - offsetY) - 6 * shown.chosen.has(s);
  const nearest = map.sets.x.reduce((best, _, s) => (distance(s) < distance(best) ? s : best), 0);
  const name = map.sets.names[nearest];
  byId("site").replaceChildren(html("strong", {}, name), shown.chosen.has(nearest) ? "is chosen." : "is not chosen.", ...shown.actions(name));
}

// The table's own column, as a demand can leave an element uncovered within reach of a site.
async function coveredElements(path) {
  const unquoted = (await (await call(path)).text()).replace(/"[^"]*"/g, "");
  const [head, ...rows] = unquoted.trimEnd().split("\n").map((line) => line.split(","));
  const column = head.indexOf("covered");
  return rows.map((cells) => cells[column] === "1");
}

export async function drawMap(job, answer, elementsPath, actions, isShown) {
  const id = job.instance.has.includes("points") && job.options.instance;
  if (!id) return void (byId("map").hidden = true);
  const places = map?.id === id ? map : { id, ...flatten(await getJson(`v1/instances/${id}/points`)) };
  const covered = await coveredElements(elementsPath);
  if (!isShown()) return;
  const cover = new Set(answer.cover);
  map = places;
  shown = { covered, actions, chosen: new Set(map.sets.names.flatMap((name, s) => (cover.has(name) ? [s] : []))) };
  const missed = covered.filter((isCovered) => !isCovered).length;
  canvas.ariaLabel = `A map of ${count(covered.length, "place")}: ${count(shown.chosen.size, "site")} chosen, ${number(missed)} left out`;
  byId("site").replaceChildren(html("span", { class: "quiet" }, "Pick a site to require it or rule it out."));
  byId("map").hidden = false;
  repaintMap();
}

let dragged = 0;
canvas.addEventListener("pointerdown", () => (dragged = 0));
canvas.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
  if (!buttons) return;
  dragged += Math.hypot(movementX, movementY);
  move(movementX, movementY);
});
canvas.addEventListener("click", (event) => dragged < 5 && pickSite(event));
canvas.addEventListener("keydown", (event) => {
  if (!(event.key in MOVES)) return;
  event.preventDefault();
  move(...MOVES[event.key].map((step) => 40 * step));
});
byId("zoom-in").addEventListener("click", () => zoom(ZOOM));
byId("zoom-out").addEventListener("click", () => zoom(1 / ZOOM));
