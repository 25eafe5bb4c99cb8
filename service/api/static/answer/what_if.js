// "Must have" and "rule out": the same question with one more rule, and what that changed.
import { submitJob } from "../api.js";
import { button, byId, html } from "../dom.js";
import { number, reach, some } from "../words.js";

const RULES = { required: "Must have", forbidden: "Rule out" };
const earlier = new Map(); // By job: the answer that it was asked from.

export async function askAgain(job, answer, rule, name) {
  const options = { ...job.options };
  for (const each of Object.keys(RULES)) options[each] = (options[each] ?? []).filter((other) => other !== name);
  options[rule].push(name);
  if (options.algorithm === "auto") options.initial = answer.cover; // So that little else changes.
  if (options.curve) Object.assign(options, { curve: undefined, min_coverage: undefined, budget: answer.cost });
  const next = await submitJob(options);
  earlier.set(next.id, { id: job.id, answer, change: `${RULES[rule]} ${name}` });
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

export function showChanges(job, answer) {
  const before = earlier.get(job.id);
  byId("changes").hidden = !before;
  if (!before) return;
  const back = html("a", { href: `#job=${before.id}` }, "Back to the earlier answer");
  if (!answer) return byId("changes").replaceChildren(html("strong", {}, `${before.change}. `), back);
  const without = (names, others) => [...new Set(names).difference(new Set(others))];
  const [added, dropped] = [without(answer.cover, before.answer.cover), without(before.answer.cover, answer.cover)];
  const sentences = [
    difference("The cost", before.answer.cost, answer.cost),
    reach(answer) !== reach(before.answer) && difference("What is covered", reach(before.answer), reach(answer)),
    added.length && `In: ${some(added)}.`,
    dropped.length && `Out: ${some(dropped)}.`,
  ];
  byId("changes").replaceChildren(html("strong", {}, `${before.change}. `), `${sentences.filter(Boolean).join(" ")} `, back);
}
