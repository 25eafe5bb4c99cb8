export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 15 });
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const hasEnded = (job) => !["queued", "running"].includes(job.status);
export const hasBudget = (job) => job.options.budget !== undefined;

export function some(names, total = names.length, shown = 8) {
  const more = total - Math.min(names.length, shown);
  return names.slice(0, shown).join(", ") + (more ? ` and ${number(more)} more` : "");
}

export const reach = (answer) => answer.covered_weight ?? answer.covered;
export const covering = (answer) =>
  answer.covered_weight === null ? `${number(answer.covered)} covered` : `Weight ${number(answer.covered_weight)} covered`;

// It leads with what is being optimised, as that is what "proven optimal" speaks of.
export const headline = (job, answer = job.result) =>
  hasBudget(job) || job.options.curve ? `${covering(answer)}, at cost ${number(answer.cost)}` : `Cost ${number(answer.cost)}`;

export function quality(result) {
  const most = result.covered_weight_bound ?? result.covered_bound;
  if (result.optimal) return "proven optimal";
  if (most !== null) return `no choice covers more than ${number(most)}`;
  if (!result.lower_bound) return "no bound on the optimum";
  const hundredths = Math.ceil(10000 * (result.cost / result.lower_bound - 1) - 1e-9);
  return `at most ${number(Math.max(hundredths, 1) / 100)}% above optimal`;
}

export function question(options) {
  const { budget, min_coverage, curve, demand, max_sets, radius, required, forbidden, solutions } = options;
  const price = options.unicost ? "with the fewest sets" : "at the least cost";
  const share = min_coverage === undefined ? "everything" : `${number(+(100 * min_coverage).toPrecision(12))}%`;
  const plain = budget === undefined ? `Cover ${share} ${price}` : `Cover the most for ${number(budget)}`;
  return [
    curve ? `What each budget buys${budget === undefined ? "" : `, up to ${number(budget)}`}` : plain,
    demand !== undefined && `each element ${count(demand, "time")}`,
    radius !== undefined && `within ${number(radius)}`,
    max_sets !== undefined && `at most ${count(max_sets, "set")}`,
    options.disjoint && "nothing more often than asked",
    options.skip_uncoverable && "skipping what cannot be covered",
    required?.length && `with ${some(required, undefined, 4)}`,
    forbidden?.length && `without ${some(forbidden, undefined, 4)}`,
    solutions && `up to ${count(solutions, "alternative")}`,
  ].filter(Boolean).join(", ") + ".";
}

const ENDINGS = {
  stalled: "The search stalled; a time limit makes it go on.",
  time_limit: "The time was up.",
  iterations: "The iterations were used up.",
  target_cost: "The target cost was reached.",
  cancelled: "It was stopped; this is the best cover so far.",
};

export function facts({ result, instance, timings, status }, answer = result) {
  if (!result) return `${count(instance.sets, "set")}, ${count(instance.elements, "element")}.`;
  const share = answer.covered === instance.elements ? "all" : `${number(answer.covered)} of`;
  const verb = answer.size === 1 ? "covers" : "cover";
  const sentences = [`${number(answer.size)} of ${count(instance.sets, "set")} ${verb} ${share} ${count(instance.elements, "element")}.`];
  if (status === "running") sentences.push("Still searching…");
  if (timings.solve_ms !== null) sentences.push(`Solving took ${duration(timings.solve_ms)}.`);
  return [...sentences, ENDINGS[result.stop_reason] ?? ""].join(" ");
}

export const duration = (ms) => (ms < 1000 ? `${+ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${+(ms / 1000).toFixed(1)} s`);
