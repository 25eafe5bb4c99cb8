// The list of files, and the part that each plays.
import { button, byId, html, keepingFocus, menu, show } from "../dom.js";
import { currentData, readFiles, readWith, waitForOtherFiles } from "./reading.js";
import { namesOf, PARTS, SIDES } from "./sources.js";

export const CONTENTS = {
  file: "says what covers what, or where the sites are",
  sets: "describes the sets: costs, groups, rules",
  elements: "describes the elements, or the places to reach",
};
const HEADER_BYTES = 300; // Enough for the first headers.

/** @param {Uploads} files */
const partsOf = (files) => PARTS.filter((part) => files[part]);

/** @type {(files: Uploads) => Uploads} */
const withoutGaps = (files) => Object.fromEntries(partsOf(files).map((part) => [part, files[part]]));

/** Lists the files at hand, or else those that the data came from before a reload or a link. */
export function knownFiles() {
  const { files, source } = currentData();
  if (files) return namesOf(files);
  return source?.files ?? [];
}

/** @param {File} file */
async function nameAndHeader(file) {
  const lines = (await file.slice(0, HEADER_BYTES).text()).split("\n");
  const header = lines.find((line) => /[,;\t]/.test(line)) ?? lines[0]; // Titles may stand above it.
  return `${file.name} ${header}`;
}

/**
 * Makes a first guess at each file's part, which the list shows and lets the user change.
 * @type {(files: File[]) => Promise<Uploads>}
 */
export async function guessParts(files) {
  if (files.length === 1) return { file: files[0] };
  const bySize = files.toSorted((one, other) => other.size - one.size);
  const starts = await Promise.all(bySize.map(nameAndHeader));
  let sets = bySize.findLast((_, i) => /\.xml |^(sets|costs)\b/i.test(starts[i]));
  const elements = bySize.findLast(
    (file, i) => file !== sets && /^elements\b|weight|demand|population|people/i.test(starts[i]),
  );
  if (files.length === 2 && elements) sets = undefined;
  const rest = bySize.filter((file) => file !== sets && file !== elements);
  return withoutGaps({ file: rest.shift(), sets: sets ?? rest.shift(), elements: elements ?? rest.shift() });
}

/**
 * Reads with other side tables. What was said of the main one stays.
 * @type {(files: Uploads, changed: Side[]) => void}
 */
function readWithNewSides(files, changed) {
  /** @type {Options} */
  const reset = { roles: changed.map((side) => `reset=${side}`) };
  for (const side of changed) {
    reset[`${side}_sheet`] = undefined;
    reset[`${side}_header_row`] = undefined;
  }
  readWith(reset, { files });
}

/**
 * Gives the files these parts. While the main file stays, so does what was said of it.
 * @param {Uploads} wanted
 */
export function useParts(wanted) {
  const files = withoutGaps(wanted);
  const before = currentData().files;
  if (!before || before.file !== files.file) return readFiles(files);
  const changed = SIDES.filter((side) => before[side] !== files[side]);
  readWithNewSides(files, changed);
}

/**
 * Takes the same files again, or newer versions of them. All that was said stays.
 * @param {Uploads} newer
 */
export function replaceFiles(newer) {
  const { files, chosen } = currentData();
  const all = { ...(files ?? chosen), ...newer };
  if (knownFiles().every(({ part }) => all[part])) readWith({}, { files: all, view: undefined });
  else waitForOtherFiles(all);
}

/**
 * Gives a file another part. The file that had it takes the one that comes free, and some file is always the main one.
 * @type {(files: Uploads, from: Part, to: Part) => Uploads}
 */
function moved(files, from, to) {
  const next = { ...files, [from]: files[to], [to]: files[from] };
  const spare = partsOf(next).find((part) => part !== to);
  if (next.file || !spare) return next;
  return { ...next, file: next[spare], [spare]: undefined };
}

/** @type {(files: Uploads, part: Part) => HTMLElement} */
function fileItem(files, part) {
  const name = files[part]?.name;
  if (partsOf(files).length === 1) return html("li", {}, html("strong", {}, name));
  /** @param {string} to */
  const move = (to) => useParts(moved(files, part, /** @type {Part} */ (to)));
  const about = { "aria-label": `What ${name} holds`, "data-key": `part ${name}` };
  const contents = menu(Object.entries(CONTENTS), part, move, about);
  const remove = button("Remove", () => useParts({ ...files, [part]: undefined }), { "aria-label": `Remove ${name}` });
  return html("li", { class: "row chips" }, html("strong", {}, name), contents, part !== "file" && remove);
}

/** @param {Uploads} chosen */
function waitingItem(chosen) {
  const missing = knownFiles().filter(({ part }) => !chosen[part]);
  const sides = SIDES.filter((side) => missing.some(({ part }) => part === side));
  const names = missing.map(({ name }) => name).join(" and ");
  const goOn = chosen.file && button(`Go on without ${names}`, () => readWithNewSides(chosen, sides));
  return html("li", { class: "stack notice" }, html("p", {}, `Choose ${names} too.`), goOn);
}

/** @param {Uploads} files */
function forgetItem(files) {
  const forget = button("Forget all I said of how to read this", () => readFiles(files));
  return html("li", { class: "chips" }, forget);
}

/** @type {(data: Data) => Child[]} */
function items({ files, chosen, source, id, options }) {
  const hasSaid = Object.keys(options).length > 0;
  if (files?.file?.typed && partsOf(files).length === 1) return [];
  if (files) return [...partsOf(files).map((part) => fileItem(files, part)), hasSaid && forgetItem(files)];
  if (!source) return [];

  const names = html("li", {}, html("strong", {}, source.files.map(({ name }) => name).join(", ")));
  if (chosen) return [names, waitingItem(chosen)];
  const purpose = id ? "change how they are read" : "go on";
  const remark = `The service keeps no files. To ${purpose}, choose them once more: what was said of them holds.`;
  return [names, html("li", { class: "quiet" }, remark)];
}

/** @param {Data} data */
export function showParts(data) {
  keepingFocus(byId("files"), () => show("files", ...items(data)), ["choose"]);
}
