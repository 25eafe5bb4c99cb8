// Numbers as people type them. What could mean two numbers is refused.
import { withoutNoise } from "../words.js";

const CURRENCY = /^(?:\p{Sc}|[A-Z]{3})|(?:\p{Sc}|[A-Z]{3})$/u;

/** @param {string} typed */
export function amount(typed) {
  const text = typed
    .trim()
    .replace(CURRENCY, "")
    .trim()
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");
  if (/^[1-9]\d{0,2}\.\d{3}$/.test(text)) {
    const decimal = text.endsWith("0") ? Number(text) : `${text}0`;
    throw new RangeError(`"${typed}" can mean two numbers. Write ${text.replace(".", "")}, or ${decimal}.`);
  }
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(text)) return Number(text.replaceAll(",", ""));
  if (/^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/.test(text)) return Number(text.replaceAll(".", "").replace(",", "."));
  if (/^(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?$/i.test(text)) return Number(text.replace(",", "."));
  throw new RangeError(`"${typed}" is not a number of 0 or more.`);
}

/** @param {string} typed */
export function whole(typed) {
  const value = amount(typed);
  if (!Number.isInteger(value)) throw new RangeError(`"${typed}" is not a whole number.`);
  return value;
}

/** @param {string} typed */
export function share(typed) {
  const [, digits, percent] = typed.trim().match(/^(.*?)\s*(%?)$/s) ?? [];
  const value = amount(digits);
  if (!percent && value === 1) throw new RangeError('"1" can mean two shares. Write 1%, or 100%.');
  if (value > 100) throw new RangeError(`"${typed}" is more than 100%.`);
  if (percent || value > 1) return withoutNoise(value / 100);
  return value;
}

/**
 * Reads a length. With a unit, it is text that the service reads.
 * @param {string} typed
 */
export function length(typed) {
  const [, digits, unit] = typed.trim().match(/^(.*?)\s*(km|mi|m)?$/is) ?? [];
  if (!unit) return amount(digits);
  return `${amount(digits)} ${unit.toLowerCase()}`;
}

/**
 * Writes a value as it can be typed. Three decimals could be read as thousands, so they get a fourth.
 * @param {unknown} value
 */
export const asTyped = (value) => String(value).replace(/^[1-9]\d{0,2}\.\d{3}(?= |$)/, (digits) => `${digits}0`);
