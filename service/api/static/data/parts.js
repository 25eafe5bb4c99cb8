// The list of files, and the part that each plays.
import { button, byId, html, keepingFocus, menu, show } from "../dom.js";
import { knownFilesOf } from "./known_files.js";
import { currentData, readFiles, say } from "./reading.js";

/** @type {Part[]} */
const PARTS = ["file", "sets", "elements"];
const HOLDS = {
  file: "says what covers what, or where the sites are",
  sets: "describes the sets: costs, groups, rules",
  elements: "describes the elements, or the places to reach",
};

/** @param {Uploads} files */
const partsOf = (files) => PARTS.filter((part) => files[part]);

/**
 * A first guess, which the list shows and lets the user change.
 * @type {(files: File[]) => Promise<Uploads>}
 */
export async function guessParts(files) {
  if (files.length === 1) return { file: files[0] };
  const bySize = files.toSorted((one, other) => other.size - one.size);
  const starts = await Promise.all(
    bySize.map(async (file) => `${file.name} ${(await file.slice(0, 300).text()).split("\n")[0]}`),
  );
  let sets = bySize.findLast((_, i) => /\.xml |^(sets|costs)\b/i.test(starts[i]));
  const elements = bySize.findLast(
    (file, i) => file !== sets && /^elements\b|weight|demand|population|people/i.test(starts[i]),
  );
  if (files.length === 2 && elements) sets = undefined;
  const rest = bySize.filter((file) => file !== sets && file !== elements);
  return { file: rest.shift(), sets: sets ?? rest.shift(), elements: elements ?? rest.shift() };
}

/**
 * While the main file stays, so does what was said of it.
 * @param {Uploads} wanted
 * @param {Options} [options] For a new main file.
 */
export function useParts(wanted, options) {
  const files = Object.fromEntries(partsOf(wanted).map((part) => [part, wanted[part]]));
  const before = currentData().files;
  if (!before || before.file !== files.file) return readFiles(files, options);
  const changed = PARTS.filter((part) => before[part] !== files[part]);
  const noSheets = Object.fromEntries(changed.map((part) => [`${part}_sheet`, undefined]));
  say({ ...noSheets, roles: changed.map((part) => `reset=${part}`) }, { files });
}

/**
 * The file that had the part takes the one that comes free, and some file is always the main one.
 * @type {(files: Uploads, from: Part, to: Part) => Uploads}
 */
function moved(files, from, to) {
  const next = { ...files, [from]: files[to], [to]: files[from] };
  const spare = partsOf(next).find((part) => part !== to);
  return next.file || !spare ? next : { ...next, file: next[spare], [spare]: undefined };
}

/** @type {(files: Uploads, part: Part) => HTMLElement} */
function fileItem(files, part) {
  const name = files[part]?.name;
  if (partsOf(files).length === 1) return html("li", {}, html("strong", {}, name));
  const about = { "aria-label": `What ${name} holds`, "data-key": `part ${name}` };
  const holds = menu(
    Object.entries(HOLDS),
    part,
    (to) => useParts(moved(files, part, /** @type {Part} */ (to))),
    about,
  );
  const remove = button("Remove", () => useParts({ ...files, [part]: undefined }), { "aria-label": `Remove ${name}` });
  return html("li", { class: "row chips" }, html("strong", {}, name), holds, part !== "file" && remove);
}

/** @param {Data} data */
function items({ files, job, id }) {
  if (files)
    return files.file?.typed && partsOf(files).length === 1 ? [] : partsOf(files).map((part) => fileItem(files, part));
  if (!job || job.batch) return [];
  const names = knownFilesOf(job).map(
    ({ part, name }) => name ?? (part === "file" ? (job.name ?? "Unnamed data") : `a table of ${part}`),
  );
  const remark = `The service keeps no files. To ${id ? "change how they are read" : "ask again"}, choose them once more.`;
  return [html("li", {}, html("strong", {}, names.join(", "))), html("li", { class: "quiet" }, remark)];
}

/** @param {Data} data */
export function showParts(data) {
  keepingFocus(byId("files"), () => show("files", ...items(data)));
}

/**
 * A further file may go with those at hand, or replace them.
 * @type {(file: File, files: Uploads, startAgain: () => void) => void}
 */
export function askForPart(file, files, startAgain) {
  const dialog = byId("further-file");
  /** @type {(label: string, then: () => void) => HTMLElement} */
  const answer = (label, then) =>
    button(label, () => {
      dialog.close();
      then();
    });
  const additions = PARTS.slice(1).map((part) => {
    const replaces = files[part] ? `, in place of ${files[part].name}` : "";
    return answer(`Yes, it ${HOLDS[part]}${replaces}`, () => useParts({ ...files, [part]: file }));
  });
  const title = html("h2", { id: "further-title" }, `Does ${file.name} go with ${files.file?.name}?`);
  const answers = [answer("No, start again with this file", startAgain), ...additions, answer("Cancel", () => {})];
  dialog.replaceChildren(html("div", { class: "stack" }, title, ...answers));
  dialog.showModal();
}
