// Joins the three steps: the data, the question and the answer.
import { watchJob } from "./answer/job.js";
import { showColumns } from "./data/columns.js";
import { showEncodings } from "./data/encodings.js";
import { startFiles } from "./data/files.js";
import { showFindings } from "./data/findings.js";
import { listNamedInstances, startNamedInstances } from "./data/named_instances.js";
import { showParts } from "./data/parts.js";
import {
  currentData,
  isDataOf,
  onData,
  readWith,
  refreshNamedInstance,
  restoreDraft,
  useDataOf,
  useNamedInstance,
} from "./data/reading.js";
import { hasChecksums, sourceOf } from "./data/sources.js";
import { byId, show } from "./dom.js";
import { instanceOf, isNamed, universeOf } from "./jobs.js";
import { startKey } from "./key.js";
import { linked, linkTo } from "./link.js";
import { described } from "./options.js";
import { clearFormError } from "./question/form.js";
import { showQuestion, startQuestion } from "./question/question.js";
import { showReadingSentences } from "./question/reading_sentences.js";
import { showKeptRules } from "./question/rules.js";
import { listRecent } from "./recent.js";

const CHANGED = "changed since this answer. Press Solve for a new one.";

/** @type {string | undefined} The job that the form has made, and so still shows. */
let justAsked;
/** @type {Job | undefined} */
let openJob;
/** Whether step 1 holds what was said before a reload, which may be newer than the job. */
let hasDraft = false;
/** The named instances stand above the answer on a phone, and would push it out of sight if they came later. */
let listing = listNamedInstances();

/** @param {Job} job */
function caveatFor(job) {
  const { kept, isReading } = currentData();
  if (job.batch || isReading) return "";
  if (!isDataOf(job)) {
    const isCertain = isNamed(job.options.instance) || hasChecksums(sourceOf(job));
    if (isCertain) return `Your data has ${CHANGED}`;
    return `Your data may have ${CHANGED}`;
  }
  if (kept && kept.version > (job.instance_version ?? kept.version)) {
    return `${kept.id} has ${CHANGED}`;
  }
  if (job.instance.doubts.length) return "This answer rests on a guess at how to read the file. Step 1 says which.";
  return "";
}

function showCaveat() {
  show("caveat", openJob && caveatFor(openJob));
}

/** @param {Job} job */
async function showWhatWasAsked(job) {
  const isFromForm = job.id === justAsked;
  const keepsDraft = hasDraft && !isDataOf(job);
  justAsked = undefined;
  hasDraft = false;
  openJob = job;
  if (!isFromForm) {
    if (!keepsDraft) await useDataOf(job, instanceOf(job));
    await Promise.all([described, listing]);
    if (openJob === job) showQuestion(job.options, universeOf(job));
  }
  const { kept } = currentData();
  const isBehind = kept && kept.id === job.options.instance && kept.version < (job.instance_version ?? 0);
  if (isBehind) listing = refreshNamedInstance(kept.id).then(listNamedInstances);
  showCaveat();
}

function goToAnswer() {
  byId("job-title").focus({ preventScroll: true });
  const { top } = byId("job").getBoundingClientRect();
  const isInSight = top >= 0 && top < innerHeight / 2;
  if (!isInSight) byId("job").scrollIntoView();
}

function showLinkedJob() {
  openJob = undefined;
  showCaveat();
  listRecent();
  watchJob(linked(), { onFound: showWhatWasAsked, onStatus: listRecent, onDrawn: goToAnswer });
}

function closeJob() {
  if (!location.hash) return;
  history.pushState(null, "", location.pathname);
  showLinkedJob();
}

onData(showParts);
onData(showColumns);
onData(showEncodings);
onData(showFindings);
onData(showReadingSentences);
onData(showKeptRules);
onData(showCaveat);
onData(clearFormError); // It was about the data as it was.

startQuestion((job) => {
  justAsked = job.id;
  location.hash = linkTo(job.id);
});
startFiles((newQuestion) => {
  if (newQuestion) showQuestion(newQuestion);
  closeJob();
});
startNamedInstances((kept) => {
  useNamedInstance(kept);
  showQuestion(kept.options);
  closeJob();
});
startKey(() => {
  listing = listNamedInstances();
  showLinkedJob();
  readWith({});
});
addEventListener("hashchange", showLinkedJob);

history.scrollRestoration = "manual"; // A link opens at its answer.
hasDraft = restoreDraft() && Boolean(linked().id);
showFindings();
showLinkedJob();
