// The elements that one question is about, as lines of text: `bolt`, or `bolt: 3` with a demand.
import { amount, asTyped } from "./amounts.js";

const WITH_DEMAND = /^(.*\S)\s*(?::\s|\t)\s*(\d.*)$/; // A name may hold a colon, as in `s3:GetObject`.

/**
 * Reads a name. To the service, the text "7" is not the element 7.
 * @type {(line: string, summary: InstanceSummary) => Name}
 */
function nameIn(line, { sample }) {
  const areNumbered = sample.some(({ elements }) => typeof elements[0] === "number");
  if (areNumbered && /^-?\d{1,15}$/.test(line)) return Number(line);
  return line;
}

/**
 * Reads the lines. Those that name the same element add up, as two lines of an order do.
 * @type {(typed: string, summary: InstanceSummary) => Universe}
 */
export function parseUniverse(typed, summary) {
  const lines = typed.split("\n").map((line) => line.trim());
  const filled = lines.filter(Boolean);
  if (!filled.some((line) => WITH_DEMAND.test(line))) return [...new Set(filled.map((line) => nameIn(line, summary)))];

  /** @type {Map<string, number>} */
  const demands = new Map();
  for (const line of filled) {
    const [, name = line, demand = "1"] = line.match(WITH_DEMAND) ?? [];
    demands.set(name, (demands.get(name) ?? 0) + amount(demand));
  }
  return Object.fromEntries(demands);
}

/** @param {Universe} universe */
export function universeAsTyped(universe) {
  if (Array.isArray(universe)) return universe.join("\n");
  const lines = Object.entries(universe).map(([name, demand]) => `${name}: ${asTyped(demand)}`);
  return lines.join("\n");
}
