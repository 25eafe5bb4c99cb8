// Step 2: sentences to options, and options to a job.
import { submitJob } from "../api.js";
import { currentData, whenRead } from "../data/reading.js";
import { jobName } from "../data/sources.js";
import { byId, ignoreSecondClick } from "../dom.js";
import { isRanked, rememberUniverse } from "../jobs.js";
import { described, enteredIn, optionField } from "../options.js";
import { count, withoutNoise } from "../words.js";
import { amount, asTyped, share, whole } from "./amounts.js";
import { clearFormError, FieldError, field, form, needed, optional, showFormError } from "./form.js";
import { pickedRanking, showRanking } from "./ranking.js";
import { readWithRadius, showReadingSentences } from "./reading_sentences.js";
import { pickedSets, RULES, showRule } from "./rules.js";
import { parseUniverse, universeAsTyped } from "./universe.js";

const CURVE_POINTS = 20;
const WITHOUT_A_FIELD = ["instance", "name", "webhook", "initial", "curve", "deadline", "ttl", "minimize", ...RULES];
const READING_FIELDS = ["radius", "weight_column"];
const SHARES = ["min_coverage", "max_gap"];
const NO_GOAL = {
  curve: undefined,
  budget: undefined,
  min_coverage: undefined,
  minimize: undefined,
  solutions: undefined,
};

/** @type {Field[]} */
const algorithmFields = [];
/** @type {(job: Job) => void} */
let onSubmitted;
let isEdited = false;

/** Whether the form was changed since it showed a job's question. */
export const wasEdited = () => isEdited;

/** @returns {Options} */
function goalOptions() {
  const goal = field("goal").value;
  if (goal === "curve") return { curve: CURVE_POINTS };
  if (goal === "ranked") return { minimize: pickedRanking(), budget: optional("cost_cap", amount) };
  const solutions = optional("solutions", whole);
  if (goal === "share") return { solutions, min_coverage: needed("min_coverage", share) };
  if (goal === "budget") return { solutions, budget: needed("budget", amount) };
  return { solutions };
}

/** @param {string} typed */
function copies(typed) {
  if (typed.trim().toLowerCase() === "any") return "any";
  return whole(typed);
}

/**
 * Reads the form. An option whose field is empty is there, as undefined.
 * @returns {Options}
 */
export function formOptions() {
  const boxes = [...form.querySelectorAll("input")].filter(({ type }) => type === "checkbox");
  return {
    ...NO_GOAL,
    ...goalOptions(),
    demand: optional("demand", amount),
    max_sets: optional("max_sets", whole),
    copies: optional("copies", copies),
    required: pickedSets("required"),
    forbidden: pickedSets("forbidden"),
    time_limit: optional("time_limit", amount),
    max_gap: optional("max_gap", (typed) => share(`${typed.replace("%", "")}%`)),
    ...Object.fromEntries(boxes.map(({ name, checked }) => [name, checked || undefined])),
    ...Object.fromEntries(algorithmFields.map((each) => [each.name, enteredIn(each)])),
  };
}

function showSentences() {
  const goal = field("goal").value;
  const countsSets = field("unicost").checked;
  byId("solutions-sentence").hidden = goal === "curve" || goal === "ranked";
  byId("ranking").hidden = goal !== "ranked";
  byId("budget-lead").textContent = countsSets ? "with" : "for";
  byId("budget-unit").hidden = !countsSets;
  field("budget").placeholder = countsSets ? "how many" : "budget";
}

/** Empties the budget when its meaning changes: without costs, it is a number of sets. */
function askForBudgetAgain() {
  if (!field("budget").value || !currentData().summary?.weighted) return;
  field("budget").value = "";
  if (field("goal").value !== "budget") return;
  let message = "With the costs, this is a budget again. Say how much.";
  if (field("unicost").checked) message = "With the costs ignored, this is a number of sets. Say how many.";
  showFormError(new FieldError(message, field("budget")));
}

/** @type {(option: string, options: Options) => HTMLInputElement} */
function fieldOf(option, options) {
  if (option === "budget" && isRanked({ options })) return field("cost_cap");
  return field(option);
}

/** @type {(options: Options, summary: InstanceSummary) => void} */
function checkBudget(options, { sets, weighted, has }) {
  const hasCopies = options.copies !== undefined || has.includes("copies");
  if (!options.unicost || !weighted || hasCopies || (options.budget ?? 0) <= sets) return;
  const message = `With the costs ignored, this is a number of sets, and your data has ${count(sets, "set")}.`;
  throw new FieldError(message, fieldOf("budget", options));
}

