// The address says which job is shown, and which point of its curve or which of its alternatives.

/** @type {(id: string, place?: number) => string} */
export function linkTo(id, place) {
  if (place === undefined) return `#job=${id}`;
  return `#job=${id}&answer=${place}`;
}

/** @returns {Link} */
export function linked() {
  const match = location.hash.match(/^#job=([0-9a-f]{32})(?:&answer=(\d+))?$/);
  if (!match) return { isDamaged: location.hash !== "" };
  const [, id, place] = match;
  if (place === undefined) return { id };
  return { id, place: Number(place) };
}
