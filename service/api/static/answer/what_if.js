// "Must have" and "rule out": the same question with one more rule, and what that changed.
import { submitJob } from "../api.js";
import { button, byId, html } from "../dom.js";
import { linkTo } from "../link.js";
import { hasBudget, number, reach, some } from "../words.js";

const RULES = { required: "Must have", forbidden: "Rule out" };
const earlier = new Map(); // By job: the answer that it was asked from.

export async function askAgain(job, answer, place, rule, name) {
  const options = { ...job.options };
  for (const each of Object.keys(RULES)) options[each] = (options[each] ?? []).filter((other) => other !== name);
  options[rule].push(name);
  if (options.algorithm === "auto") options.initial = answer.cover; // So that little else changes.
  if (options.curve) Object.assign(options, { curve: undefined, min_coverage: undefined, budget: answer.cost });
  const next = await submitJob(options);
  const liftsRule = Object.keys(RULES).some((each) => job.options[each]?.includes(name));
  const link = linkTo(job.id, answer === job.result ? undefined : place);
  earlier.set(next.id, { link, answer, liftsRule, change: `${RULES[rule]} ${name}` });
  return next;
}

export const ruleButtons = (job, name, onRule) =>
  Object.entries(job.options.instance ? RULES : {})
    .filter(([rule]) => !job.options[rule]?.includes(name))
    .map(([rule, label]) => button(label, () => onRule(rule, name), { "aria-label": `${label} ${name}` }));

function difference(what, before, after) {
  if (before === after) return `${what} stays ${number(after)}.`;
  const step = number(+Math.abs(after - before).toPrecision(10));
  return `${what} goes from ${number(before)} to ${number(after)} (${after > before ? "+" : "−"}${step}).`;
}

function isBetter(job, one, other) {
  return hasBudget(job) && reach(one) !== reach(other) ? reach(one) > reach(other) : one.cost < other.cost;
}

// Only two proven answers show what a rule costs.
function figures(job, before, answer) {
  const changes = [difference("The cost", before.answer.cost, answer.cost)];
  if (reach(answer) !== reach(before.answer)) changes.push(difference("What is covered", reach(before.answer), reach(answer)));

  if (isBetter(job, answer, before.answer) && !before.liftsRule) {
    return ["The rule has no cost that can be shown. This answer is better only because the earlier one was not the best: the difference is within its gap."];
  }
  const differs = isBetter(job, answer, before.answer) || isBetter(job, before.answer, answer);
  const isProven = answer.optimal && before.answer.optimal;
  return differs && !isProven ? [...changes, "The two are not both proven, so the difference may be within the gap."] : changes;
}

export function showChanges(job, answer) {
  const before = earlier.get(job.id);
  byId("changes").hidden = !before;
  if (!before) return;
  const back = html("a", { href: before.link }, "Back to the earlier answer");
  if (!answer) return byId("changes").replaceChildren(html("strong", {}, `${before.change}. `), back);
  const without = (names, others) => [...new Set(names).difference(new Set(others))];
  const [added, dropped] = [without(answer.cover, before.answer.cover), without(before.answer.cover, answer.cover)];
  const sentences = [
    ...figures(job, before, answer),
    added.length && `In: ${some(added)}.`,
    dropped.length && `Out: ${some(dropped)}.`,
  ];
  byId("changes").replaceChildren(html("strong", {}, `${before.change}. `), `${sentences.filter(Boolean).join(" ")} `, back);
}
