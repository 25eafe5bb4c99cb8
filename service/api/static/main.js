import { watchJob } from "./answer/job.js";
import { getJson, onNewKey } from "./api.js";
import { startFiles } from "./data/files.js";
import { onReading, readWith } from "./data/reading.js";
import { byId, html } from "./dom.js";
import { resetQuestion, showReadingSentences, showRulesOf, startQuestion } from "./question/question.js";
import { headline, question } from "./words.js";

const chosenId = () => location.hash.match(/^#job=(\w+)$/)?.[1];

function recentItem(job) {
  const when = new Date(job.created_at).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const link = html("a", { href: `#job=${job.id}`, "aria-current": job.id === chosenId() }, job.name ?? "Unnamed data");
  const outcome = job.status === "succeeded" ? headline(job) : job.status;
  return html("li", {}, link, ` ${question(job.options)} `, html("span", { class: "quiet" }, `${outcome} · ${when}`));
}

async function listRecent() {
  const { jobs } = await getJson("v1/jobs?limit=10").catch(() => ({ jobs: [] }));
  byId("recent-card").hidden = !jobs.length;
  byId("recent").replaceChildren(...jobs.map(recentItem));
}

function open(job) {
  showRulesOf(job);
  location.hash = `job=${job.id}`;
}

function refresh() {
  listRecent();
  watchJob(chosenId(), listRecent, open);
}

function closeJob() {
  if (!chosenId()) return;
  history.pushState(null, "", location.pathname);
  refresh();
}

onReading(showReadingSentences);
startQuestion(open);
startFiles((example, onlyEdited) => {
  if (!onlyEdited) resetQuestion(example);
  closeJob();
});
onNewKey(() => {
  refresh();
  readWith({}, true);
});
addEventListener("hashchange", () => {
  refresh();
  byId("job-title").focus();
});
refresh();
