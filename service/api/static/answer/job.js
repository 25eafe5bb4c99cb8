// Step 3: follow one job, and show the answer that is picked from it.
import { call, getJson, messageOf, problemOf } from "../api.js";
import { byId, html, show } from "../dom.js";
import { linkTo } from "../link.js";
import { setSearch } from "../question/picker.js";
import { refusalWithChoices } from "../refusal.js";
import { question, some } from "../words.js";
import { drawAlternatives } from "./alternatives.js";
import { curlCommand } from "./curl.js";
import { drawCurve } from "./curve.js";
import { offerBatch, offerDownloads } from "./downloads.js";
import { drawMap, repaintMap } from "./map.js";
import { drawProgress } from "./progress.js";
import { showSets } from "./sets.js";
import { hasEnded, instanceOf, shownOf } from "./shown.js";
import { facts, factsWithoutCover, headline, quality, shortStock } from "./verdict.js";
import { askAgain, ruleButtons, showChanges } from "./what_if.js";

/**
 * @typedef {object} Listeners
 * @property {(job: Job) => void} onFound Hears of the job once.
 * @property {() => void} onStatus Hears of each new status.
 * @property {(job: Job) => void} onAsked Hears of a new job that is asked from this one.
 */

const POLL_MS = 300;
const RETRY_MS = 1000;
const UNCOVERED_SHOWN = 20;
const PARTS = ["asked", "job-body", "answer", "map", "coverage", "pager", "stop", "job-error", "download-error"];
let latestWatch = 0;
let latestPick = 0;

/** @param {number} ms */
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @type {(error: unknown, askWith?: (options: Options) => void) => void} */
function showError(error, askWith) {
  show("job-error", refusalWithChoices(error, askWith));
  byId("job-error").scrollIntoView({ block: "nearest" });
}

/** @param {Name[]} names */
const showUncovered = (names) => show("uncovered", names.length > 0 && `Not covered: ${some(names, UNCOVERED_SHOWN)}.`);

/** @type {(job: Job, shown: Shown | null) => void} */
function showHeadline(job, shown) {
  const [title, badge] = [headline(job, shown?.answer), shown ? quality(shown) : ""];
  show("cost", title);
  show("quality", badge);
  byId("quality").classList.toggle("proven", Boolean(shown?.isProven));
  show("facts", shown ? facts(shown) : factsWithoutCover(job));
  byId("announcement").textContent = hasEnded(job) ? `${title}, ${badge}` : "Solving";
  show("shortfalls", shortStock(job.result?.shortfalls ?? null));
  showUncovered(shown?.isResult ? shown.result.uncovered : []);
}

/** @type {(shown: Shown, choose: (place: number) => void, onAsked: Listeners["onAsked"]) => Promise<void>} */
async function showAnswer(shown, choose, onAsked) {
  const pick = ++latestPick;
  const isCurrent = () => pick === latestPick;
  const instance = instanceOf(shown.job);
  /** @type {(rule: Rule, name: Name, more?: Options) => Promise<void>} */
  const onRule = (rule, name, more = {}) =>
    askAgain(shown, rule, name, more, onAsked).catch((error) =>
      showError(error, (mend) => onRule(rule, name, { ...more, ...mend })),
    );
  /** @type {RuleButtons} */
  const buttons = (name) => ruleButtons(shown.job, name, onRule);

  show(
    "other-set",
    instance &&
      setSearch(
        "Must have another set",
        () => instance,
        (name) => onRule("required", name),
      ).box,
  );
  byId("answer").hidden = false;
  offerDownloads(shown);
  drawAlternatives(shown, choose, buttons);
  const uncovered = await showSets({ shown, buttons, isCurrent, showError });
  if (!uncovered) return;
  showUncovered(uncovered);
  await drawMap(shown, uncovered, buttons, isCurrent);
}

/** @type {(job: Job, picked: number | undefined, choose: (place: number) => void, onAsked: Listeners["onAsked"]) => void} */
function render(job, picked, choose, onAsked) {
  const shown = shownOf(job, picked);
  byId("job-body").hidden = false;
  show("asked", html("strong", {}, job.name ?? "Unnamed data"), ` ${question(job)}`);
  if (hasEnded(job) && document.activeElement === byId("stop")) byId("job-title").focus();
  byId("stop").hidden = hasEnded(job);
  curlCommand(job).then((command) => show("curl", command));
  byId("same-with-curl").hidden = Boolean(job.batch) || job.has_changes;
  byId("batch").hidden = !job.batch;
  if (job.batch) offerBatch(job);
  show("job-error", job.error?.cause);
  showHeadline(job, shown);
  showChanges(job);

  const drawPlots = () => {
    drawProgress(job);
    drawCurve(shown, choose);
    repaintMap();
  };
  window.onresize = drawPlots;
  drawPlots();
  if (hasEnded(job) && shown) showAnswer(shown, choose, onAsked).catch(showError);
}

/**
 * Shows a job until it ends or another is chosen.
 * @type {(link: {id?: string, place?: number}, listeners: Listeners) => Promise<void>}
 */
export async function watchJob({ id, place }, { onFound, onStatus, onAsked }) {
  const watch = ++latestWatch;
  latestPick++;
  window.onresize = null;
  byId("sets").tBodies[0].replaceChildren();
  for (const part of PARTS) byId(part).hidden = true;
  byId("welcome").hidden = Boolean(id);
  document.body.classList.toggle("has-job", Boolean(id));
  if (!id) return;
  byId("stop").onclick = () => call(`v1/jobs/${id}/cancel`, { method: "POST" }).catch(showError);

  let picked = place;
  /** @type {(job: Job, other?: number) => void} */
  const choose = (job, other) => {
    picked = other;
    byId("link").href = location.pathname + linkTo(id, picked);
    history.replaceState(null, "", byId("link").href);
    render(job, picked, (next) => choose(job, next), onAsked);
  };

  for (let status; watch === latestWatch; await sleep(POLL_MS)) {
    try {
      /** @type {Job} */
      const job = await getJson(`v1/jobs/${id}?wait=0.1`);
      if (watch !== latestWatch) return;
      if (!status) onFound(job);
      choose(job, picked);
      if (job.status !== status) onStatus();
      status = job.status;
      if (hasEnded(job)) return;
    } catch (error) {
      if (watch === latestWatch) show("job-error", messageOf(error));
      const isAway = problemOf(error).status >= 502;
      if (!isAway) return;
      await sleep(RETRY_MS);
    }
  }
}
