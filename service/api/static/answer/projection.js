// Places on the globe or on a plane, laid out flat.

export const KM_PER_DEGREE = 111.195;
const LEAST_COSINE = 0.02; // At a pole the map would have no width.

/** @param {number} degrees */
const cosine = (degrees) => Math.max(LEAST_COSINE, Math.cos((degrees * Math.PI) / 180));

/** @param {number[]} values */
const extent = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];

/**
 * Finds where to cut the map: in the widest stretch without a place, which may not be the date line.
 * @param {number[]} longitudes
 */
function westernEdge(longitudes) {
  const sorted = Float64Array.from(longitudes).sort();
  let edge = sorted[0];
  let widest = sorted[0] + 360 - sorted[sorted.length - 1];
  for (let i = 1; i < sorted.length; i++) {
    if (sorted[i] - sorted[i - 1] <= widest) continue;
    edge = sorted[i];
    widest = sorted[i] - sorted[i - 1];
  }
  return edge;
}

/**
 * Lays the places out. `up` and `across` are how far a site reaches on the flat map.
 * @param {Points} points
 */
export function flatten({ sets, elements, on_globe, radius }) {
  const [bottom, top] = extent(sets.y.concat(elements.y));
  const squeeze = on_globe ? cosine((bottom + top) / 2) : 1;
  const edge = on_globe ? westernEdge(sets.x.concat(elements.x)) : -Infinity;
  for (const places of [sets, elements]) places.x = places.x.map((x) => (x < edge ? x + 360 : x) * squeeze);
  const [left, right] = extent(sets.x.concat(elements.x));
  const up = on_globe ? radius / KM_PER_DEGREE : radius;
  /** @param {number} y */
  const across = (y) => (on_globe ? (up * squeeze) / cosine(y) : up);
  const size = [right - left + 2 * up || 1, top - bottom + 2 * up || 1];
  const centre = [(left + right) / 2, (bottom + top) / 2];
  return { sets, elements, up, across, size, centre, isGlobe: on_globe };
}
