import { failureOf } from "./api.js";
import { button, html } from "./dom.js";

/** @type {Record<string, Choice>} For demands that cannot be met, by the option that the service names as a fix. */
const FIXES = {
  cap_demands: { label: "Take what there is.", options: { cap_demands: true } },
  copies: { label: "Choose each set as often as needed.", options: { copies: "any" } },
};

/**
 * Says why a question has no answer, with a button for each change to it that the service offers.
 * @type {(error: unknown, askWith?: (options: Options) => void) => HTMLElement}
 */
export function refusalWithChoices(error, askWith) {
  const { cause, choices = [], mend_with = [], shortfalls } = failureOf(error);
  const box = html("div", { class: "stack" }, html("p", {}, cause));
  if (!askWith) return box;

  const offers = [...choices];
  if (shortfalls) offers.push(...mend_with.flatMap((name) => FIXES[name] ?? []));
  box.append(...offers.map(({ label, options }) => button(label, () => askWith(options))));
  return box;
}
