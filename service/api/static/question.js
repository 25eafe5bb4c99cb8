import { upload } from "./api.js";
import { byId, html, showText } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { pointAtOptions, readOptions, setOptions } from "./options.js";
import { count } from "./words.js";

const TYPING_PAUSE_MS = 350;
let chosenFile = null;
let latestCheck = 0;
let typing;

const data = () => chosenFile ?? (byId("text").value.trim() ? new Blob([byId("text").value]) : null);

function choose(file) {
  chosenFile = file;
  byId("file-name").textContent = file ? file.name : "csv, xlsx, JSON, OR-Library or PACE";
  if (file) byId("text").value = "";
}

function show(summary, error) {
  byId("reading").hidden = !summary;
  showText("input-error", error);
  pointAtOptions(error);
  if (!summary) return;
  const sizes = `${count(summary.sets, "set")}${summary.weighted ? " with costs" : ""}, ${count(summary.elements, "element")}`;
  const notes = summary.notes.map((note) => html("li", {}, note));
  byId("reading").replaceChildren(html("strong", {}, `Read as ${summary.format}: ${sizes}.`), html("ul", {}, ...notes));
}

export async function checkInput() {
  clearTimeout(typing);
  const check = ++latestCheck;
  if (!data()) return show();
  const outcome = await upload("v1/validate", data(), readOptions()).then((summary) => [summary], (error) => [null, error.message]);
  if (check === latestCheck) show(...outcome);
}

function acceptFiles() {
  const take = (file) => file && (choose(file), checkInput());
  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", ({ target }) => {
    take(target.files[0]);
    target.value = ""; // So that the same file can be chosen again after it was mended.
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files[0]);
    });
  }
}

function offerExamples() {
  for (const [name, make] of Object.entries(EXAMPLES)) {
    const button = html("button", { type: "button" }, name);
    button.addEventListener("click", () => {
      const { text, options = {} } = make();
      choose(null);
      byId("text").value = text;
      setOptions(options);
      checkInput();
    });
    byId("examples").append(button);
  }
}

export function onSubmitted(then) {
  choose(null);
  acceptFiles();
  offerExamples();
  byId("question").addEventListener("input", ({ target }) => {
    if (target.id === "text") choose(null);
    if (target.id === "file") return;
    clearTimeout(typing);
    typing = setTimeout(checkInput, TYPING_PAUSE_MS);
  });
  byId("question").addEventListener("submit", async (event) => {
    event.preventDefault();
    if (byId("solve").ariaDisabled === "true") return;
    if (!data()) return show(null, "Paste some data, choose a file or pick an example first.");
    clearTimeout(typing);
    latestCheck++;
    byId("solve").ariaDisabled = "true";
    try {
      const job = await upload("v1/jobs", data(), readOptions());
      show(job.instance);
      then(job, { name: chosenFile?.name, text: byId("text").value });
    } catch (error) {
      show(null, error.message);
      byId("input-error").scrollIntoView({ block: "nearest" });
    }
    byId("solve").ariaDisabled = "false";
  });
}
