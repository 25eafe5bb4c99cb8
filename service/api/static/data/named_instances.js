// The instances that programs keep under a name.
import { getJson, messageOf } from "../api.js";
import { button, byId, html, keepingFocus, show } from "../dom.js";
import { count, moment, number } from "../words.js";
import { currentData, onData } from "./reading.js";

const PAGE = 1000; // The most that the service lists at once.

/** @type {KeptInstance[]} */
let instances = [];
/** @type {(kept: KeptInstance) => void} */
let onPick;

async function fetchNamed() {
  const named = [];
  const query = new URLSearchParams({ named: "true", limit: String(PAGE) });
  while (true) {
    /** @type {InstanceList} */
    const page = await getJson(`v1/instances?${query}`);
    named.push(...page.instances);
    if (!page.next) return named.sort((one, other) => one.id.localeCompare(other.id));
    query.set("cursor", page.next);
  }
}

/** @param {string} name */
async function pick(name) {
  show("named-error");
  try {
    onPick(await getJson(`v1/instances/${name}`));
  } catch (error) {
    show("named-error", messageOf(error));
  }
  listNamedInstances();
}

/** @param {KeptInstance} kept */
function item({ id, version, updated_at, expires_at, instance }) {
  const facts = [
    `version ${number(version)}`,
    `${count(instance.sets, "set")}, ${count(instance.elements, "element")}`,
    `changed ${moment(updated_at)}`,
  ];
  if (expires_at) facts.push(`expires ${moment(expires_at)}`);
  const picker = button(id, () => pick(id), { "aria-pressed": id === currentData().id, "data-key": id });
  return html("li", { class: "chips" }, picker, " ", html("span", { class: "quiet" }, facts.join(" · ")));
}

function draw() {
  byId("named").hidden = !instances.length;
  keepingFocus(byId("named-list"), () => show("named-list", ...instances.map(item)));
}

export async function listNamedInstances() {
  instances = await fetchNamed().catch(() => []);
  draw();
}

/** @param {typeof onPick} listener */
export function startNamedInstances(listener) {
  onPick = listener;
  onData(({ isReading }) => {
    if (isReading) byId("named").open = false; // The file's table needs the space.
    draw();
  });
}
