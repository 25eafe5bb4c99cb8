// A command that asks the same again. It pins how the file was read, so that a later export is read alike.
import { address } from "../api.js";
import { knownFilesOf } from "../data/known_files.js";
import { filesOf } from "../data/reading.js";
import { key } from "../key.js";
import { described } from "../options.js";

const MOST_INLINE = 4000;

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @type {(part: string, name: string, typed?: string) => string} */
function upload(part, name, typed) {
  const isShortText = typed !== undefined && typed.length <= MOST_INLINE;
  if (isShortText) return `--form-string ${quoted(`${part}=${typed}`)}`;
  return `-F ${quoted(`${part}=@"${name.replace(/["\\]/g, "\\$&")}"`)}`;
}

/**
 * The job's own words on reading name this week's rows and unused columns, so the pinned ones take their place.
 * @param {Job} job
 */
async function optionsOf({ options, instance: { reading } }) {
  const ofReading = (await described).filter((option) => option["x-reading"] && option.name !== "strict");
  const dropped = ["instance", "initial", ...(reading.format ? ofReading.map(({ name }) => name) : [])];
  return { ...reading, ...Object.fromEntries(Object.entries(options).filter(([name]) => !dropped.includes(name))) };
}

/** @param {Job} job */
export async function curlCommand(job) {
  const options = await optionsOf(job);
  const files = filesOf(job.options.instance);
  const uploads = knownFilesOf(job).map(({ part, name }) =>
    upload(part, name ?? `YOUR_${part.toUpperCase()}`, files?.[part]?.typed),
  );
  return [
    `curl ${quoted(address("v1/jobs?wait=60").href)}`,
    ...(key() ? ['-H "Authorization: Bearer $KEY"'] : []),
    `--form-string ${quoted(`options=${JSON.stringify(options)}`)}`,
    ...uploads,
  ].join(" \\\n  ");
}
