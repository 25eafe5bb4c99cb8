// The sets that a question must have or rules out, and those that a named instance does for every question.
import { currentData } from "../data/reading.js";
import { byId, show } from "../dom.js";
import { unlessEmpty } from "../options.js";
import { sentences, some } from "../words.js";
import { FieldError } from "./form.js";
import { SetList } from "./picker.js";

/** @type {Rule[]} */
export const RULES = ["required", "forbidden"];
export const RULE_LABELS = { required: "Must have", forbidden: "Rule out" };
const lists = {
  required: new SetList(byId("required"), RULE_LABELS.required, () => currentData().id),
  forbidden: new SetList(byId("forbidden"), RULE_LABELS.forbidden, () => currentData().id),
};

/**
 * Lists the sets of the instance's own rule. A question adds to them, and the page never lifts them.
 * @param {Rule} rule
 */
const keptSets = (rule) => currentData().kept?.options[rule] ?? [];

/** @param {Name} name */
export const hasKeptRule = (name) => RULES.some((rule) => keptSets(rule).includes(name));

/** @param {Rule} rule */
export function pickedSets(rule) {
  const { names, input } = lists[rule];
  if (input.value.trim()) throw new FieldError("Pick one of the matching sets, or empty this field.", input);
  return unlessEmpty(names);
}

/** @type {(rule: Rule, names?: Name[]) => void} */
export function showRule(rule, names = []) {
  lists[rule].set(names.filter((name) => !keptSets(rule).includes(name)));
}

/** @param {Data} data */
export function showKeptRules({ kept }) {
  const required = keptSets("required");
  const forbidden = keptSets("forbidden");
  const rules = sentences(
    required.length && `${kept?.id} always has ${some(required)}.`,
    forbidden.length && `${kept?.id} always rules out ${some(forbidden)}.`,
  );
  show("kept-rules", rules && `${rules} Your rules add to that.`);
}
