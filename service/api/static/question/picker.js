// Sets of a kept instance, picked by name.
import { getJson } from "../api.js";
import { button, html } from "../dom.js";
import { number } from "../words.js";

const OFFERED = 8;
const TYPING_PAUSE_MS = 150;

export function setSearch(label, instanceId, onPick) {
  const input = html("input", { type: "search", placeholder: "a set's name", autocomplete: "off" });
  const matches = html("div", { class: "row chips", role: "group", "aria-label": `Matches for ${label}`, "aria-live": "polite" });
  let typing;

  function pick(name) {
    input.value = "";
    matches.replaceChildren();
    input.focus();
    onPick(name);
  }

  async function search() {
    const text = input.value.trim();
    if (!text || !instanceId()) return void matches.replaceChildren();
    const query = new URLSearchParams({ search: text, limit: OFFERED });
    const { sets = [], total, message } = await getJson(`v1/instances/${instanceId()}/sets?${query}`).catch((error) => error);
    if (text !== input.value.trim()) return;
    const rest = message ?? (total > sets.length ? `and ${number(total - sets.length)} more` : total ? "" : "No set has that name.");
    matches.replaceChildren(...sets.map((name) => button(name, () => pick(name))), html("span", { class: "quiet" }, rest));
    return sets;
  }

  input.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(search, TYPING_PAUSE_MS);
  });
  input.addEventListener("keydown", async (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    clearTimeout(typing);
    const [closest] = (await search()) ?? [];
    if (closest !== undefined) pick(closest);
  });
  return html("div", { class: "search" }, html("label", {}, `${label} `, input), matches);
}

export class SetList {
  names = [];
  #chips = html("div", { class: "row chips" });

  constructor(container, label, instanceId) {
    const search = setSearch(label, instanceId, (name) => this.set([...new Set([...this.names, name])]));
    this.input = search.querySelector("input");
    container.append(search, this.#chips);
  }

  set(names) {
    const remove = (name) => () => {
      this.set(this.names.filter((other) => other !== name));
      this.input.focus();
    };
    this.names = names;
    this.#chips.replaceChildren(...names.map((name) => button(`${name} ×`, remove(name), { class: "picked", "aria-label": `Remove ${name}` })));
  }
}
