import { getJson, onNewKey } from "./api.js";
import { byId, html } from "./dom.js";
import { watchJob } from "./job.js";
import { addFoldedOptions } from "./options.js";
import { checkInput, onSubmitted } from "./question.js";
import { count, number } from "./words.js";

const sources = new Map();
const chosenId = () => location.hash.match(/^#job=(\w+)$/)?.[1];

function recentItem({ id, created_at, instance, result, status }) {
  const when = new Date(created_at).toLocaleString([], { dateStyle: "short", timeStyle: "medium" });
  const outcome = result ? `${status}, cost ${number(result.cost)}` : status;
  const link = html("a", { href: `#job=${id}`, "aria-current": id === chosenId() }, when);
  return html("li", {}, link, ` ${count(instance.sets, "set")}, ${count(instance.elements, "element")}: ${outcome}`);
}

async function listRecent() {
  const { jobs } = await getJson("v1/jobs?limit=10").catch(() => ({ jobs: [] }));
  byId("recent-card").hidden = !jobs.length;
  byId("recent").replaceChildren(...jobs.map(recentItem));
}

function refresh() {
  listRecent();
  watchJob(chosenId(), sources.get(chosenId()), listRecent);
}

onSubmitted((job, source) => {
  sources.set(job.id, source);
  location.hash = `job=${job.id}`;
});
onNewKey(() => {
  refresh();
  checkInput();
});
addEventListener("hashchange", () => {
  refresh();
  byId("job-title").focus();
});
addFoldedOptions();
refresh();
