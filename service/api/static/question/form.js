// The fields of step 2, and what is wrong with them.
import { messageOf } from "../api.js";
import { byId, show } from "../dom.js";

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
 * Undefined for an empty field.
 * @type {<Value>(name: string, parse: (typed: string) => Value) => Value | undefined}
 */
export function optional(name, parse) {
  const { value } = field(name);
  try {
    return value.trim() ? parse(value) : undefined;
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

export function clearComplaint() {
  for (const each of form.querySelectorAll("[aria-invalid]")) each.ariaInvalid = null;
  show("question-error");
}

/**
 * The message stands under the field that it is about, or else over the button.
 * @param {unknown} error
 */
export function complain(error) {
  clearComplaint();
  show("question-error", messageOf(error));
  if (!(error instanceof FieldError)) return byId("solve").before(byId("question-error"));

  const { about } = error;
  about.closest("p, .search, .fields > label")?.after(byId("question-error"));
  for (const fold of form.querySelectorAll("details")) fold.open ||= fold.contains(about);
  about.ariaInvalid = "true";
  about.focus();
}
