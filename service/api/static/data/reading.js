// @ts-nocheck
// Step 1: have the service read and keep the files, and show what it made of them.
import { call, keepInstance } from "../api.js";
import { button, byId, html, keepingFocus, table } from "../dom.js";
import { described, enteredIn, optionField } from "../options.js";
import { length } from "../question/amounts.js";
import { count, number } from "../words.js";
import { columnParts, forgetPicking } from "./columns.js";
import { rememberFileNames } from "./file_names.js";

const state = {
  files: null,
  options: {},
  settled: new Set(), // The doubts that have had their answer.
  id: null,
  latest: Promise.resolve(),
  round: 0,
};
const used = new Map(); // The instances that jobs have used, each with its files, options and reply.
let reply = null;
let listener = () => {};

/** @typedef {{id?: string, files: Uploads | null, options: Options, summary?: InstanceSummary}} Data */
/** @type {() => Data} */
export const currentData = () => ({
  id: state.id,
  files: state.files,
  options: state.options,
  summary: reply?.instance,
});
export const readAgain = () => readWith({}, true);
export const filesOf = (id) => used.get(id)?.files;
/** @param {(data: Data) => void} then */
export function onReading(then) {
  listener = then;
}

// The id of the instance as it now stands, for a job.
export async function whenRead() {
  for (let awaited; awaited !== state.latest; ) {
    awaited = state.latest;
    await awaited;
  }
  if (state.id && state.files) rememberFileNames(state.id, state.files);
  if (state.id) used.set(state.id, { files: state.files, options: { ...state.options }, reply });
  return currentData();
}

function fieldFor(option) {
  const { label } = optionField(option, state.options[option.name]);
  label.addEventListener("change", ({ target }) => {
    try {
      const value = enteredIn(target);
      readWith({ [option.name]: option.name === "radius" && value ? length(value) : value });
    } catch (error) {
      label.querySelector("small").replaceChildren(html("span", { class: "error", role: "alert" }, error.message));
    }
  });
  return label;
}

function ask(kind, detail, choices, fields = []) {
  const answer =
    ({ options }) =>
    () => {
      state.settled.add(detail);
      byId("data-title").focus();
      forgetPicking();
      readWith(options, true);
    };
  const buttons = choices.map((choice) => button(choice.label, answer(choice)));
  // With buttons, the sentences that name options are not needed.
  const plain = detail.split(/(?<=\.) (?=[A-Z])/).filter((sentence, place) => !place || !/`\w+`|\w=\w/.test(sentence));
  const text = choices.length ? `${plain.join(" ")} Which is right?` : detail.replaceAll("`", "");
  return html("div", { class: `stack ${kind}` }, html("p", {}, text), ...buttons, ...fields);
}

function questions(summary, error, options) {
  if (!error) {
    const doubts = (summary?.doubts ?? []).filter(({ detail }) => !state.settled.has(detail));
    return doubts.map(({ detail, choices }) => ask("notice", detail, choices));
  }
  if (error.choices.length) return [ask("notice", error.message, error.choices)];
  const isNamed = ({ name }) => new RegExp(`Option ${name}\\b|\`${name}\`|\\b${name}=`).test(error.message);
  const hasMenu = ({ name }) => error.table && /_columns?$|^layout$/.test(name);
  const named = options.filter(isNamed);
  return [
    ask(named.length ? "notice" : "error", error.message, [], named.filter((option) => !hasMenu(option)).map(fieldFor)),
  ];
}

function sampleRow({ set, cost, elements }) {
  const covers = elements.slice(0, 5).join(", ") + (elements.length > 5 ? ", …" : "");
  return html("tr", {}, html("td", {}, set), html("td", { class: "number" }, number(cost)), html("td", {}, covers));
}

function summaryParts(summary) {
  const sets = count(summary.sets, "set") + (summary.weighted ? " with costs" : "");
  const parts = [sets, count(summary.elements, "element"), ...summary.has];
  const heads = [html("th", {}, "Set"), html("th", { class: "number" }, "Cost"), html("th", {}, "Covers")];
  return [
    html("strong", {}, `Read as ${summary.format}: ${parts.join(", ")}.`),
    table({ id: "sample", class: "list", "aria-label": "The first sets" }, heads, summary.sample.map(sampleRow)),
    html("ul", { class: "quiet notes" }, ...summary.notes.map((note) => html("li", {}, note.replaceAll("`", "")))),
  ];
}

function fill(id, parts) {
  byId(id).replaceChildren(...parts);
  byId(id).hidden = !parts.length;
}

// `heldRoles` are those of a table that cannot be read yet.
async function show(heldRoles) {
  const options = (await described).filter((option) => option["x-reading"]);
  const error = reply instanceof Error && !heldRoles ? reply : null;
  const summary = heldRoles ? null : reply?.instance;
  const shown = { view: reply?.table, summary, options: state.options, heldRoles };
  keepingFocus(byId("columns"), () =>
    fill("columns", shown.view ? columnParts(shown, (said) => readWith(said, true), hold) : []),
  );
  fill("asking", questions(summary, error, options));
  fill("reading", summary ? summaryParts(summary) : []);
  if (!byId("reading-fields").contains(document.activeElement)) fill("reading-fields", options.map(fieldFor));
  byId("reading-fields").disabled = !state.files;
  listener(currentData());
}

const forget = (id) => call(`v1/instances/${id}`, { method: "DELETE" }).catch(() => {}); // It expires otherwise.

// Returns a test for whether no other has begun since.
function newRound() {
  const round = ++state.round;
  if (state.id && !used.has(state.id)) forget(state.id);
  state.id = null;
  return () => round === state.round;
}

function hold(roles) {
  newRound();
  state.latest = show(roles);
}

async function read() {
  const isLatest = newRound();
  fill("reading", state.files ? ["Reading…"] : []);
  const outcome = state.files && (await keepInstance(state.files, state.options).catch((error) => error));
  if (!isLatest()) return void (outcome?.id && forget(outcome.id));

  if (outcome instanceof Error)
    Object.assign(outcome, { choices: outcome.problem.choices ?? [], table: outcome.problem.table ?? reply?.table }); // So that what was just said can be taken back.
  reply = outcome;
  state.id = outcome?.id ?? null;
  await show();
}

export function readWith(options, always = false) {
  const isNews = Object.entries(options).some(([name, value]) => state.options[name] !== value);
  if (!state.files || !(always || isNews)) return;
  Object.assign(state.options, options);
  state.latest = read();
}

// Nothing that was said of earlier files holds for these.
export function readFiles(files, options = {}) {
  Object.assign(state, { files, options: { ...options }, settled: new Set() });
  reply = null;
  forgetPicking();
  byId("asking").hidden = byId("columns").hidden = true;
  state.latest = read();
}

// Go on with the instance of a job. Returns whether it was made from the files at hand.
export function useInstanceOf(job) {
  const id = job.options.instance;
  if (id === state.id) return true;
  const earlier = used.get(id);
  const hasFiles = Boolean(state.files) && earlier?.files === state.files;
  newRound();
  if (!hasFiles) used.set(id, { files: null, options: {}, reply: { instance: { ...job.instance, doubts: [] } } });
  Object.assign(state, { id, files: used.get(id).files, options: { ...used.get(id).options } });
  reply = used.get(id).reply;
  state.latest = show();
  return hasFiles;
}
