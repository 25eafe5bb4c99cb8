// Numbers, lists and questions in words.

/** @param {number} value */
export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 15 });

/**
 * Only for the page's own nouns, whose plurals are known to end in s.
 * @type {(value: number, noun: string) => string}
 */
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @type {(names: Name[], shown?: number, total?: number) => string} */
export function some(names, shown = 8, total = names.length) {
  const more = total - Math.min(names.length, shown);
  return names.slice(0, shown).join(", ") + (more ? ` and ${number(more)} more` : "");
}

/**
 * Rounded so that it never claims too much: 99.99% is not 100%.
 * @param {number} share
 */
export const percent = (share, round = Math.floor) => `${number(round(+(1000 * share).toPrecision(12)) / 10)}%`;

/** @param {number} ms */
export const duration = (ms) =>
  ms < 1000 ? `${+ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${+(ms / 1000).toFixed(1)} s`;

/** @param {(string | false | 0 | null | undefined)[]} parts */
export const sentences = (...parts) => parts.filter(Boolean).join(" ");

/** @param {Options} options */
function goal({ budget, curve, min_coverage, unicost }) {
  const most = budget === undefined ? "" : unicost ? count(budget, "set") : number(budget);
  if (curve) return `What each ${unicost ? "number of sets covers" : "budget buys"}${most && `, up to ${most}`}`;
  if (most) return `Cover the most ${unicost ? "with" : "for"} ${most}`;
  const share = min_coverage === undefined ? "everything" : `${number(+(100 * min_coverage).toPrecision(12))}%`;
  return `Cover ${share} ${unicost ? "with the fewest sets" : "at the least cost"}`;
}

/** @param {Options} reading */
function within({ radius, lat_column }) {
  if (typeof radius === "number") return `within ${number(radius)}${lat_column ? " km" : ""}`;
  return radius && `within ${radius}`;
}

/** @param {JobSummary} job */
export function question({ options, instance, batch }) {
  if (batch) return `A batch of ${count(batch.questions, "question")}.`;
  const { demand, max_sets, copies, required, forbidden, solutions } = options;
  const { threshold, weight_column } = instance.reading;
  const isPartial = options.budget !== undefined || options.curve || options.min_coverage !== undefined;
  const weighs = isPartial && instance.has.includes("weights");
  /** @param {"demands" | "copies"} term */
  const unless = (term) => (instance.has.includes(term) ? " unless the data has a number of its own" : "");
  const clauses = [
    goal(options),
    demand !== undefined && `each element ${count(demand, "time")}${unless("demands")}`,
    within(instance.reading),
    threshold !== undefined && `with a score of at least ${number(threshold)}`,
    weighs && `counting each element as its ${weight_column ?? "weight"}`,
    max_sets !== undefined && `at most ${count(max_sets, "set")}`,
    copies === "any" && `each set any number of times${unless("copies")}`,
    typeof copies === "number" && `each set up to ${count(copies, "time")}${unless("copies")}`,
    options.disjoint && "nothing more often than asked",
    options.skip_uncoverable && "skipping what cannot be covered",
    options.cap_demands && "taking what there is where a demand cannot be met",
    required?.length && `with ${some(required, 4)}`,
    forbidden?.length && `without ${some(forbidden, 4)}`,
    solutions && `up to ${count(solutions, "alternative")}`,
  ];
  return `${clauses.filter(Boolean).join(", ")}.`;
}
