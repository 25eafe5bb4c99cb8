// Which answer of a job is on the screen, and what can be read off a job.

/** @param {JobSummary} job */
export const hasEnded = (job) => !["queued", "running"].includes(job.status);

/** @param {JobSummary} job */
export const hasBudget = (job) => job.options.budget !== undefined;

/**
 * The kept instance on which the same can be asked again, if there is one.
 * @param {JobSummary} job
 */
export const instanceOf = (job) => (job.has_changes || job.batch ? undefined : job.options.instance);

/** @param {{covered: number, covered_weight: number | null}} answer */
export const reach = (answer) => answer.covered_weight ?? answer.covered;

/** @param {Solution} answer */
export const countsOf = ({ cover, counts }) => new Map(cover.map((name, place) => [name, counts?.[place] ?? 1]));

/**
 * Null until the job has a cover.
 * @param {Job} job
 * @param {number} [picked] A place in the job's curve or alternatives.
 * @returns {Shown | null}
 */
export function shownOf(job, picked) {
  const { result } = job;
  if (!result) return null;
  const listed = result.curve ?? result.solutions ?? [];
  const ofResult = result.curve ? listed.length - 1 : 0;
  const place = picked !== undefined && picked < listed.length ? picked : ofResult;
  if (place === ofResult) return { job, result, answer: result, place, isResult: true, isProven: result.optimal };

  const answer = listed[place];
  const isAsGood = answer.cost === result.cost && (!hasBudget(job) || reach(answer) === reach(result));
  const isProven = result.curve ? result.curve[place].optimal : result.optimal && isAsGood;
  return { job, result, answer, place, isResult: false, isProven };
}

/** @type {(shown: Shown, part: string, query?: Record<string, number>) => string} */
export function pathOf({ job, place, isResult }, part, query = {}) {
  const entries = Object.entries(isResult ? query : { ...query, answer: place });
  return `v1/jobs/${job.id}/${part}?${entries.map((entry) => entry.join("=")).join("&")}`;
}
