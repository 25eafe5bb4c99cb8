// What one more rule changed.
import { html, show } from "../dom.js";
import { countsOf, coverageOf, coveredAsAsked, isRanked, seeksMost } from "../jobs.js";
import { number, OBJECTIVES, sentences, some, withoutNoise } from "../words.js";
import { objectiveNumber } from "./objectives.js";
import { listOfShortfalls } from "./verdict.js";

/**
 * @typedef {object} Before What a job is compared with.
 * @property {Job} job
 * @property {Solution & Partial<Result>} answer
 * @property {boolean} isProven
 * @property {string} link
 * @property {string} change
 * @property {boolean} liftsRule Whether a rule was also lifted, so that a better answer is no surprise.
 * @property {boolean} hasOtherData
 * @property {boolean} hasOtherQuestion
 */

/** @type {Map<string, Before>} */
const earlier = new Map();

/** @type {(job: Job, before: Before) => void} */
export function compareWith(job, before) {
  earlier.set(job.id, before);
}

/** @type {(what: string, before: number, after: number, write?: (value: number) => string) => string} */
function difference(what, before, after, write = number) {
  if (before === after) return `${what} stays ${write(after)}.`;
  const step = write(withoutNoise(Math.abs(after - before)));
  const sign = after > before ? "+" : "−";
  return `${what} goes from ${write(before)} to ${write(after)} (${sign}${step}).`;
}

/**
 * Lists the figures that the question minimizes, the most important first.
 * @type {(job: Job, answer: Before["answer"]) => number[]}
 */
function scores(job, answer) {
  if (isRanked(job) && answer.objectives) return answer.objectives.map(({ value }) => value);
  if (seeksMost(job)) return [-coverageOf(answer), answer.cost];
  return [answer.cost];
}

/**
 * Below 0 if the new answer is better, and above 0 if it is worse.
 * @type {(job: Job, before: Before, result: Result) => number}
 */
function compare(job, before, result) {
  const old = scores(job, before.answer);
  const steps = scores(job, result).map((score, place) => score - old[place]);
  return steps.find(Boolean) ?? 0;
}

/**
 * Says which elements get less than before, where demands are lowered to what there is.
 * @type {(before: Before, result: Result) => string}
 */
function newShortfalls(before, result) {
  const had = new Map(before.job.result?.shortfalls?.map(({ element, available }) => [element, available]));
  const worse = result.shortfalls?.filter(({ element, available }) => available < (had.get(element) ?? Infinity));
  if (!worse?.length) return "";
  return `More falls short: ${listOfShortfalls(worse)}.`;
}

/** @type {(before: Before, result: Result) => string} */
function changedCoverage({ answer }, result) {
  if (result.covered_as_asked === null && answer.covered_as_asked === null) {
    if (coverageOf(answer) === coverageOf(result)) return "";
    return difference("What is covered", coverageOf(answer), coverageOf(result));
  }
  return difference("The number of demands that are met", coveredAsAsked(answer), coveredAsAsked(result));
}

/** @type {(job: Job, before: Before, result: Result) => string} */
function changedObjectives(job, before, result) {
  const { answer } = before;
  if (!isRanked(job) || !result.objectives) {
    if (Boolean(job.options.unicost) !== Boolean(before.job.options.unicost)) return "";
    if (job.options.unicost) return difference("The number of sets", answer.cost, result.cost);
    return difference("The cost", answer.cost, result.cost);
  }
  const old = new Map(answer.objectives?.map(({ name, value }) => [name, value]));
  const each = result.objectives.map(({ name, value }) => {
    const was = old.get(name);
    if (was === undefined) return "";
    return difference(`“${OBJECTIVES[name].title}”`, was, value, (figure) => objectiveNumber(name, figure));
  });
  return sentences(...each);
}

/**
 * Says what changed besides the rule.
 * @type {(job: Job, before: Before) => string}
 */
function otherCause(job, before) {
  const isSameInstance = job.options.instance === before.job.options.instance;
  if (before.hasOtherData || (isSameInstance && job.instance_version !== before.job.instance_version)) return "data";
  if (before.hasOtherQuestion) return "question";
  return "";
}

/**
 * Says how the figures changed. Only two proven answers to the same question show what a rule costs.
 * @type {(job: Job, before: Before, result: Result) => string}
 */
function changedFigures(job, before, result) {
  const shortfalls = newShortfalls(before, result);
  const figures = sentences(shortfalls, changedCoverage(before, result), changedObjectives(job, before, result));
  const cause = otherCause(job, before);
  if (cause) return `${figures} Your ${cause} has changed too, so that is not the rule's doing alone.`;

  const coversLess = shortfalls || coverageOf(result) < coverageOf(before.answer);
  if (coversLess && result.cost < before.answer.cost) return `${figures} That is no saving, as less is covered.`;
  const order = compare(job, before, result);
  if (order < 0 && !coversLess && !before.liftsRule && !before.isProven) {
    return "The rule has no cost that can be shown. This answer is better only because the earlier one was not the best.";
  }
  if (order === 0 || (result.optimal && before.isProven)) return figures;
  return `${figures} The two are not both proven, so the difference may be within the gap.`;
}

/** @type {(before: Solution, after: Solution) => string} */
function changedSets(before, after) {
  const old = countsOf(before);
  const now = countsOf(after);
  /** @type {(counts: Map<Name, number>, others: Map<Name, number>) => Name[]} */
  const onlyIn = (counts, others) => {
    const own = [...counts].filter(([name]) => !others.has(name));
    if (!after.counts) return own.map(([name]) => name);
    return own.map(([name, times]) => `${number(times)} × ${name}`);
  };
  const recounted = [...now].flatMap(([name, times]) => {
    const was = old.get(name) ?? times;
    if (was === times) return [];
    return `${name} from ${number(was)} to ${number(times)}`;
  });
  const lists = Object.entries({ In: onlyIn(now, old), Out: onlyIn(old, now), "Other counts": recounted });
  const changes = lists.map(([label, names]) => names.length && `${label}: ${some(names)}.`);
  return sentences(...changes) || "The sets stay the same.";
}

/** @param {Job} job */
export function showChanges(job) {
  const before = earlier.get(job.id);
  if (!before) return show("changes");
  const { result } = job;
  const changes =
    result &&
    sentences(
      result.solutions && "This compares the best alternative of each.",
      changedFigures(job, before, result),
      changedSets(before.answer, result),
    );
  const back = html("a", { href: before.link }, "Back to the earlier answer");
  show("changes", html("strong", {}, `${before.change}. `), changes && `${changes} `, back);
}
