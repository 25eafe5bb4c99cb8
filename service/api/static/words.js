// Numbers, lists and questions in words.
import { isNamed, isRanked, universeOf } from "./jobs.js";

/** @type {Record<Objective, {aim: string, title: string}>} */
export const OBJECTIVES = {
  cost: { aim: "the least cost", title: "Cost" },
  size: { aim: "the fewest sets", title: "Sets" },
  extras: { aim: "the fewest extra elements", title: "Extra elements" },
  surplus: { aim: "the least surplus", title: "Surplus" },
  shortfall: { aim: "the least shortfall", title: "Shortfall" },
};
const NAMES_IN_A_LIST = 8;
const NAMES_IN_A_TITLE = 4;
const EXACT_DIGITS = 12; // Rounding to these removes the noise of floating point.

/** @param {number} value */
export const withoutNoise = (value) => Number(value.toPrecision(EXACT_DIGITS));

/** @param {number} value */
export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 15 });

/**
 * Counts things. It is only for the page's own nouns, whose plurals are known to end in s.
 * @type {(value: number, noun: string) => string}
 */
export function count(value, noun) {
  if (value === 1) return `1 ${noun}`;
  return `${number(value)} ${noun}s`;
}

/** @type {(names: Name[], shown?: number, total?: number) => string} */
export function some(names, shown = NAMES_IN_A_LIST, total = names.length) {
  const listed = names.slice(0, shown).join(", ");
  const more = total - Math.min(names.length, shown);
  if (!more) return listed;
  return `${listed} and ${number(more)} more`;
}

/**
 * Writes a share so that it never claims too much: 99.99% is not 100%.
 * @param {number} share
 */
export const percent = (share, round = Math.floor) => `${number(round(withoutNoise(1000 * share)) / 10)}%`;

/** @param {number} ms */
export function duration(ms) {
  if (ms < 100) return `${Number(ms.toPrecision(2))} ms`;
  if (ms < 1000) return `${Math.round(ms)} ms`;
  return `${Number((ms / 1000).toFixed(1))} s`;
}

/** @param {string} timestamp */
export const moment = (timestamp) => new Date(timestamp).toLocaleString([], { dateStyle: "short", timeStyle: "short" });

/** @param {(string | false | 0 | null | undefined)[]} parts */
export const sentences = (...parts) => parts.filter(Boolean).join(" ");

/** @param {JobSummary} job */
export function titleOfJob({ name, options, instance_version }) {
  if (!isNamed(options.instance) || !instance_version) return name ?? "Unnamed data";
  return `${name ?? options.instance}, version ${number(instance_version)}`;
}

/** @type {(options: Options, what: string) => string} */
function rankedGoal({ minimize = [], budget }, what) {
  const verb = minimize[0] === "shortfall" ? "Come near to covering" : "Cover";
  const goal = `${verb} ${what} with ${minimize.map((name) => OBJECTIVES[name].aim).join(", then ")}`;
  if (budget === undefined) return goal;
  return `${goal}, for at most ${number(budget)}`;
}

/** @param {Options} options */
function curveGoal({ budget, unicost }) {
  if (budget === undefined && unicost) return "What each number of sets covers";
  if (budget === undefined) return "What each budget buys";
  if (unicost) return `What each number of sets covers, up to ${count(budget, "set")}`;
  return `What each budget buys, up to ${number(budget)}`;
}

/** @param {JobSummary} job */
function goal(job) {
  const { budget, curve, min_coverage, unicost } = job.options;
  let what = "everything";
  if (min_coverage !== undefined) what = `${number(withoutNoise(100 * min_coverage))}%`;
  if (isRanked(job)) return rankedGoal(job.options, what);
  if (curve) return curveGoal(job.options);
  if (budget !== undefined && unicost) return `Cover the most with ${count(budget, "set")}`;
  if (budget !== undefined) return `Cover the most for ${number(budget)}`;
  if (unicost) return `Cover ${what} with the fewest sets`;
  return `Cover ${what} at the least cost`;
}

/** @param {Options} reading */
function within({ radius, lat_column }) {
  if (typeof radius !== "number") return radius && `within ${radius}`;
  if (lat_column) return `within ${number(radius)} km`;
  return `within ${number(radius)}`;
}

/** @param {JobSummary} job */
function whichElements(job) {
  const universe = universeOf(job);
  if (!universe) return job.has_changes && "It came with a list of elements, or other changes that are not shown here.";
  if (Array.isArray(universe)) return `Asked for: ${some(universe, NAMES_IN_A_TITLE)}.`;
  const lines = Object.entries(universe).map(([name, demand]) => `${number(demand)} × ${name}`);
  return `Asked for: ${some(lines, NAMES_IN_A_TITLE)}.`;
}

/** @param {JobSummary} job */
function usesWeights({ options, instance }) {
  if (!instance.has.includes("weights")) return false;
  if (isRanked({ options })) return options.minimize?.[0] === "shortfall";
  return options.budget !== undefined || options.curve !== undefined || options.min_coverage !== undefined;
}

/** @param {JobSummary} job */
export function question(job) {
  const { options, instance, batch } = job;
  if (batch) return `A batch of ${count(batch.questions, "question")}.`;
  const { demand, max_sets, copies, required, forbidden, solutions } = options;
  const { threshold, weight_column } = instance.reading;
  /** @type {(attribute: "demands" | "copies", clause: string) => string} */
  const byDefault = (attribute, clause) =>
    sentences(clause, instance.has.includes(attribute) && "unless the data has a number of its own");
  const clauses = [
    goal(job),
    demand !== undefined && byDefault("demands", `each element ${count(demand, "time")}`),
    within(instance.reading),
    threshold !== undefined && `with a score of at least ${number(threshold)}`,
    usesWeights(job) && `counting each element as its ${weight_column ?? "weight"}`,
    max_sets !== undefined && `at most ${count(max_sets, "set")}`,
    copies === "any" && byDefault("copies", "each set any number of times"),
    typeof copies === "number" && byDefault("copies", `each set up to ${count(copies, "time")}`),
    options.disjoint && "nothing more often than asked",
    options.skip_uncoverable && "skipping what cannot be covered",
    options.cap_demands && "taking what there is where a demand cannot be met",
    required?.length && `with ${some(required, NAMES_IN_A_TITLE)}`,
    forbidden?.length && `without ${some(forbidden, NAMES_IN_A_TITLE)}`,
    solutions && `up to ${count(solutions, "alternative")}`,
  ];
  return sentences(`${clauses.filter(Boolean).join(", ")}.`, whichElements(job));
}
