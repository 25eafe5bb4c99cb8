export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 15 });
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;
export const hasEnded = (job) => !["queued", "running"].includes(job.status);
export const hasBudget = (job) => job.options.budget !== undefined;

export function some(names, total = names.length, shown = 8) {
  const more = total - Math.min(names.length, shown);
  return names.slice(0, shown).join(", ") + (more ? ` and ${number(more)} more` : "");
}

// It leads with what is being optimised, as that is what "proven optimal" speaks of.
export const headline = (job) =>
  hasBudget(job) ? `${number(job.result.covered)} covered, at cost ${number(job.result.cost)}` : `Cost ${number(job.result.cost)}`;

export function quality(result) {
  if (result.optimal) return "proven optimal";
  if (result.covered_bound !== null) return `no choice covers more than ${number(result.covered_bound)}`;
  if (!result.lower_bound) return "no bound on the optimum";
  const hundredths = Math.ceil(10000 * (result.cost / result.lower_bound - 1) - 1e-9);
  return `at most ${number(Math.max(hundredths, 1) / 100)}% above optimal`;
}

const ENDINGS = {
  stalled: "The search stalled; a time limit makes it go on.",
  time_limit: "The time was up.",
  iterations: "The iterations were used up.",
  target_cost: "The target cost was reached.",
  cancelled: "It was stopped; this is the best cover so far.",
};

export function facts({ result, instance, timings, status }) {
  if (!result) return `${count(instance.sets, "set")}, ${count(instance.elements, "element")}.`;
  const share = result.covered === instance.elements ? "all" : `${number(result.covered)} of`;
  const verb = result.size === 1 ? "covers" : "cover";
  const sentences = [`${number(result.size)} of ${count(instance.sets, "set")} ${verb} ${share} ${count(instance.elements, "element")}.`];
  if (status === "running") sentences.push("Still searching…");
  if (timings.solve_ms !== null) sentences.push(`Solving took ${duration(timings.solve_ms)}.`);
  return [...sentences, ENDINGS[result.stop_reason] ?? ""].join(" ");
}

export const duration = (ms) => (ms < 1000 ? `${+ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${+(ms / 1000).toFixed(1)} s`);
