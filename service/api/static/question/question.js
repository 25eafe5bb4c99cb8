// Step 2: sentences to options.
import { submitJob } from "../api.js";
import { currentData, whenRead } from "../data/reading.js";
import { byId, ignoreSecondClick } from "../dom.js";
import { described, enteredIn, optionField } from "../options.js";
import { count } from "../words.js";
import { amount, asTyped, share, whole } from "./amounts.js";
import { clearComplaint, complain, FieldError, field, form, needed, optional } from "./form.js";
import { SetList } from "./picker.js";
import { readWithRadius, showReadingSentences } from "./reading_sentences.js";

const CURVE_POINTS = 20;
const WITHOUT_A_FIELD = ["instance", "name", "webhook", "initial", "curve", "deadline", "ttl", "required", "forbidden"];
const OF_THE_READING = ["radius", "weight_column"];
const SHARES = ["min_coverage", "max_gap"];
const lists = {
  required: new SetList(byId("required"), "Must have", () => currentData().id),
  forbidden: new SetList(byId("forbidden"), "Rule out", () => currentData().id),
};
/** @type {Field[]} */
const algorithmFields = [];

/** @returns {Options} */
function goalOptions() {
  const goal = field("goal").value;
  if (goal === "curve") return { curve: CURVE_POINTS };
  const solutions = optional("solutions", whole);
  if (goal === "share") return { solutions, min_coverage: needed("min_coverage", share) };
  if (goal === "budget") return { solutions, budget: needed("budget", amount) };
  return { solutions };
}

/** @param {Rule} rule */
function namesFor(rule) {
  const { names, input } = lists[rule];
  if (input.value.trim()) throw new FieldError("Pick one of the matching sets, or empty this field.", input);
  return names.length ? names : undefined;
}

/** @returns {Options} */
function options() {
  const ticked = [...form.querySelectorAll("input")].filter(({ type, checked }) => type === "checkbox" && checked);
  return {
    ...goalOptions(),
    demand: optional("demand", amount),
    max_sets: optional("max_sets", whole),
    copies: optional("copies", (typed) => (typed.trim().toLowerCase() === "any" ? "any" : whole(typed))),
    required: namesFor("required"),
    forbidden: namesFor("forbidden"),
    time_limit: optional("time_limit", amount),
    max_gap: optional("max_gap", (typed) => share(typed.includes("%") ? typed : `${typed}%`)),
    ...Object.fromEntries(ticked.map(({ name }) => [name, true])),
    ...Object.fromEntries(algorithmFields.map((each) => [each.name, enteredIn(each)])),
  };
}

function showSentences() {
  const countsSets = field("unicost").checked;
  byId("solutions-sentence").hidden = field("goal").value === "curve";
  byId("budget-lead").textContent = countsSets ? "with" : "for";
  byId("budget-unit").textContent = countsSets ? " sets" : "";
  field("budget").placeholder = countsSets ? "how many" : "budget";
}

/** Without costs a budget is a number of sets, so one that was typed for the other meaning must not stay. */
function askForBudgetAgain() {
  if (!field("budget").value || !currentData().summary?.weighted) return;
  field("budget").value = "";
  if (field("goal").value !== "budget") return;
  const message = field("unicost").checked
    ? "With the costs ignored, this is a number of sets. Say how many."
    : "With the costs, this is a budget again. Say how much.";
  complain(new FieldError(message, field("budget")));
}

/** @type {(given: Options, summary: InstanceSummary) => void} */
function checkBudget({ unicost, budget = 0, copies }, { sets, weighted, has }) {
  const hasCopies = copies !== undefined || has.includes("copies");
  if (!unicost || !weighted || hasCopies || budget <= sets) return;
  const message = `With the costs ignored, this is a number of sets, and your data has ${count(sets, "set")}.`;
  throw new FieldError(message, field("budget"));
}

/** @param {Options} asked */
function goalOf(asked) {
  if (asked.curve) return "curve";
  if (asked.budget !== undefined) return "budget";
  return asked.min_coverage === undefined ? "all" : "share";
}

/** @param {Options} asked */
export function showQuestion(asked) {
  form.reset();
  field("goal").value = goalOf(asked);
  for (const [name, value] of Object.entries(asked)) {
    const input = field(name);
    if (value === undefined || !input?.name || OF_THE_READING.includes(name)) continue;
    if (input.type === "checkbox") input.checked = Boolean(value);
    else if (SHARES.includes(name)) input.value = `${asTyped(+(100 * Number(value)).toPrecision(12))}%`;
    else input.value = asTyped(value);
  }
  lists.required.set(asked.required ?? []);
  lists.forbidden.set(asked.forbidden ?? []);
  clearComplaint();
  showSentences();
  showReadingSentences(currentData());
}

async function solve() {
  clearComplaint();
  readWithRadius();
  const given = options();
  const { id, summary } = await whenRead();
  if (!id || !summary) throw new Error("Settle your data in step 1 first.");
  checkBudget(given, summary);
  return submitJob({ ...given, instance: id });
}

/** @param {Options} more */
function solveWith(more) {
  showQuestion({ ...options(), ...more });
  form.requestSubmit();
}

/** @param {(job: Job) => void} onSubmitted */
export function startQuestion(onSubmitted) {
  described.then((all) => {
    for (const option of all) {
      if (option["x-reading"] || field(option.name) || WITHOUT_A_FIELD.includes(option.name)) continue;
      const made = optionField(option);
      byId("algorithm-fields").append(made.label);
      algorithmFields.push(made.field);
    }
  });
  field("min_coverage").addEventListener("input", () => {
    field("goal").value = "share";
  });
  field("budget").addEventListener("input", () => {
    field("goal").value = "budget";
  });
  field("unicost").addEventListener("change", askForBudgetAgain);
  form.addEventListener("input", showSentences);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (byId("solve").ariaDisabled === "true") return;
    byId("solve").ariaDisabled = "true";
    ignoreSecondClick();
    await solve().then(onSubmitted, (error) => complain(error, solveWith));
    byId("solve").ariaDisabled = "false";
  });
}
