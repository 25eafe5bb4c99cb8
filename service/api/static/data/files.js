// @ts-nocheck
// Step 1: files that are chosen, dropped, pasted or examples.
import { button, byId, html, save } from "../dom.js";
import { count } from "../words.js";
import { EXAMPLES } from "./examples.js";
import { readFiles, useInstanceOf } from "./reading.js";
import { TEMPLATES } from "./templates.js";
import { zipped } from "./zip.js";

const TYPING_PAUSE_MS = 350;
const ROLES = { file: "says what covers what", sets: "describes the sets", elements: "describes the elements" };
let onNewData;
let typing = null;
let typedName = null; // Of the text in the box.

// A first guess, which the list of files shows and lets the user change.
async function guessRoles(files) {
  const bySize = files.toSorted((one, other) => other.size - one.size);
  const starts = await Promise.all(
    bySize.map(async (file) => `${file.name} ${(await file.slice(0, 300).text()).split("\n")[0]}`),
  );
  const saying = (pattern, taken) => bySize.findLast((file, i) => file !== taken && pattern.test(starts[i]));
  const sets = files.length > 1 ? saying(/\.xml |^(sets|costs)\b/i) : undefined;
  const elements = files.length > 1 ? saying(/^elements\b|weight|demand|population|people/i, sets) : undefined;
  const roles = { sets, elements };
  if (files.length === 2 && sets && elements) delete roles.sets;
  const rest = bySize.filter((file) => !Object.values(roles).includes(file));
  for (const role of Object.keys(ROLES)) roles[role] ??= rest.shift();
  return Object.fromEntries(
    Object.keys(ROLES)
      .filter((role) => roles[role])
      .map((role) => [role, roles[role]]),
  );
}

function useFiles(roles) {
  const item = ([role, file]) => {
    if (Object.keys(roles).length === 1) return html("li", {}, html("strong", {}, file.name));
    const choices = Object.entries(ROLES).map(([value, label]) => html("option", { value }, label));
    const select = html("select", { "aria-label": `What ${file.name} holds` }, ...choices);
    select.value = role;
    select.addEventListener("change", () => {
      const swapped = { ...roles, [role]: roles[select.value], [select.value]: file };
      if (!swapped.file) {
        const other = Object.keys(roles).find((each) => each !== role);
        Object.assign(swapped, { file: roles[other], [other]: undefined });
      }
      useFiles(Object.fromEntries(Object.entries(swapped).filter(([, each]) => each)));
      [...byId("files").querySelectorAll("select")].find((each) => each.value === select.value).focus();
    });
    return html("li", { class: "row" }, html("strong", {}, file.name), select);
  };
  byId("files").replaceChildren(...Object.entries(roles).map(item));
  byId("files").hidden = false;
  onNewData({});
  readFiles(roles);
}

async function take(files) {
  if (!files.length) return;
  clearTimeout(typing);
  [byId("text").value, typedName, typing] = ["", null, null];
  const belongTogether =
    files.length > Object.keys(ROLES).length || (files.length > 1 && files.some(({ name }) => /^puvspr/i.test(name)));
  useFiles(
    belongTogether ? { file: new File([await zipped(files)], count(files.length, "file")) } : await guessRoles(files),
  );
}

function useText(name, reading, question) {
  clearTimeout(typing);
  const text = byId("text").value;
  byId("files").hidden = true;
  onNewData(question ?? (name === typedName ? undefined : {}));
  [typedName, typing] = [name, null];
  readFiles(text.trim() ? { file: Object.assign(new File([text], name), { typed: text }) } : null, reading);
}

// The data of a job that was opened by a link, or from the list.
export function showDataOf(job) {
  if (!job.options.instance || useInstanceOf(job)) return;
  [byId("text").value, typedName] = ["", null];
  byId("files").replaceChildren(html("li", {}, html("strong", {}, job.name ?? "Unnamed data")));
  byId("files").hidden = false;
}

const finishTyping = () => typing && useText("Pasted text");

/** @param {(question?: Options) => void} then */
export function startFiles(then) {
  onNewData = then;
  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", ({ target }) => {
    take([...target.files]);
    target.value = ""; // So that the same file can be chosen again after it was mended.
  });
  byId("text").addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(finishTyping, TYPING_PAUSE_MS);
  });
  byId("text").addEventListener("blur", finishTyping);
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop") take([...event.dataTransfer.files]);
    });
  }
  for (const [name, make] of Object.entries(EXAMPLES)) {
    byId("examples").append(
      button(name, () => {
        const { text, reading, question = {} } = make();
        byId("text").value = text;
        useText(`Example: ${name}`, reading, question);
      }),
    );
  }
  for (const [name, { about, text }] of Object.entries(TEMPLATES)) {
    const download = button(name, () => save(new Blob([text], { type: "text/csv" }), name));
    byId("templates").append(html("li", { class: "chips" }, download, " ", html("span", { class: "quiet" }, about)));
  }
  readFiles(null);
}
