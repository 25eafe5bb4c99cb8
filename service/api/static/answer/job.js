// Step 3: follow one job, and show the answer that is picked from it.
import { call, failureOf, getJson, messageOf } from "../api.js";
import { currentData } from "../data/reading.js";
import { byId, html, show } from "../dom.js";
import { hasEnded, instanceOf, shownOf } from "../jobs.js";
import { linkTo } from "../link.js";
import { FieldError, showFormError } from "../question/form.js";
import { setSearch } from "../question/picker.js";
import { refusalWithChoices } from "../refusal.js";
import { question, some, titleOfJob } from "../words.js";
import { showAllocation } from "./allocation.js";
import { drawAlternatives } from "./alternatives.js";
import { showChanges } from "./comparison.js";
import { curlCommand } from "./curl.js";
import { drawCurve } from "./curve.js";
import { offerBatch, offerDownloads } from "./downloads.js";
import { drawMap, repaintMap } from "./map.js";
import { showObjectives } from "./objectives.js";
import { drawProgress } from "./progress.js";
import { showSets } from "./sets.js";
import { facts, factsWithoutCover, headline, listOfShortfalls, quality } from "./verdict.js";
import { askAgain, ruleButtons } from "./what_if.js";

/**
 * @typedef {object} Listeners
 * @property {(job: Job) => Promise<void>} onFound Hears of the job once, before it is drawn.
 * @property {() => void} onStatus Hears of each new status.
 * @property {() => void} onDrawn Hears when there is first something to see: the job, or why it cannot be shown.
 */

const POLL_MS = 300;
const RETRY_MS = 1000;
const UNCOVERED_SHOWN = 20;
const PARTS = ["asked", "job-body", "answer", "map", "coverage", "pager", "stop", "job-error", "download-error"];
const DAMAGED_LINK = "This link is damaged: part of it may have been cut off. Ask for the whole link.";
const MISSING_ANSWER = "This link is damaged: it names an answer that the job does not have. Here is the job's own.";
let latestWatch = 0;
let latestPick = 0;

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @type {(error: unknown, askWith?: (options: Options) => void) => void} */
function showError(error, askWith) {
  if (error instanceof FieldError) return showFormError(error);
  show("job-error", refusalWithChoices(error, askWith));
  byId("job-error").scrollIntoView({ block: "nearest" });
  byId("job-error").focus({ preventScroll: true });
}

/** @param {Name[]} names */
const showUncovered = (names) => show("uncovered", names.length > 0 && `Not covered: ${some(names, UNCOVERED_SHOWN)}.`);

/** @type {(job: Job, shown: Shown | null) => void} */
function showHeadline(job, shown) {
  const title = headline(job, shown?.answer);
  const shortfalls = job.result?.shortfalls ?? [];
  show("cost", title);
  show("quality", shown && quality(shown));
  byId("quality").classList.toggle("proven", Boolean(shown?.isProven));
  if (shown) show("facts", facts(shown));
  else show("facts", factsWithoutCover(job));
  if (hasEnded(job)) byId("announcement").textContent = `${title}, ${byId("quality").textContent}`;
  else byId("announcement").textContent = "Solving";
  show("shortfalls", shortfalls.length > 0 && `There is not enough of: ${listOfShortfalls(shortfalls)}.`);
  if (shown?.isResult) showUncovered(shown.result.uncovered);
  else showUncovered([]); // Those of another answer come with its sets.
}

