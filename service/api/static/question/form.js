// The fields of step 2, and what is wrong with them.

import { failureOf, messageOf } from "../api.js";
import { byId, show } from "../dom.js";
import { refusalWithChoices } from "../refusal.js";

export const form = byId("question");

/** @param {string} name */
export const field = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

export class FieldError extends Error {
  /**
   * @param {string} message
   * @param {Field} about
   */
  constructor(message, about) {
    super(message);
    this.about = about;
  }
}

/**
 * Parses a field. Undefined for an empty one.
 * @type {<Value>(name: string, parse: (typed: string) => Value) => Value | undefined}
 */
export function optional(name, parse) {
  const { value } = field(name);
  if (!value.trim()) return undefined;
  try {
    return parse(value);
  } catch (error) {
    throw new FieldError(messageOf(error), field(name));
  }
}

/** @type {<Value>(name: string, parse: (typed: string) => Value) => Value} */
export function needed(name, parse) {
  const value = optional(name, parse);
  if (value === undefined) throw new FieldError("Fill this in first.", field(name));
  return value;
}

export function clearFormError() {
  for (const each of form.querySelectorAll("[aria-invalid]")) each.ariaInvalid = null;
  show("question-error");
}

/** @param {unknown} error */
function fieldAtFault(error) {
  if (error instanceof FieldError) return error.about;
  const { choices = [], mend_with = [] } = failureOf(error);
  if (choices.length) return undefined;
  return mend_with.map(field).find(Boolean);
}

/**
 * Shows an error under the field that it is about, or else over the button.
 * @type {(error: unknown, askWith?: (options: Options) => void) => void}
 */
export function showFormError(error, askWith) {
  clearFormError();
  show("question-error", refusalWithChoices(error, askWith));
  const about = fieldAtFault(error);
  if (!about) return byId("solve").before(byId("question-error"));

  about.closest("p, .search, .fields > label")?.after(byId("question-error"));
  for (const fold of form.querySelectorAll("details")) fold.open ||= fold.contains(about);
  about.ariaInvalid = "true";
  about.focus();
}
