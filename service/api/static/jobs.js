// What can be read off a job, and which of its answers is on the screen.
import { recall, remember } from "./storage.js";

const GENERATED_ID = /^[0-9a-f]{32}$/i;

/** @param {string | undefined} instanceId */
export const isNamed = (instanceId) => instanceId !== undefined && !GENERATED_ID.test(instanceId);

/** @param {JobSummary} job */
export const hasEnded = (job) => !["queued", "running"].includes(job.status);

/** @param {{options: Options}} job */
export const isRanked = ({ options }) => Boolean(options.minimize?.length);

/**
 * Whether the aim is to cover the most for a budget. Under ranked objectives, a budget is only a cap.
 * @param {JobSummary} job
 */
export const seeksMost = (job) => job.options.budget !== undefined && !isRanked(job);

/**
 * A job does not give its universe back, so this tab keeps those that it sent.
 * @type {(job: JobSummary, universe: Universe) => void}
 */
export const rememberUniverse = (job, universe) => remember(`universe-${job.id}`, universe);

/** @type {(job: JobSummary) => Universe | undefined} */
export const universeOf = (job) => recall(`universe-${job.id}`);

/**
 * Finds the kept instance on which the same can be asked again, if there is one.
 * @param {JobSummary} job
 */
export function instanceOf(job) {
  if (job.batch || (job.has_changes && !universeOf(job))) return undefined;
  return job.options.instance;
}

/**
 * The weight that is covered, or the number of elements.
 * @param {{covered: number, covered_weight: number | null}} answer
 */
export const coverageOf = (answer) => answer.covered_weight ?? answer.covered;

/**
 * A demand that was lowered to what there is does not count as met.
 * @param {Figures} answer
 */
export const coveredAsAsked = (answer) => answer.covered_as_asked ?? answer.covered;

/** @param {Figures} answer */
export const shareAsAsked = (answer) => answer.share_as_asked ?? answer.share;

/** @param {Solution} answer */
export const countsOf = ({ cover, counts }) => new Map(cover.map((name, place) => [name, counts?.[place] ?? 1]));

/**
 * Picks an answer of the job. Null until the job has a cover.
 * @param {Job} job
 * @param {number} [picked] A place in the job's curve or alternatives.
 * @returns {Shown | null}
 */
export function shownOf(job, picked) {
  const { result } = job;
  if (!result) return null;
  const listed = result.curve ?? result.solutions ?? [];
  const placeOfResult = result.curve ? listed.length - 1 : 0;
  if (picked === undefined || picked >= listed.length || picked === placeOfResult) {
    return { job, result, answer: result, place: placeOfResult, isResult: true, isProven: result.optimal };
  }

  const answer = listed[picked];
  const isAsGood = answer.cost === result.cost && (!seeksMost(job) || coverageOf(answer) === coverageOf(result));
  const isProven = result.curve?.[picked].optimal ?? (result.optimal && isAsGood);
  return { job, result, answer, place: picked, isResult: false, isProven };
}

/** @type {(shown: Shown, part: string, query?: Record<string, number>) => string} */
export function pathOf({ job, place, isResult }, part, query = {}) {
  const parameters = Object.entries(query).map((entry) => entry.join("="));
  if (!isResult) parameters.push(`answer=${place}`);
  return `v1/jobs/${job.id}/${part}?${parameters.join("&")}`;
}
