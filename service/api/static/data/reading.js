// The data at hand: its files, what was said of them, and what the service made of that. Nothing here draws.
import { call, failureOf, getJson, keepInstance } from "../api.js";
import { isNamed } from "../jobs.js";
import { linked } from "../link.js";
import { readingOptions, unlessEmpty } from "../options.js";
import { recall, remember } from "../storage.js";
import { carriedOver, isSameSource, rememberSource, sourceOf, withChecksums } from "./sources.js";

/** @type {Data} */
let data = { options: {} };
/** @type {Map<string | undefined, Data>} That of the uploads which jobs have used. */
const used = new Map();
/** @type {((data: Data) => void)[]} */
const listeners = [];
let latestRead = Promise.resolve();

export const currentData = () => data;

/** @param {string | undefined} instanceId */
export const filesOf = (instanceId) => used.get(instanceId)?.files;

/** @param {(data: Data) => void} listener */
export const onData = (listener) => listeners.push(listener);

/**
 * Deletes an upload of this page that no job needs. If that fails, it expires.
 * @param {Data} upload
 */
function deleteUnlessUsed({ id, files }) {
  if (id && files && !used.has(id)) call(`v1/instances/${id}`, { method: "DELETE" }).catch(() => {});
}

/** @param {Data} next */
function change(next) {
  if (data.id !== next.id) deleteUnlessUsed(data);
  data = next;
  for (const listener of listeners) listener(data);
}

/** @type {(files: Uploads, asked: Data) => Promise<Data>} */
async function outcomeOf(files, asked) {
  const outcome = { ...asked, isReading: false };
  let known;
  let table;
  try {
    known = await withChecksums(files);
    if (asked.source) outcome.options = carriedOver(asked.options, asked.source, known);
    const kept = await keepInstance(files, outcome.options);
    table = kept.table;
    outcome.id = kept.id;
    outcome.view = table ?? undefined;
    outcome.summary = kept.instance;
    outcome.problem = undefined;
  } catch (error) {
    outcome.problem = failureOf(error);
    table = outcome.problem.table;
    outcome.view = table ?? asked.view; // The earlier table stays, so that what was just said can be taken back.
    outcome.summary = undefined;
  }
  outcome.options = table?.said ?? { ...outcome.options, roles: undefined };
  if (known) outcome.source = { files: known, said: outcome.options, reading: outcome.summary?.reading };
  return outcome;
}

/** @param {Data} wanted */
function read(wanted) {
  const { files } = wanted;
  const asked = { ...wanted, id: undefined, job: undefined, chosen: undefined, isReading: Boolean(files) };
  change(asked);
  if (!files) return;
  latestRead = outcomeOf(files, asked).then((outcome) => {
    if (data !== asked) return deleteUnlessUsed(outcome);
    remember("draft", { source: outcome.source, jobId: linked().id });
    change(outcome);
  });
}

/**
 * Reads again, with these options too. `roles` that the service has not yet answered stay before the new ones.
 * @param {Options} more
 * @param {Partial<Data>} changes
 */
export function readWith(more, changes = {}) {
  const wanted = { ...data, ...changes };
  if (!wanted.files) return;
  const roles = [...(wanted.options.roles ?? []), ...(more.roles ?? [])];
  read({ ...wanted, options: { ...wanted.options, ...more, roles: unlessEmpty(roles) } });
}

/**
 * Reads new files. Nothing that was said of earlier ones holds for these.
 * @param {Uploads | undefined} files
 * @param {Options} options
 */
export const readFiles = (files, options = {}) => read({ files, options });

/**
 * Holds some of the files until the others are chosen again too.
 * @param {Uploads} chosen
 */
export const waitForOtherFiles = (chosen) => change({ source: data.source, options: data.options, chosen });

/** Returns the data once it is read, for a job. */
export async function whenRead() {
  while (data.isReading) await latestRead;
  if (data.id && data.files && data.source) {
    used.set(data.id, data);
    rememberSource(data.id, data.source);
  }
  return data;
}

/** Brings back what was said before a reload. Returns whether there was anything. */
export function restoreDraft() {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (arrival?.type === "navigate") return false; // Whoever opens the page anew starts afresh.
  /** @type {{source?: Source, jobId?: string}} */
  const { source, jobId } = recall("draft") ?? {};
  if (!source || jobId !== linked().id || source.files[0].isTyped) return false;
  if (!jobId && !Object.keys(source.said).length) return false;
  change({ source, options: source.said });
  return true;
}

/** @param {KeptInstance} kept */
export function useNamedInstance(kept) {
  remember("draft", undefined);
  change({ id: kept.id, kept, summary: kept.instance, options: {} });
}

/**
 * Goes on with the data of a job that was opened by a link, or from the list.
 * @type {(job: Job, id: string | undefined) => Promise<void>}
 */
export async function useDataOf(job, id) {
  if (id && id === data.id) return;
  if (job.batch) return change({ options: {} });
  if (!isNamed(job.options.instance)) {
    const source = sourceOf(job);
    const options = Object.fromEntries((await readingOptions).map(({ name }) => [name, source.said[name]]));
    return change(used.get(id) ?? { id, job, source, summary: job.instance, options });
  }
  change({ id: job.options.instance, summary: job.instance, options: {} });
  await refreshNamedInstance(job.options.instance);
}

/**
 * Fetches the latest description of the named instance at hand. If it was deleted, asking it will say so.
 * @param {string | undefined} id
 */
export async function refreshNamedInstance(id) {
  /** @type {KeptInstance | undefined} */
  const kept = await getJson(`v1/instances/${id}`).catch(() => undefined);
  if (kept && data.id === id) useNamedInstance(kept);
}

/**
 * Whether the data at hand is what the job was asked of.
 * @param {Job} job
 */
export function isDataOf(job) {
  if (data.job?.id === job.id) return true;
  if (data.id && data.id === job.options.instance) return true;
  return Boolean(data.source && !data.chosen && isSameSource(data.source, sourceOf(job)));
}
