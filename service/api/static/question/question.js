// Step 2: sentences to options.
import { submitJob } from "../api.js";
import { keptId, readWith, whenRead } from "../data/reading.js";
import { byId, html, showText } from "../dom.js";
import { described, optionField, valueOf } from "../options.js";
import { amount, length, share } from "./amounts.js";
import { SetList } from "./picker.js";

const CURVE_POINTS = 20;
const NUMBERS = ["demand", "max_sets", "time_limit"];
const WITHOUT_A_FIELD = ["instance", "name", "webhook", "initial", "curve", "required", "forbidden"];
const form = byId("question");
const fields = form.elements;
const lists = {
  required: new SetList(byId("required"), "Must have", keptId),
  forbidden: new SetList(byId("forbidden"), "Rule out", keptId),
};
const hasAlternatives = () => fields.goal.value !== "curve";

// The message stands under the field that it is about, or else over the button.
function complain(message, field) {
  for (const each of form.querySelectorAll("[aria-invalid]")) each.ariaInvalid = null;
  showText("question-error", message);
  if (!field) return byId("solve").before(byId("question-error"));
  field.closest("p, .search, .fields > label").after(byId("question-error"));
  for (let fold = field; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  field.ariaInvalid = "true";
  field.focus();
}

function read(field, parse = amount, needed = false) {
  try {
    if (needed && !field.value.trim()) throw new RangeError("Fill this in first.");
    return field.value.trim() ? parse(field.value) : undefined;
  } catch (error) {
    throw Object.assign(error, { field });
  }
}

function options() {
  const goals = {
    all: () => ({}),
    share: () => ({ min_coverage: read(fields.min_coverage, share, true) }),
    budget: () => ({ budget: read(fields.budget, amount, true) }),
    curve: () => ({ curve: CURVE_POINTS }),
  };
  const given = goals[fields.goal.value]();
  for (const name of [...NUMBERS, ...(hasAlternatives() ? ["solutions"] : [])]) given[name] = read(fields[name]);
  given.copies = read(fields.copies, (typed) => (typed.trim().toLowerCase() === "any" ? "any" : amount(typed)));
  given.max_gap = read(fields.max_gap, (typed) => share(typed.includes("%") ? typed : `${typed}%`));
  for (const box of form.querySelectorAll("[type=checkbox]:checked")) given[box.name] = true;
  for (const field of byId("algorithm-fields").querySelectorAll("[name]")) given[field.name] = valueOf(field);
  for (const [rule, { names, input }] of Object.entries(lists)) {
    if (input.value.trim()) throw Object.assign(new RangeError("Pick one of the matching sets, or empty this field."), { field: input });
    if (names.length) given[rule] = names;
  }
  return given;
}

function showSentences() {
  byId("solutions-sentence").hidden = !hasAlternatives();
}

export function resetQuestion(values = {}) {
  form.reset();
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
  for (const list of Object.values(lists)) list.set([]);
  complain();
  showSentences();
}

// The radius and the weights are part of the question for a user, and of the reading for the service.
export function showReadingSentences(summary, reading) {
  byId("radius-sentence").hidden = reading.radius === undefined;
  if (document.activeElement !== fields.radius) fields.radius.value = reading.radius ?? "";
  const current = reading.weight_column ?? "";
  const columns = [...new Set([current, ...(summary?.unused_numbers ?? [])])].filter(Boolean);
  byId("weight-sentence").hidden = !columns.length;
  const plain = html("option", { value: "" }, !current && summary?.has.includes("weights") ? "its weight" : "one");
  fields.weight_column.replaceChildren(plain, ...columns.map((name) => html("option", { value: name }, `its ${name}`)));
  fields.weight_column.value = current;
}

function goalOf(asked) {
  if (asked.curve) return "curve";
  if (asked.budget !== undefined) return "budget";
  return asked.min_coverage === undefined ? "all" : "share";
}

// Three decimals could be read as thousands, so they get a fourth.
const typed = (value) => String(value).replace(/^\d{1,3}\.\d{3}$/, "$&0");

export async function showQuestionOf({ options: asked }) {
  await described;
  const { radius, weight_column } = fields;
  const ofReading = { radius: radius.value, weight_column: weight_column.value };
  resetQuestion({ goal: goalOf(asked), ...ofReading });
  for (const [name, value] of Object.entries(asked)) {
    const field = fields[name];
    if (!field?.name || name in ofReading) continue;
    if (field.type === "checkbox") field.checked = value;
    else if (name === "min_coverage" || name === "max_gap") field.value = `${typed(+(100 * value).toPrecision(12))}%`;
    else field.value = typed(value);
  }
  for (const [rule, list] of Object.entries(lists)) list.set(asked[rule] ?? []);
}

async function solve(onSubmitted) {
  complain();
  if (!byId("radius-sentence").hidden) readWith({ radius: read(fields.radius, length, true) });
  const given = options();
  const instance = await whenRead();
  if (!instance) throw new Error("Settle your data in step 1 first.");
  onSubmitted(await submitJob({ ...given, instance }));
}

export function startQuestion(onSubmitted) {
  described.then((all) => {
    const rest = all.filter((option) => !option["x-reading"] && !fields[option.name] && !WITHOUT_A_FIELD.includes(option.name));
    byId("algorithm-fields").append(...rest.map((option) => optionField(option)));
  });
  form.addEventListener("input", ({ target }) => {
    if (target.dataset.goal) fields.goal.value = target.dataset.goal;
    if (target === fields.weight_column) readWith({ weight_column: valueOf(target) });
    showSentences();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (byId("solve").ariaDisabled === "true") return;
    byId("solve").ariaDisabled = "true";
    await solve(onSubmitted).catch((error) => complain(error.message, error.field));
    byId("solve").ariaDisabled = "false";
  });
}
