// Which files some data came from, and what was said of them. What the files hold is never stored.
import { recall, remember } from "../storage.js";
import { checksumOf } from "./checksum.js";

/** @type {Part[]} */
export const PARTS = ["file", "sets", "elements"];
/** @type {Side[]} */
export const SIDES = ["sets", "elements"];
const BETWEEN_NAMES = " + ";
const LONGEST_JOB_NAME = 255;

/** @type {(files: Uploads) => KnownFile[]} */
export const namesOf = (files) =>
  PARTS.flatMap((part) => {
    const file = files[part];
    if (!file) return [];
    return { part, name: file.name, isTyped: file.typed !== undefined };
  });

/** @type {(files: Uploads) => Promise<KnownFile[]>} */
export async function withChecksums(files) {
  const known = namesOf(files);
  for (const each of known) each.checksum = await checksumOf(/** @type {File} */ (files[each.part]));
  return known;
}

/**
 * Names a job after all its files, so that the names also reach whoever gets its link.
 * @param {Source} source
 */
export function jobName({ files }) {
  const names = files.map(({ name }) => name).join(BETWEEN_NAMES);
  return [...names].slice(0, LONGEST_JOB_NAME).join("");
}

/** @type {(instanceId: string, source: Source) => void} */
export const rememberSource = (instanceId, source) => remember(`source-${instanceId}`, source);

/**
 * Finds where a job's data came from. A job from elsewhere tells only its name, its parts and its options.
 * @type {(job: Job) => Source}
 */
export function sourceOf({ name, options, instance }) {
  /** @type {Source | undefined} */
  const remembered = recall(`source-${options.instance}`);
  if (remembered) return remembered;

  const parts = PARTS.filter((part) => part === "file" || instance.tables.includes(part));
  let names = name?.split(BETWEEN_NAMES) ?? [];
  if (names.length !== parts.length) names = [name ?? "Unnamed data"];
  const files = parts.map((part, place) => ({ part, name: names[place] ?? `a table of ${part}` }));
  return { files, said: options, reading: instance.reading };
}

/** @param {Source} source */
export const hasChecksums = ({ files }) => files.every(({ checksum }) => checksum !== undefined);

/** @param {Source} source */
function fingerprint({ files, reading = {} }) {
  const options = Object.entries(reading).sort();
  return JSON.stringify([files.map(({ part, checksum }) => [part, checksum]), options]);
}

/**
 * Whether the same bytes were read in the same way.
 * @type {(one: Source, other: Source) => boolean}
 */
export const isSameSource = (one, other) => hasChecksums(one) && fingerprint(one) === fingerprint(other);

/**
 * Fits what was said to files that have changed. A row's number would skip another row there, so it goes by its cells.
 * @type {(options: Options, before: Source, now: KnownFile[]) => Options}
 */
export function carriedOver(options, before, now) {
  const carried = { ...options };
  for (const table of PARTS) {
    const file = now.find(({ part }) => part === table) ?? now[0]; // Without a file of its own, it is a sheet.
    const isUnchanged = before.files.some(({ part, checksum }) => part === file.part && checksum === file.checksum);
    const { rows, where } = skippingOptions(table);
    if (isUnchanged || !options[rows]?.some(Boolean)) continue;
    carried[rows] = before.reading?.[rows]?.filter((row) => row === 0); // 0 says that no other row is skipped.
    carried[where] = before.reading?.[where] ?? options[where];
  }
  return carried;
}

/** @param {Part} table */
export function skippingOptions(table) {
  if (table === "file") return /** @type {const} */ ({ rows: "skip_rows", where: "skip_where" });
  return /** @type {const} */ ({ rows: `${table}_skip_rows`, where: `${table}_skip_where` });
}
