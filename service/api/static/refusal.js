import { problemOf } from "./api.js";
import { button, html } from "./dom.js";

/**
 * Why a question has no answer, with a button for each change to it that the service offers.
 * @type {(error: unknown, askWith?: (options: Options) => void) => HTMLElement}
 */
export function refusalWithChoices(error, askWith) {
  const { cause, choices = [] } = problemOf(error);
  const buttons = askWith ? choices.map(({ label, options }) => button(label, () => askWith(options))) : [];
  return html("div", { class: "stack" }, html("p", {}, cause), ...buttons);
}
