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
 * Turns longitudes into distances across the map, in place. Returns how far a site reaches on it.
 * @param {Points} points
 */
function projectGlobe({ sets, elements, radius }) {
  const [bottom, top] = extent(sets.y.concat(elements.y));
  const squeeze = cosine((bottom + top) / 2);
  const edge = westernEdge(sets.x.concat(elements.x));
  /** @param {number} longitude */
  const project = (longitude) => {
    if (longitude < edge) return (longitude + 360) * squeeze;
    return longitude * squeeze;
  };
  for (const places of [sets, elements]) places.x = places.x.map(project);
  const up = radius / KM_PER_DEGREE;
  /** @param {number} latitude */
  const across = (latitude) => (up * squeeze) / cosine(latitude);
  return { up, across };
}

/**
 * Lays the places out. `up` and `across` are how far a site reaches on the flat map.
 * @param {Points} points
 */
export function flatten(points) {
  const { sets, elements, on_globe, radius } = points;
  /** @type {ReturnType<typeof projectGlobe>} */
  let reach = { up: radius, across: () => radius };
  if (on_globe) reach = projectGlobe(points);
  const [bottom, top] = extent(sets.y.concat(elements.y));
  const [left, right] = extent(sets.x.concat(elements.x));
  const size = [right - left + 2 * reach.up || 1, top - bottom + 2 * reach.up || 1];
  const centre = [(left + right) / 2, (bottom + top) / 2];
  return { sets, elements, ...reach, size, centre, isGlobe: on_globe };
}
