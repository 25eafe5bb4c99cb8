import { watchJob } from "./answer/job.js";
import { getJson, onNewKey } from "./api.js";
import { showDataOf, startFiles } from "./data/files.js";
import { onReading, readWith } from "./data/reading.js";
import { byId, html } from "./dom.js";
import { linkTo, linked } from "./link.js";
import { resetQuestion, showQuestionOf, showReadingSentences, startQuestion } from "./question/question.js";
import { headline, question } from "./words.js";

let justAsked = null; // The job that the form has made, and so still shows.

function recentItem(job) {
  const when = new Date(job.created_at).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const link = html("a", { href: linkTo(job.id), "aria-current": job.id === linked().id }, job.name ?? "Unnamed data");
  const outcome = job.status === "succeeded" ? headline(job) : job.status;
  return html("li", {}, link, ` ${question(job.options)} `, html("span", { class: "quiet" }, `${outcome} · ${when}`));
}

async function listRecent() {
  const { jobs } = await getJson("v1/jobs?limit=10").catch(() => ({ jobs: [] }));
  byId("recent-card").hidden = !jobs.length;
  byId("recent").replaceChildren(...jobs.map(recentItem));
}

function open(job) {
  location.hash = linkTo(job.id);
}

function showWhatWasAsked(job) {
  if (job.id !== justAsked) {
    showDataOf(job);
    showQuestionOf(job);
  }
  justAsked = null;
}

function refresh() {
  listRecent();
  watchJob(linked(), { onFound: showWhatWasAsked, onStatus: listRecent, onAsked: open });
}

function closeJob() {
  if (!linked().id) return;
  history.pushState(null, "", location.pathname);
  refresh();
}

onReading(showReadingSentences);
startQuestion((job) => {
  justAsked = job.id;
  open(job);
});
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
