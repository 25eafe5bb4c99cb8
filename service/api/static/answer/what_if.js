// "Must have" and "Rule out": the same question with one more rule, and what that changed.
import { submitJob } from "../api.js";
import { button, html, ignoreSecondClick, show } from "../dom.js";
import { linkTo } from "../link.js";
import { number, sentences, some } from "../words.js";
import { countsOf, hasBudget, instanceOf, reach } from "./shown.js";

/**
 * @typedef {object} Before What a job is compared with.
 * @property {string} link
 * @property {string} change
 * @property {Solution} answer
 * @property {boolean} isProven
 * @property {boolean} liftsRule Whether a rule was also lifted, so that a better answer is no surprise.
 */

/** @type {Rule[]} */
const RULES = ["required", "forbidden"];
const LABELS = { required: "Must have", forbidden: "Rule out" };
/** @type {Map<string, Before>} */
const earlier = new Map();
let isAsking = false;

/** @type {(job: Job, rule: Rule, name: Name, start: Solution) => Options} */
function withRule(job, rule, name, start) {
  const options = { ...job.options, webhook: undefined };
  for (const each of RULES) options[each] = options[each]?.filter((other) => other !== name);
  options[rule] = [...(options[rule] ?? []), name];
  if (options.algorithm === "auto") options.initial = start.cover; // So that little else changes.
  return options.curve ? { ...options, curve: undefined, min_coverage: undefined, budget: start.cost } : options;
}

/** @type {(shown: Shown, rule: Rule, name: Name, more: Options, onAsked: (job: Job) => void) => Promise<void>} */
export async function askAgain(shown, rule, name, more, onAsked) {
  if (isAsking) return;
  isAsking = true;
  ignoreSecondClick();
  const { job, result } = shown;
  // Alternatives are compared best with best, whichever of them is on the screen.
  const { answer, isProven } = result.solutions ? { answer: result, isProven: result.optimal } : shown;
  try {
    const next = await submitJob({ ...withRule(job, rule, name, answer), ...more });
    const link = linkTo(job.id, shown.isResult ? undefined : shown.place);
    const liftsRule = Object.keys(more).length > 0 || RULES.some((each) => job.options[each]?.includes(name));
    earlier.set(next.id, { link, change: `${LABELS[rule]} ${name}`, answer, isProven, liftsRule });
    onAsked(next);
  } finally {
    isAsking = false;
  }
}

/** @type {(job: Job, name: Name, onRule: (rule: Rule, name: Name) => void) => HTMLElement[]} */
export function ruleButtons(job, name, onRule) {
  if (!instanceOf(job)) return [];
  const open = RULES.filter((rule) => !job.options[rule]?.includes(name));
  return open.map((rule) =>
    button(LABELS[rule], () => onRule(rule, name), { "aria-label": `${LABELS[rule]} ${name}` }),
  );
}

/** @type {(what: string, before: number, after: number) => string} */
function difference(what, before, after) {
  if (before === after) return `${what} stays ${number(after)}.`;
  const step = number(+Math.abs(after - before).toPrecision(10));
  return `${what} goes from ${number(before)} to ${number(after)} (${after > before ? "+" : "−"}${step}).`;
}

/** @type {(job: Job, one: Solution, other: Solution) => boolean} */
function isBetter(job, one, other) {
  return hasBudget(job) && reach(one) !== reach(other) ? reach(one) > reach(other) : one.cost < other.cost;
}

/**
 * Only two proven answers show what a rule costs.
 * @type {(job: Job, before: Before, result: Result) => string}
 */
function changedFigures(job, before, result) {
  const hasImproved = isBetter(job, result, before.answer);
  if (hasImproved && !before.liftsRule && !before.isProven) {
    return "The rule has no cost that can be shown. This answer is better only because the earlier one was not the best.";
  }
  const differs = hasImproved || isBetter(job, before.answer, result);
  return sentences(
    difference(job.options.unicost ? "The number of sets" : "The cost", before.answer.cost, result.cost),
    reach(result) !== reach(before.answer) && difference("What is covered", reach(before.answer), reach(result)),
    differs &&
      !(result.optimal && before.isProven) &&
      "The two are not both proven, so the difference may be within the gap.",
  );
}

/** @type {(before: Solution, after: Solution) => string} */
function changedSets(before, after) {
  const [old, now] = [countsOf(before), countsOf(after)];
  /** @type {(counts: Map<Name, number>, others: Map<Name, number>) => Name[]} */
  const onlyIn = (counts, others) =>
    [...counts]
      .filter(([name]) => !others.has(name))
      .map(([name, times]) => (after.counts ? `${number(times)} × ${name}` : name));
  const recounted = [...now].flatMap(([name, times]) => {
    const was = old.get(name) ?? times;
    return was === times ? [] : [`${name} from ${number(was)} to ${number(times)}`];
  });
  const lists = Object.entries({ In: onlyIn(now, old), Out: onlyIn(old, now), "Other counts": recounted });
  return (
    sentences(...lists.map(([label, names]) => names.length && `${label}: ${some(names)}.`)) ||
    "The sets stay the same."
  );
}

/** @param {Job} job */
export function showChanges(job) {
  const before = earlier.get(job.id);
  if (!before) return show("changes");
  const { result } = job;
  const changes =
    result &&
    sentences(
      result.solutions && "This compares the best alternative of each.",
      changedFigures(job, before, result),
      changedSets(before.answer, result),
    );
  const back = html("a", { href: before.link }, "Back to the earlier answer");
  show("changes", html("strong", {}, `${before.change}. `), changes && `${changes} `, back);
}