/** @param {Options} options */
function goalOf(options) {
  if (isRanked({ options })) return "ranked";
  if (options.curve) return "curve";
  if (options.budget !== undefined) return "budget";
  if (options.min_coverage !== undefined) return "share";
  return "all";
}

/**
 * Shows some options of a question, and leaves the other fields as they were typed.
 * @type {(changes: Options, question: Options) => void}
 */
function fillIn(changes, question) {
  const goal = goalOf(question);
  field("goal").value = goal;
  for (const [name, value] of Object.entries(changes)) {
    const input = fieldOf(name, question);
    if (value === undefined || value === null || !input?.name || READING_FIELDS.includes(name)) continue;
    if (input.type === "checkbox") input.checked = Boolean(value);
    else if (SHARES.includes(name)) input.value = `${asTyped(withoutNoise(100 * Number(value)))}%`;
    else input.value = asTyped(value);
  }
  for (const rule of RULES) showRule(rule, question[rule]);
  if (goal === "ranked") showRanking(question.minimize);
  showSentences();
}

/** @type {(options: Options, universe?: Universe) => void} */
export function showQuestion(options, universe = []) {
  form.reset();
  showRanking();
  fillIn(options, options);
  field("universe").value = universeAsTyped(universe);
  byId("universe-fold").open = Boolean(field("universe").value || currentData().kept);
  isEdited = false;
  clearFormError();
  showReadingSentences(currentData());
}

/**
 * Switches off those options of a named instance that the user took out of the form. Its rules stay.
 * @type {(options: Options, kept?: KeptInstance) => Record<string, unknown>}
 */
export function switchedOff(options, kept) {
  /** @type {Record<string, unknown>} */
  const off = {};
  for (const [name, value] of Object.entries(options)) {
    const keptValue = kept?.options[/** @type {keyof Options} */ (name)];
    if (value !== undefined || keptValue === undefined || RULES.some((rule) => rule === name)) continue;
    if (typeof keptValue === "boolean") off[name] = false;
    else if (Array.isArray(keptValue)) off[name] = [];
    else off[name] = null;
  }
  return off;
}

/**
 * Asks the form's question of the data in step 1, with these changes. The form takes them once the job is accepted.
 * @type {(changes?: Options) => Promise<Job>}
 */
export async function ask(changes = {}) {
  clearFormError();
  readWithRadius();
  const options = { ...formOptions(), ...changes };
  const { id, summary, source, kept } = await whenRead();
  if (!id || !summary) throw new Error("Settle your data in step 1 first.");
  checkBudget(options, summary);
  const universe = optional("universe", (typed) => parseUniverse(typed, summary));

  const name = source && jobName(source);
  const job = await submitJob({ ...options, ...switchedOff(options, kept), instance: id, name }, universe);
  if (universe) rememberUniverse(job, universe);
  if (Object.keys(changes).length) fillIn(changes, options);
  isEdited = false;
  onSubmitted(job);
  return job;
}

/** @param {Options} more */
function solveWith(more) {
  fillIn(more, { ...formOptions(), ...more });
  byId("solve").focus(); // The button that was pressed is about to go.
  form.requestSubmit();
}

/** @param {SubmitEvent} event */
async function onSolve(event) {
  event.preventDefault();
  if (byId("solve").ariaDisabled === "true") return;
  byId("solve").ariaDisabled = "true";
  ignoreSecondClick();
  try {
    await ask();
  } catch (error) {
    await whenRead(); // The end of a reading would clear the error.
    showFormError(error, solveWith);
  }
  byId("solve").ariaDisabled = "false";
}

/** @param {Event} event */
function onInput({ target }) {
  if (target === field("min_coverage")) field("goal").value = "share";
  if (target === field("budget")) field("goal").value = "budget";
  isEdited = true;
  clearFormError();
  showSentences();
}

/** @param {DescribedOption[]} options */
function addAlgorithmFields(options) {
  for (const option of options) {
    if (option["x-reading"] || field(option.name) || WITHOUT_A_FIELD.includes(option.name)) continue;
    const made = optionField(option);
    byId("algorithm-fields").append(made.label);
    algorithmFields.push(made.field);
  }
}

/** @param {typeof onSubmitted} listener */
export function startQuestion(listener) {
  onSubmitted = listener;
  described.then(addAlgorithmFields);
  showRanking();
  field("unicost").addEventListener("change", askForBudgetAgain);
  form.addEventListener("input", onInput);
  form.addEventListener("submit", onSolve);
}
