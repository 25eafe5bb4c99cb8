// Step 1: files that are chosen, dropped, pasted or examples.
import { button, byId, html, save } from "../dom.js";
import { count } from "../words.js";
import { EXAMPLES } from "./examples.js";
import { knownFilesOf } from "./known_files.js";
import { askForPart, guessParts, useParts } from "./parts.js";
import { currentData, onData, readFiles } from "./reading.js";
import { TEMPLATES } from "./templates.js";
import { zipped } from "./zip.js";

const TYPING_PAUSE_MS = 350;
const MOST_PARTS = 3;
const PASTED = "Pasted text";
/** @type {(question?: Options) => void} */
let onNewData;
let typing = 0;

/** @param {File[]} chosen */
async function startWith(chosen) {
  const isMarxan = chosen.length > 1 && chosen.some(({ name }) => /^puvspr/i.test(name));
  const areOneInput = chosen.length > MOST_PARTS || isMarxan;
  const files = areOneInput
    ? { file: new File([await zipped(chosen)], count(chosen.length, "file")) }
    : await guessParts(chosen);
  onNewData({});
  useParts(files);
}

/**
 * The files of a job that was opened by a link are read as they were for that job. Returns whether these are they.
 * @type {(job: Job, chosen: File[]) => boolean}
 */
function takeBack(job, chosen) {
  const parts = knownFilesOf(job).map(({ part, name, size }) => {
    const wanted = name ?? (part === "file" && job.name);
    return { part, file: chosen.find((file) => file.name === wanted && file.size === (size ?? file.size)) };
  });
  const [main, ...sides] = parts;
  if (!main.file || parts.filter(({ file }) => file).length < chosen.length) return false;
  const roles = sides.filter(({ file }) => !file).map(({ part }) => `reset=${part}`);
  useParts(Object.fromEntries(parts.map(({ part, file }) => [part, file])), { ...job.instance.reading, roles });
  return true;
}

/** @param {File[]} chosen */
function take(chosen) {
  if (!chosen.length) return;
  clearTimeout(typing);
  typing = 0;
  const { files, job, view, summary } = currentData();
  if (job && takeBack(job, chosen)) return;
  const isExample = files?.file?.typed !== undefined && files.file.name !== PASTED;
  if (!files || isExample || chosen.length > 1) return startWith(chosen);

  const [file] = chosen;
  const [samePart] = Object.entries(files).find(([, { name }]) => name === file.name) ?? [];
  if (samePart) return useParts({ ...files, [samePart]: file });
  if (view || summary) askForPart(file, files, () => startWith(chosen));
  else startWith(chosen);
}

/** @type {(name: string, text: string) => Upload} */
const typedFile = (name, text) => Object.assign(new File([text], name), { typed: text });

function finishTyping() {
  if (!typing) return;
  clearTimeout(typing);
  typing = 0;
  const text = byId("text").value;
  const { files } = currentData();
  const wasEdited = files?.file?.name === PASTED;
  onNewData(wasEdited ? undefined : {});
  readFiles(text.trim() ? { ...(wasEdited && files), file: typedFile(PASTED, text) } : undefined);
}

/** @param {string} name */
function useExample(name) {
  const { text, reading, question = {} } = EXAMPLES[name]();
  onNewData(question);
  readFiles({ file: typedFile(`Example: ${name}`, text) }, reading);
}

/** @param {Data} data */
function showText({ files }) {
  const typed = Object.values(files ?? {}).find((file) => file.typed !== undefined)?.typed ?? "";
  if (!typing && byId("text").value.trim() !== typed.trim()) byId("text").value = typed;
  byId("choose").textContent = files && !typed ? "Add or replace a file" : "Choose files";
  byId("text").rows = files && !typed ? 1 : 3;
}

/** @param {DragEvent} event */
function onDrag(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") take([...event.dataTransfer.files]);
}

/** @param {typeof onNewData} then Gets the question for new data, and none if the same text was only edited. */
export function startFiles(then) {
  onNewData = then;
  onData(showText);
  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", () => {
    take([...(byId("file").files ?? [])]);
    byId("file").value = ""; // So that the same file can be chosen again after it was mended.
  });
  byId("text").addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(finishTyping, TYPING_PAUSE_MS);
  });
  byId("text").addEventListener("blur", finishTyping);
  document.addEventListener("dragover", onDrag);
  document.addEventListener("dragleave", onDrag);
  document.addEventListener("drop", onDrag);

  byId("examples").append(...Object.keys(EXAMPLES).map((name) => button(name, () => useExample(name))));
  for (const [name, { about, text }] of Object.entries(TEMPLATES)) {
    const download = button(name, () => save(new Blob([text], { type: "text/csv" }), name));
    byId("templates").append(html("li", { class: "chips" }, download, " ", html("span", { class: "quiet" }, about)));
  }
}
