// The data at hand: its files, what was said of them, and what the service made of that. Nothing here draws.
import { call, keepInstance, problemOf } from "../api.js";
import { rememberFiles } from "./known_files.js";

/** @type {Data} */
let data = { options: {}, settled: [] };
/** @type {Map<string | undefined, Data>} That of the instances which jobs have used. */
const used = new Map();
/** @type {((data: Data) => void)[]} */
const listeners = [];
let latestRead = Promise.resolve();

export const currentData = () => data;

/** @param {string | undefined} instanceId */
export const filesOf = (instanceId) => used.get(instanceId)?.files;

/** @param {(data: Data) => void} listener */
export const onData = (listener) => listeners.push(listener);

/** @param {string | undefined} id */
function dropUnlessUsed(id) {
  if (id && !used.has(id)) call(`v1/instances/${id}`, { method: "DELETE" }).catch(() => {}); // It expires otherwise.
}

/** @param {Data} next */
function change(next) {
  if (data.id !== next.id) dropUnlessUsed(data.id);
  data = next;
  for (const listener of listeners) listener(data);
}

/**
 * Without a table in the reply, the earlier one stays, so that what was just said can be taken back.
 * @type {(asked: Data, table?: TableView | null) => Data}
 */
function withTable(asked, table) {
  const options = table?.said ?? { ...asked.options, roles: undefined };
  return { ...asked, options, view: table ?? asked.view, isReading: false };
}

/** @type {(files: Uploads, asked: Data) => Promise<Data>} */
async function outcomeOf(files, asked) {
  try {
    const { id, instance, table } = await keepInstance(files, asked.options);
    return { ...withTable(asked, table), view: table ?? undefined, id, summary: instance, problem: undefined };
  } catch (error) {
    const problem = problemOf(error);
    return { ...withTable(asked, problem.table), summary: undefined, problem };
  }
}

/** @param {Data} wanted */
function read(wanted) {
  const { files } = wanted;
  const asked = { ...wanted, id: undefined, isReading: Boolean(files) };
  change(asked);
  if (!files) return;
  latestRead = outcomeOf(files, asked).then((outcome) =>
    data === asked ? change(outcome) : dropUnlessUsed(outcome.id),
  );
}

/**
 * Reads again, with these options too. `roles` that the service has not yet answered stay before the new ones.
 * @param {Options} more
 * @param {Partial<Data>} changes
 */
export function say(more, changes = {}) {
  if (!data.files) return;
  const wanted = { ...data, ...changes };
  const roles = [...(wanted.options.roles ?? []), ...(more.roles ?? [])];
  read({ ...wanted, options: { ...wanted.options, ...more, roles: roles.length ? roles : undefined } });
}

/**
 * Nothing that was said of earlier files holds for these.
 * @param {Uploads | undefined} files
 * @param {Options} options
 */
export const readFiles = (files, options = {}) => read({ files, options, settled: [] });

/** The data once it is read, for a job. */
export async function whenRead() {
  while (data.isReading) await latestRead;
  if (data.id) used.set(data.id, data);
  if (data.id && data.files) rememberFiles(data.id, data.files);
  return data;
}

/**
 * Goes on with the data of a job that was opened by a link, or from the list.
 * @type {(job: Job, instanceId: string | undefined) => void}
 */
export function useDataOf(job, id) {
  if (id && id === data.id) return;
  const summary = job.batch ? undefined : job.instance;
  const kept = used.get(id) ?? { id, job, summary, options: {}, settled: [] };
  if (id) used.set(id, kept);
  change(kept);
}

export const openDoubts = () => data.summary?.doubts.filter(({ detail }) => !data.settled.includes(detail)) ?? [];
