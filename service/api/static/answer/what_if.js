// "Must have" and "Rule out": the question on the screen with one more rule.
import { isDataOf, whenRead } from "../data/reading.js";
import { button, ignoreSecondClick } from "../dom.js";
import { instanceOf } from "../jobs.js";
import { unlessEmpty } from "../options.js";
import { ask, formOptions, wasEdited } from "../question/question.js";
import { hasKeptRule, RULE_LABELS, RULES } from "../question/rules.js";
import { compareWith } from "./comparison.js";

let isAsking = false;

/** @type {(rule: Rule, name: Name, start: Solution) => Options} */
function changesFor(rule, name, start) {
  const asked = formOptions();
  /** @type {Options} */
  const changes = {};
  for (const each of RULES) {
    const names = asked[each]?.filter((other) => other !== name) ?? [];
    if (each === rule) names.push(name);
    changes[each] = unlessEmpty(names);
  }
  if ((asked.algorithm ?? "auto") === "auto") changes.initial = start.cover; // So that little else changes.
  if (asked.curve) return { ...changes, curve: undefined, budget: start.cost };
  return changes;
}

/** @type {(shown: Shown, rule: Rule, name: Name, more: Options) => Promise<void>} */
export async function askAgain(shown, rule, name, more) {
  if (isAsking) return;
  isAsking = true;
  ignoreSecondClick();
  const { job, result } = shown;
  let { answer, isProven } = shown;
  if (result.solutions) {
    // Alternatives are compared best with best, whichever of them is on the screen.
    answer = result;
    isProven = result.optimal;
  }
  try {
    await whenRead();
    const before = {
      job,
      answer,
      isProven,
      link: location.hash,
      change: `${RULE_LABELS[rule]} ${name}`,
      liftsRule: RULES.some((other) => job.options[other]?.includes(name)),
      hasOtherData: !isDataOf(job),
      hasOtherQuestion: wasEdited(),
    };
    compareWith(await ask({ ...changesFor(rule, name, answer), ...more }), before);
  } finally {
    isAsking = false;
  }
}

/** @type {(job: Job, name: Name, onRule: (rule: Rule, name: Name) => void) => HTMLElement[]} */
export function ruleButtons(job, name, onRule) {
  if (!instanceOf(job) || hasKeptRule(name)) return [];
  const open = RULES.filter((rule) => !job.options[rule]?.includes(name));
  return open.map((rule) =>
    button(RULE_LABELS[rule], () => onRule(rule, name), { "aria-label": `${RULE_LABELS[rule]} ${name}` }),
  );
}
