// Sets of a kept instance, picked by name.
import { getJson, messageOf } from "../api.js";
import { button, html } from "../dom.js";
import { number } from "../words.js";

const OFFERED = 8;
const TYPING_PAUSE_MS = 150;

/** @type {(instanceId: string, text: string) => Promise<{sets: Name[], remark: string}>} */
async function matching(instanceId, text) {
  try {
    const query = new URLSearchParams({ search: text, limit: String(OFFERED) });
    /** @type {SetNames} */
    const { sets, total } = await getJson(`v1/instances/${instanceId}/sets?${query}`);
    if (!total) return { sets, remark: "No set has that name." };
    if (total > sets.length) return { sets, remark: `and ${number(total - sets.length)} more` };
    return { sets, remark: "" };
  } catch (error) {
    return { sets: [], remark: messageOf(error) };
  }
}

/**
 * @param {string} label
 * @param {() => string | undefined} instanceId
 * @param {(name: Name) => void} onPick
 */
export function setSearch(label, instanceId, onPick) {
  const input = html("input", { type: "search", placeholder: "a set's name", autocomplete: "off" });
  const matches = html("div", {
    class: "row chips",
    role: "group",
    "aria-label": `Matches for ${label}`,
    "aria-live": "polite",
  });
  let typing = 0;

  /** @param {Name} name */
  function pick(name) {
    input.value = "";
    matches.replaceChildren();
    input.focus();
    onPick(name);
  }

  /** Shows the matches, and returns the closest. */
  async function search() {
    const text = input.value.trim();
    const id = instanceId();
    if (!text || !id) return void matches.replaceChildren();
    const { sets, remark } = await matching(id, text);
    if (text !== input.value.trim()) return;
    matches.replaceChildren(
      ...sets.map((name) => button(name, () => pick(name))),
      html("span", { class: "quiet" }, remark),
    );
    return sets.at(0);
  }

  input.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_PAUSE_MS);
  });
  input.addEventListener("keydown", async (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    clearTimeout(typing);
    const closest = await search();
    if (closest !== undefined) pick(closest);
  });
  return { input, box: html("div", { class: "search" }, html("label", {}, `${label} `, input), matches) };
}

export class SetList {
  /** @type {Name[]} */
  names = [];
  #chips = html("div", { class: "row chips" });

  /**
   * @param {HTMLElement} container
   * @param {string} label
   * @param {() => string | undefined} instanceId
   */
  constructor(container, label, instanceId) {
    const { input, box } = setSearch(label, instanceId, (name) => this.set([...new Set([...this.names, name])]));
    this.input = input;
    container.append(box, this.#chips);
  }

  /** @param {Name[]} names */
  set(names) {
    const chips = names.map((name) => {
      const remove = () => {
        this.set(names.filter((other) => other !== name));
        this.input.focus();
        this.#chips.dispatchEvent(new Event("input", { bubbles: true })); // The form has been edited.
      };
      return button(`${name} ×`, remove, { class: "picked", "aria-label": `Remove ${name}` });
    });
    this.names = names;
    this.#chips.replaceChildren(...chips);
  }
}
