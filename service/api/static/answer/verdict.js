// What an answer achieves and how good it is, in words.
import { coverageOf, coveredAsAsked, isRanked, seeksMost, shareAsAsked } from "../jobs.js";
import { count, duration, number, OBJECTIVES, percent, sentences, some, withoutNoise } from "../words.js";
import { isProven, objectiveNumber } from "./objectives.js";

const WITHOUT_A_COVER = {
  queued: "Waiting for a worker…",
  running: "Solving…",
  succeeded: "Done",
  cancelled: "Stopped before any cover",
  failed: "No answer",
};

/** @type {Partial<Record<NonNullable<Result["stop_reason"]>, string>>} */
const STOP_REASONS = {
  stalled: "The search had stopped finding better answers; a time limit makes it go on.",
  time_limit: "The time was up.",
  deadline: "The deadline came; this is the best cover by then.",
  iterations: "The iterations were used up.",
  target_cost: "The target cost was reached.",
  max_gap: "It is as near to the best possible as was asked.",
  cancelled: "It was stopped; this is the best cover so far.",
};
const ROUNDING_SLACK = 1e-9; // So that noise does not round 2% up to 2.01%.

/** @param {Figures} answer */
export function covering(answer) {
  const what = answer.covered_weight === null ? "covered" : "of the weight covered";
  const share = shareAsAsked(answer);
  if (share === null) return `${number(coverageOf(answer))} ${what}`; // Older results have no shares.
  return `${percent(share)} ${what}`;
}

/** @type {(job: JobSummary, answer: Figures) => string} */
export function atCost(job, { cost }) {
  if (job.options.unicost) return `with ${count(cost, "set")}`;
  return `at cost ${number(cost)}`;
}

/** @param {ObjectiveValue} objective */
function objectiveInWords({ name, value }) {
  if (name === "size") return count(value, "set");
  if (name === "extras") return count(value, "extra element");
  return `${name} ${objectiveNumber(name, value)}`;
}

/** @type {(job: JobSummary, answer: Figures) => string} */
function achievement(job, answer) {
  if (isRanked(job) && answer.objectives) {
    const text = answer.objectives.map(objectiveInWords).join(", ");
    return text[0].toUpperCase() + text.slice(1);
  }
  if (job.options.unicost) return count(answer.cost, "set");
  return `Cost ${number(answer.cost)}`;
}

/**
 * Sums an answer up. It leads with what is being optimised, as that is what "proven optimal" speaks of.
 * @type {(job: JobSummary, answer?: Figures | null) => string}
 */
export function headline(job, answer) {
  if (job.batch) return `${number(job.batch.answered)} of ${count(job.batch.questions, "question")} answered`;
  if (!answer) return WITHOUT_A_COVER[job.status];
  if (seeksMost(job) || job.options.curve) return `${covering(answer)}, ${atCost(job, answer)}`;
  const isShort = answer.covered_as_asked !== null || job.options.skip_uncoverable;
  const short = job.instance.elements - coveredAsAsked(answer);
  if (isShort && short > 0) return `${achievement(job, answer)}, with ${count(short, "element")} short`;
  return achievement(job, answer);
}

/** @param {Shown} shown */
function distanceToBound({ job, result }) {
  const unproven = isRanked(job) && result.objectives?.find((objective) => !isProven(objective));
  if (unproven) return `not proven from “${OBJECTIVES[unproven.name].title}” on`;

  const most = result.covered_weight_bound ?? result.covered_bound;
  if (most !== null) {
    let total = job.instance.total_weight;
    if (result.covered_weight === null) total = job.instance.elements;
    if (!total) return `no choice covers more than ${number(most)}`;
    return `no choice covers more than ${percent(Math.min(1, most / total), Math.ceil)}`;
  }
  if (!result.lower_bound) return "not proven: a better choice may exist";
  const hundredths = Math.ceil(10000 * (result.cost / result.lower_bound - 1) - ROUNDING_SLACK);
  return `at most ${number(Math.max(hundredths, 1) / 100)}% above optimal`;
}

/** @param {Shown} shown */
export function quality(shown) {
  const { result, place } = shown;
  if (shown.isProven && result.shortfalls?.length) return "proven optimal, for demands lowered to what there is";
  if (shown.isProven) return "proven optimal";
  if (shown.isResult) return distanceToBound(shown);
  if (result.curve) return "not proven: another choice may cover more, or cost less";
  if (result.solutions_proven) return `alternative ${place + 1}: only those before it can be better`;
  return "not proven: better alternatives may exist";
}

/** @param {Job} job */
export function factsWithoutCover({ batch, instance }) {
  if (!batch) return `${count(instance.sets, "set")}, ${count(instance.elements, "element")}.`;
  const waiting = batch.questions - batch.answered - batch.failed;
  return sentences(
    batch.failed && `${number(batch.failed)} could not be answered.`,
    waiting && `${number(waiting)} had no turn yet.`,
    "The download holds each answer.",
  );
}

/** @param {NonNullable<Result["shortfalls"]>} shortfalls */
export const listOfShortfalls = (shortfalls) =>
  some(shortfalls.map(({ element, demand, available }) => `${element} (${number(available)} of ${number(demand)})`));

/** @type {(instance: InstanceSummary, answer: Solution) => string} */
function whatIsCovered(instance, answer) {
  let sets = `${number(answer.size)} of ${count(instance.sets, "set")}`;
  if (answer.counts) sets = `${count(answer.size, "choice")} of ${count(answer.cover.length, "set")}`;
  let subject = `${sets} cover`;
  if (answer.size === 1) subject += "s";
  const elements = count(instance.elements, "element");
  const covered = coveredAsAsked(answer);
  if (covered === instance.elements) return `${subject} all ${elements}.`;

  const part = `${subject} ${number(covered)} of ${elements} (${percent(covered / instance.elements)}).`;
  const total = instance.total_weight;
  if (!total) return part;
  let weight = coverageOf(answer);
  if (answer.share_as_asked !== null) weight = withoutNoise(answer.share_as_asked * total);
  return `${part} They weigh ${number(weight)} of ${number(total)}.`;
}

/** @param {Shown} shown */
export function facts({ job: { instance, timings, status }, result, answer }) {
  return sentences(
    whatIsCovered(instance, answer),
    status === "running" && "Still searching…",
    timings.solve_ms !== null && `Solving took ${duration(timings.solve_ms)}.`,
    result.stop_reason && STOP_REASONS[result.stop_reason],
  );
}
