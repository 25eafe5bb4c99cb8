import { watchJob } from "./answer/job.js";
import { instanceOf } from "./answer/shown.js";
import { headline } from "./answer/verdict.js";
import { getJson } from "./api.js";
import { showColumns } from "./data/columns.js";
import { startFiles } from "./data/files.js";
import { showFindings } from "./data/findings.js";
import { showParts } from "./data/parts.js";
import { currentData, onData, openDoubts, say, useDataOf } from "./data/reading.js";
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

function showCaveat() {
  const { id, files } = currentData();
  if (!openJob) return show("caveat");
  const isOutdated = instanceOf(openJob) ? instanceOf(openJob) !== id : Boolean(files);
  if (isOutdated) return show("caveat", "Your data has changed since this answer. Press Solve for a new one.");
  show("caveat", openDoubts().length > 0 && "This answer rests on a guess. See the open question in step 1.");
}

/** @param {Job} job */
function open(job) {
  location.hash = linkTo(job.id);
}

/** @param {Job} job */
function showWhatWasAsked(job) {
  openJob = job;
  if (job.id !== justAsked) {
    useDataOf(job, instanceOf(job));
    described.then(() => showQuestion(job.options));
  }
  justAsked = undefined;
  showCaveat();
}

function refresh() {
  openJob = undefined;
  showCaveat();
  listRecent();
  watchJob(linked(), { onFound: showWhatWasAsked, onStatus: listRecent, onAsked: open });
}

function closeJob() {
  if (!linked().id) return;
  history.pushState(null, "", location.pathname);
  refresh();
}

for (const listener of [showParts, showColumns, showFindings, showReadingSentences, showCaveat]) onData(listener);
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
  say({});
});
addEventListener("hashchange", () => {
  refresh();
  byId("job-title").focus();
});
showFindings();
refresh();
