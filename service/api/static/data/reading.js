// Step 1: have the service read and keep the files, and show what it made of them.
import { call, keepInstance } from "../api.js";
import { button, byId, html, table } from "../dom.js";
import { described, optionField, valueOf } from "../options.js";
import { amount } from "../question/amounts.js";
import { count, number } from "../words.js";

const state = { files: null, options: {}, settled: new Set(), id: null, used: false, latest: Promise.resolve(), round: 0 };
let listener = () => {};

export const keptId = () => state.id;
export const onReading = (then) => (listener = then);

// The id of the instance as it now stands, for a job.
export async function whenRead() {
  for (let awaited; awaited !== state.latest; ) await (awaited = state.latest);
  state.used = true;
  return state.id;
}

function fieldFor(option) {
  const label = optionField(option, state.options[option.name]);
  label.addEventListener("change", ({ target }) => {
    try {
      const value = valueOf(target);
      readWith({ [option.name]: option.name === "radius" && value ? amount(value) : value });
    } catch (error) {
      label.querySelector("small").replaceChildren(html("span", { class: "error", role: "alert" }, error.message));
    }
  });
  return label;
}

function ask(kind, detail, choices, fields = []) {
  const answer = ({ options }) => () => {
    state.settled.add(detail);
    byId("data-title").focus();
    readWith(options, true);
  };
  const buttons = choices.map((choice) => button(choice.label, answer(choice)));
  // With buttons, the sentences that name options are not needed.
  const plain = detail.split(/(?<=\.) (?=[A-Z])/).filter((sentence, place) => !place || !/`\w+`|\w=\w/.test(sentence));
  const text = choices.length ? `${plain.join(" ")} Which is right?` : detail.replaceAll("`", "");
  return html("div", { class: `stack ${kind}` }, html("p", {}, text), ...buttons, ...fields);
}

function summaryParts(summary) {
  const sizes = `${count(summary.sets, "set")}${summary.weighted ? " with costs" : ""}, ${count(summary.elements, "element")}`;
  const row = ({ set, cost, elements }) =>
    html("tr", {}, html("td", {}, set), html("td", { class: "number" }, number(cost)), html("td", {}, elements.slice(0, 5).join(", ") + (elements.length > 5 ? ", …" : "")));
  const heads = [html("th", {}, "Set"), html("th", { class: "number" }, "Cost"), html("th", {}, "Covers")];
  return [
    html("strong", {}, `Read as ${summary.format}: ${sizes}${summary.has.map((part) => `, ${part}`).join("")}.`),
    table({ id: "sample", class: "list", "aria-label": "The first sets" }, heads, summary.sample.map(row)),
    html("ul", { class: "quiet notes" }, ...summary.notes.map((note) => html("li", {}, note.replaceAll("`", "")))),
  ];
}

function show(summary, error, options) {
  const named = options.filter(({ name }) => new RegExp(`Option ${name}\\b|\`${name}\`|\\b${name}=`).test(error?.message));
  const doubts = (summary?.doubts ?? []).filter(({ detail }) => !state.settled.has(detail));
  const questions = error
    ? [ask(error.choices.length || named.length ? "notice" : "error", error.message, error.choices, error.choices.length ? [] : named.map(fieldFor))]
    : doubts.map(({ detail, choices }) => ask("notice", detail, choices));
  byId("asking").replaceChildren(...questions);
  byId("asking").hidden = !questions.length;
  byId("reading").replaceChildren(...(summary ? summaryParts(summary) : []));
  byId("reading").hidden = !summary;
  if (!byId("reading-fields").contains(document.activeElement)) byId("reading-fields").replaceChildren(...options.map(fieldFor));
  listener(summary, state.options);
}

const forget = (id) => call(`v1/instances/${id}`, { method: "DELETE" }).catch(() => {}); // It expires otherwise.

async function read() {
  const round = ++state.round;
  if (state.id && !state.used) forget(state.id);
  Object.assign(state, { id: null, used: false });
  byId("reading").replaceChildren("Reading…");
  byId("reading").hidden = !state.files;
  const outcome = state.files && (await keepInstance(state.files, state.options).catch((error) => error));
  const options = (await described).filter((option) => option["x-reading"]);
  if (round !== state.round) return void (outcome?.id && forget(outcome.id));
  state.id = outcome?.id ?? null;
  show(outcome?.instance, outcome instanceof Error ? outcome : null, options);
}

export function readWith(options, always = false) {
  if (!always && Object.entries(options).every(([name, value]) => state.options[name] === value)) return;
  Object.assign(state.options, options);
  state.latest = read();
}

// Nothing that was said of earlier files holds for these.
export function readFiles(files, options = {}) {
  Object.assign(state, { files, options: { ...options }, settled: new Set() });
  byId("asking").hidden = true;
  state.latest = read();
}