/** @type {(shown: Shown, choose: (place: number) => void) => Promise<void>} */
async function showAnswer(shown, choose) {
  const pick = ++latestPick;
  const isCurrent = () => pick === latestPick;
  /** @type {(rule: Rule, name: Name, more?: Options) => Promise<void>} */
  const onRule = (rule, name, more = {}) =>
    askAgain(shown, rule, name, more).catch((error) =>
      showError(error, (fix) => onRule(rule, name, { ...more, ...fix })),
    );
  /** @type {RuleButtons} */
  const buttons = (name) => ruleButtons(shown.job, name, onRule);
  /** @param {Name} name */
  const require = (name) => onRule("required", name);

  show("other-set", instanceOf(shown.job) && setSearch("Must have another set", () => currentData().id, require).box);
  byId("answer").hidden = false;
  offerDownloads(shown);
  drawAlternatives(shown, choose, buttons);
  showAllocation(shown);
  const uncovered = await showSets({ shown, buttons, isCurrent, showError });
  if (!uncovered) return;
  showUncovered(uncovered);
  await drawMap(shown, uncovered, buttons, isCurrent);
}

/** @param {Job} job */
async function showCurl(job) {
  const command = await curlCommand(job);
  show("curl", command);
  byId("same-with-curl").hidden = !command;
}

/** @type {(job: Job, picked: number | undefined, choose: (place: number) => void) => void} */
function render(job, picked, choose) {
  const shown = shownOf(job, picked);
  const lacksPicked = hasEnded(job) && shown && picked !== undefined && shown.place !== picked;
  byId("job-body").hidden = false;
  show("asked", html("strong", {}, titleOfJob(job)), ` ${question(job)}`);
  if (hasEnded(job) && document.activeElement === byId("stop")) byId("job-title").focus();
  byId("stop").hidden = hasEnded(job);
  byId("batch").hidden = !job.batch;
  if (job.batch) offerBatch(job);
  show("job-error", job.error?.cause ?? (lacksPicked && MISSING_ANSWER));
  showCurl(job);
  showHeadline(job, shown);
  showObjectives(job);
  showChanges(job);

  const drawPlots = () => {
    drawProgress(job);
    drawCurve(shown, choose);
    repaintMap();
  };
  window.onresize = drawPlots;
  drawPlots();
  if (hasEnded(job) && shown) showAnswer(shown, choose).catch(showError);
}

/** @param {Link} link */
function clear({ id, isDamaged }) {
  latestPick++;
  window.onresize = null;
  byId("sets").tBodies[0].replaceChildren();
  for (const part of PARTS) byId(part).hidden = true;
  byId("welcome").hidden = Boolean(id || isDamaged);
  document.body.classList.toggle("has-job", Boolean(id));
}

/**
 * Shows a job until it ends or another is chosen.
 * @type {(link: Link, listeners: Listeners) => Promise<void>}
 */
export async function watchJob(link, { onFound, onStatus, onDrawn }) {
  const watch = ++latestWatch;
  const isCurrent = () => watch === latestWatch;
  const { id } = link;
  clear(link);
  if (link.isDamaged) {
    show("job-error", DAMAGED_LINK);
    onDrawn();
  }
  if (!id) return;
  byId("stop").onclick = () => call(`v1/jobs/${id}/cancel`, { method: "POST" }).catch(showError);

  let picked = link.place;
  /** @param {Job} job */
  const draw = (job) => {
    byId("link").href = location.pathname + linkTo(id, picked);
    render(job, picked, (place) => {
      picked = place;
      // Only here: a poll that wrote the address could overwrite a link that has just been opened.
      history.replaceState(null, "", location.pathname + linkTo(id, picked));
      draw(job);
    });
  };

  for (let status; isCurrent(); await sleep(POLL_MS)) {
    try {
      /** @type {Job} */
      const job = await getJson(`v1/jobs/${id}?wait=0.1`);
      if (!status && isCurrent()) await onFound(job);
      if (!isCurrent()) return;
      draw(job);
      if (!status) onDrawn();
      if (job.status !== status) onStatus();
      status = job.status;
      if (hasEnded(job)) return;
    } catch (error) {
      if (!isCurrent()) return;
      const failure = failureOf(error);
      show("job-error", messageOf(error), failure.status === 404 && " It may have expired, or the link is damaged.");
      if (!status && failure.status === 404) onDrawn();
      const isServiceAway = failure.status >= 502;
      if (!isServiceAway) return;
      await sleep(RETRY_MS);
    }
  }
}
