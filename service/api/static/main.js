import { watchJob } from "./answer/job.js";
import { instanceOf } from "./answer/shown.js";
import { headline } from "./answer/verdict.js";
import { getJson } from "./api.js";
import { showDataOf, startFiles } from "./data/files.js";
import { currentData, onReading, readAgain } from "./data/reading.js";
import { byId, html, show } from "./dom.js";
import { startKey } from "./key.js";
import { linked, linkTo } from "./link.js";
import { described } from "./options.js";
import { showQuestion, startQuestion } from "./question/question.js";
import { showReadingSentences } from "./question/reading_sentences.js";
import { question } from "./words.js";

/** @type {string | undefined} The job that the form has made, and so still shows. */
let justAsked;
/** @type {Job | undefined} */
let openJob;

/** @param {JobSummary} job */
function recentItem(job) {
  const when = new Date(job.created_at).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const link = html("a", { href: linkTo(job.id), "aria-current": job.id === linked().id }, job.name ?? "Unnamed data");
  const outcome = headline(job, job.status === "running" ? null : job.result);
  return html("li", {}, link, ` ${question(job)} `, html("span", { class: "quiet" }, `${outcome} · ${when}`));
}

async function listRecent() {
  /** @type {{jobs: JobSummary[]}} */
  const { jobs } = await getJson("v1/jobs?limit=10").catch(() => ({ jobs: [] }));
  byId("recent-card").hidden = !jobs.length;
  show("recent", ...jobs.map(recentItem));
}

function showWhetherOutdated() {
  byId("outdated").hidden = !openJob || instanceOf(openJob) === currentData().id;
}

/** @param {Job} job */
function open(job) {
  location.hash = linkTo(job.id);
}

/** @param {Job} job */
function showWhatWasAsked(job) {
  openJob = job;
  if (job.id !== justAsked) {
    showDataOf(job);
    described.then(() => showQuestion(job.options));
  }
  justAsked = undefined;
}

function refresh() {
  openJob = undefined;
  showWhetherOutdated();
  listRecent();
  watchJob(linked(), { onFound: showWhatWasAsked, onStatus: listRecent, onAsked: open });
}

function closeJob() {
  if (!linked().id) return;
  history.pushState(null, "", location.pathname);
  refresh();
}

onReading((data) => {
  showReadingSentences(data);
  showWhetherOutdated();
});
startQuestion((job) => {
  justAsked = job.id;
  open(job);
});
startFiles((newQuestion) => {
  if (newQuestion) showQuestion(newQuestion);
  closeJob();
});
startKey(() => {
  refresh();
  readAgain();
});
addEventListener("hashchange", () => {
  refresh();
  byId("job-title").focus();
});
refresh();
