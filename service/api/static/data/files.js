// Step 1: files that are chosen, dropped, pasted or examples.
import { button, byId, html, save } from "../dom.js";
import { count } from "../words.js";
import { EXAMPLES } from "./examples.js";
import { askAboutFiles } from "./further_files.js";
import { guessParts, knownFiles, replaceFiles } from "./parts.js";
import { currentData, onData, readFiles } from "./reading.js";
import { PARTS } from "./sources.js";
import { TEMPLATES } from "./templates.js";
import { zipped } from "./zip.js";

const TYPING_PAUSE_MS = 350;
const PASTED = "Pasted text";
/** @type {(question?: Options) => void} */
let onNewData;
let typingTimer = 0;

/** @param {Uploads} files */
function startWith(files) {
  onNewData({});
  readFiles(files);
}

/**
 * Whether the files are a folder of sets or the tables of Marxan, and not a table with its side tables.
 * @param {File[]} chosen
 */
function areOneInput(chosen) {
  const isMarxan = chosen.length > 1 && chosen.some(({ name }) => /^puvspr/i.test(name));
  return chosen.length > PARTS.length || isMarxan;
}

/** Whether there is nothing at hand that a further file could go with. */
function isBlank() {
  const { files, view, summary, problem } = currentData();
  const [main] = knownFiles();
  if (!main || (problem && !view && !summary)) return true;
  return Boolean(main.isTyped) && files?.file?.name !== PASTED;
}

/** @param {File[]} chosen */
async function take(chosen) {
  if (!chosen.length) return;
  stopTypingTimer();
  if (areOneInput(chosen)) return startWith({ file: new File([await zipped(chosen)], count(chosen.length, "file")) });

  const known = knownFiles();
  const namesakes = known.flatMap(({ part, name }) => {
    const file = chosen.find((each) => each.name === name);
    if (!file) return [];
    return [[part, file]];
  });
  if (namesakes.length === chosen.length) return replaceFiles(Object.fromEntries(namesakes));

  const files = await guessParts(chosen);
  const mayGoWithKnown = chosen.length === 1 || chosen.length === known.length;
  if (isBlank() || !mayGoWithKnown) return startWith(files);
  askAboutFiles(files, () => startWith(files));
}

/** @type {(name: string, text: string) => Upload} */
const typedFile = (name, text) => Object.assign(new File([text], name), { typed: text });

function stopTypingTimer() {
  clearTimeout(typingTimer);
  typingTimer = 0;
}

function finishTyping() {
  if (!typingTimer) return;
  stopTypingTimer();
  const text = byId("text").value;
  const { files } = currentData();
  const wasEdited = files?.file?.name === PASTED;
  if (wasEdited) onNewData();
  else onNewData({});
  if (!text.trim()) return readFiles(undefined);
  readFiles({ ...(wasEdited && files), file: typedFile(PASTED, text) });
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
  if (!typingTimer && byId("text").value.trim() !== typed.trim()) byId("text").value = typed;
  const hasChosenFile = Boolean(files) && !typed;
  byId("choose").textContent = hasChosenFile ? "Add or replace a file" : "Choose files";
  byId("text").rows = hasChosenFile ? 1 : 3;
}

/** @param {DragEvent} event */
function onDrag(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") take([...event.dataTransfer.files]);
}

/** @param {typeof onNewData} listener Gets the question for new data, and none if the same text was only edited. */
export function startFiles(listener) {
  onNewData = listener;
  onData(showText);
  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", () => {
    take([...(byId("file").files ?? [])]);
    byId("file").value = ""; // So that the same file can be chosen again after it was fixed.
  });
  byId("text").addEventListener("input", () => {
    clearTimeout(typingTimer);
    typingTimer = setTimeout(finishTyping, TYPING_PAUSE_MS);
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
