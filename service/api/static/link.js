// The address says which job is shown, and which point of its curve or which of its alternatives.

/** @type {(id: string, place?: number) => string} */
export const linkTo = (id, place) => `#job=${id}${place === undefined ? "" : `&answer=${place}`}`;

/** @returns {{id?: string, place?: number}} */
export function linked() {
  const [, id, place] = location.hash.match(/^#job=(\w+)(?:&answer=(\d+))?$/) ?? [];
  return { id, place: place === undefined ? undefined : Number(place) };
}
