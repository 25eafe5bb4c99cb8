// A command that asks the same again. It pins how the file was read, so that a later export is read alike.
import { address } from "../api.js";
import { currentData, filesOf } from "../data/reading.js";
import { sourceOf } from "../data/sources.js";
import { instanceOf, isNamed, universeOf } from "../jobs.js";
import { key } from "../key.js";
import { readingOptions } from "../options.js";
import { switchedOff } from "../question/question.js";

const LONGEST_INLINE_TEXT = 4000; // A longer one is easier to handle as a file.

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @type {(part: string, name: string, typed?: string) => string} */
function upload(part, name, typed) {
  const isShortText = typed !== undefined && typed.length <= LONGEST_INLINE_TEXT;
  if (isShortText) return `--form-string ${quoted(`${part}=${typed}`)}`;
  return `-F ${quoted(`${part}=@"${name.replace(/["\\]/g, "\\$&")}"`)}`;
}

/** @type {(options: Options, dropped: string[]) => Options} */
const without = (options, dropped) =>
  Object.fromEntries(Object.entries(options).filter(([name]) => !dropped.includes(name)));

/** @type {(job: Job, readingNames: string[]) => string[]} */
function withUploads(job, readingNames) {
  const { reading } = job.instance;
  const dropped = ["instance", "initial", "name"];
  // The job's own reading options name this week's rows and unused columns, so the pinned ones take their place.
  if (reading.format) dropped.push(...readingNames);
  const options = { ...reading, ...without(job.options, dropped) };
  const files = filesOf(job.options.instance);
  const uploads = sourceOf(job).files.map(({ part, name }) => upload(part, name, files?.[part]?.typed));
  return [`--form-string ${quoted(`options=${JSON.stringify(options)}`)}`, ...uploads];
}

/** @type {(job: Job, readingNames: string[]) => string[]} */
function onNamedInstance(job, readingNames) {
  const { kept } = currentData();
  const unset = Object.fromEntries(Object.keys(kept?.options ?? {}).map((name) => [name, undefined]));
  const asked = without({ ...unset, ...job.options }, ["initial", "name", "ttl", ...readingNames]);
  const body = { options: { ...asked, ...switchedOff(asked, kept) }, universe: universeOf(job) };
  return ["-H 'Content-Type: application/json'", `--data ${quoted(JSON.stringify(body))}`];
}

/**
 * Writes the command. There is none for a batch, or where the request held changes that cannot be repeated.
 * @param {Job} job
 */
export async function curlCommand(job) {
  const isOnNamedInstance = isNamed(instanceOf(job));
  if (job.batch || (job.has_changes && !isOnNamedInstance)) return "";
  const readingNames = (await readingOptions).map(({ name }) => name);

  const lines = [`curl ${quoted(address("v1/jobs?wait=60").href)}`];
  if (key()) lines.push('-H "Authorization: Bearer $KEY"');
  if (isOnNamedInstance) lines.push(...onNamedInstance(job, readingNames));
  else lines.push(...withUploads(job, readingNames));
  return lines.join(" \\\n  ");
}
