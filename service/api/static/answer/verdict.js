// What an answer achieves and how good it is, in words.
import { count, duration, number, percent, sentences, some } from "../words.js";
import { hasBudget, reach } from "./shown.js";

/** @typedef {Pick<Solution, "cost" | "covered" | "covered_weight" | "share">} Figures */

const WITHOUT_A_COVER = {
  queued: "Waiting for a worker…",
  running: "Solving…",
  succeeded: "Done",
  cancelled: "Stopped before any cover",
  failed: "No answer",
};

/** @type {Partial<Record<NonNullable<Result["stop_reason"]>, string>>} */
const ENDINGS = {
  stalled: "The search had stopped finding better answers; a time limit makes it go on.",
  time_limit: "The time was up.",
  deadline: "The deadline came; this is the best cover by then.",
  iterations: "The iterations were used up.",
  target_cost: "The target cost was reached.",
  max_gap: "It is as near to the best possible as was asked.",
  cancelled: "It was stopped; this is the best cover so far.",
};

/** @param {Figures} answer */
export function covering(answer) {
  const what = answer.covered_weight === null ? "covered" : "of the weight covered";
  return `${answer.share === null ? number(reach(answer)) : percent(answer.share)} ${what}`;
}

/** @type {(job: JobSummary, answer: Figures) => string} */
export const atCost = (job, { cost }) =>
  job.options.unicost ? `with ${count(cost, "set")}` : `at cost ${number(cost)}`;

/**
 * It leads with what is being optimised, as that is what "proven optimal" speaks of.
 * @type {(job: JobSummary, answer?: Figures | null) => string}
 */
export function headline(job, answer) {
  if (job.batch) return `${number(job.batch.answered)} of ${count(job.batch.questions, "question")} answered`;
  if (!answer) return WITHOUT_A_COVER[job.status];
  if (hasBudget(job) || job.options.curve) return `${covering(answer)}, ${atCost(job, answer)}`;
  return job.options.unicost ? count(answer.cost, "set") : `Cost ${number(answer.cost)}`;
}

/** @param {Shown} shown */
function distanceToBound({ job: { instance }, result }) {
  const most = result.covered_weight_bound ?? result.covered_bound;
  if (most !== null) {
    const total = result.covered_weight === null ? instance.elements : instance.total_weight;
    return `no choice covers more than ${total ? percent(Math.min(1, most / total), Math.ceil) : number(most)}`;
  }
  if (!result.lower_bound) return "not proven: a better choice may exist";
  const hundredths = Math.ceil(10000 * (result.cost / result.lower_bound - 1) - 1e-9);
  return `at most ${number(Math.max(hundredths, 1) / 100)}% above optimal`;
}

/** @param {Shown} shown */
export function quality(shown) {
  const { result, place } = shown;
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
    waiting && `${number(waiting)} ${waiting === 1 ? "has" : "have"} not been reached.`,
    "The download holds each answer.",
  );
}

/** @param {Problem["shortfalls"]} shortfalls */
export function shortStock(shortfalls) {
  const each = shortfalls?.map(
    ({ element, demand, available }) => `${element} (${number(available)} of ${number(demand)})`,
  );
  return each?.length ? `There is not enough of: ${some(each)}.` : "";
}

/** @param {Shown} shown */
export function facts({ job: { instance, timings, status }, result, answer }) {
  const sets = answer.counts
    ? `${count(answer.size, "choice")} of ${count(answer.cover.length, "set")}`
    : `${number(answer.size)} of ${count(instance.sets, "set")}`;
  const isAll = answer.covered === instance.elements;
  const elements = count(instance.elements, "element");
  const covered = isAll
    ? `all ${elements}`
    : `${number(answer.covered)} of ${elements} (${percent(answer.covered / instance.elements)})`;
  return sentences(
    `${sets} ${answer.size === 1 ? "covers" : "cover"} ${covered}${result.shortfalls?.length ? ", as far as there is enough" : ""}.`,
    !isAll && instance.total_weight && `They weigh ${number(reach(answer))} of ${number(instance.total_weight)}.`,
    status === "running" && "Still searching…",
    timings.solve_ms !== null && `Solving took ${duration(timings.solve_ms)}.`,
    result.stop_reason && ENDINGS[result.stop_reason],
  );
}
