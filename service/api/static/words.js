export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 15 });
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const hasEnded = (job) => !["queued", "running"].includes(job.status);
export const hasBudget = (job) => job.options.budget !== undefined;

export function some(names, total = names.length, shown = 8) {
  const more = total - Math.min(names.length, shown);
  return names.slice(0, shown).join(", ") + (more ? ` and ${number(more)} more` : "");
}

export const reach = (answer) => answer.covered_weight ?? answer.covered;
// Rounded so that it never claims too much: 99.99% is not 100%.
export const percent = (share, round = Math.floor) => `${number(round(+(1000 * share).toPrecision(12)) / 10)}%`;

export function covering(answer) {
  const what = answer.covered_weight === null ? "covered" : "of the weight covered";
  return `${answer.share === null ? number(reach(answer)) : percent(answer.share)} ${what}`;
}

// It leads with what is being optimised, as that is what "proven optimal" speaks of.
export const headline = (job, answer = job.result) =>
  hasBudget(job) || job.options.curve ? `${covering(answer)}, at cost ${number(answer.cost)}` : `Cost ${number(answer.cost)}`;

export function quality(result, instance) {
  const most = result.covered_weight_bound ?? result.covered_bound;
  if (result.optimal) return "proven optimal";
  const total = result.covered_weight === null ? instance.elements : instance.total_weight;
  if (most !== null) return `no choice covers more than ${total ? percent(Math.min(1, most / total), Math.ceil) : number(most)}`;
  if (!result.lower_bound) return "no bound on the optimum";
  const hundredths = Math.ceil(10000 * (result.cost / result.lower_bound - 1) - 1e-9);
  return `at most ${number(Math.max(hundredths, 1) / 100)}% above optimal`;
}

export function question(options) {
  const { budget, min_coverage, curve, demand, max_sets, copies, radius, required, forbidden, solutions } = options;
  const price = options.unicost ? "with the fewest sets" : "at the least cost";
  const share = min_coverage === undefined ? "everything" : `${number(+(100 * min_coverage).toPrecision(12))}%`;
  const plain = budget === undefined ? `Cover ${share} ${price}` : `Cover the most for ${number(budget)}`;
  return [
    curve ? `What each budget buys${budget === undefined ? "" : `, up to ${number(budget)}`}` : plain,
    demand !== undefined && `each element ${count(demand, "time")}`,
    radius !== undefined && `within ${number(radius)}`,
    max_sets !== undefined && `at most ${count(max_sets, "set")}`,
    copies !== undefined && (copies === "any" ? "each set any number of times" : `each set up to ${count(copies, "time")}`),
    options.disjoint && "nothing more often than asked",
    options.skip_uncoverable && "skipping what cannot be covered",
    required?.length && `with ${some(required, undefined, 4)}`,
    forbidden?.length && `without ${some(forbidden, undefined, 4)}`,
    solutions && `up to ${count(solutions, "alternative")}`,
  ].filter(Boolean).join(", ") + ".";
}

const ENDINGS = {
  stalled: "The search had stopped finding better answers; a time limit makes it go on.",
  time_limit: "The time was up.",
  iterations: "The iterations were used up.",
  target_cost: "The target cost was reached.",
  max_gap: "It is as near to the best possible as was asked.",
  cancelled: "It was stopped; this is the best cover so far.",
};

export function facts({ result, instance, timings, status }, answer = result) {
  if (!result) return `${count(instance.sets, "set")}, ${count(instance.elements, "element")}.`;
  const sets = answer.counts
    ? `${count(answer.size, "choice")} of ${count(answer.cover.length, "set")}`
    : `${number(answer.size)} of ${count(instance.sets, "set")}`;
  const verb = answer.size === 1 ? "covers" : "cover";
  const isAll = answer.covered === instance.elements;
  const elements = count(instance.elements, "element");
  const sentences = [
    isAll
      ? `${sets} ${verb} all ${elements}.`
      : `${sets} ${verb} ${number(answer.covered)} of ${elements} (${percent(answer.covered / instance.elements)}).`,
  ];
  if (!isAll && instance.total_weight) {
    sentences.push(`They weigh ${number(answer.covered_weight)} of ${number(instance.total_weight)} (${percent(answer.share)}).`);
  }
  if (status === "running") sentences.push("Still searching…");
  if (timings.solve_ms !== null) sentences.push(`Solving took ${duration(timings.solve_ms)}.`);
  return [...sentences, ENDINGS[result.stop_reason] ?? ""].join(" ");
}

export const duration = (ms) => (ms < 1000 ? `${+ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${+(ms / 1000).toFixed(1)} s`);
