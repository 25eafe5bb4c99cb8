// Step 3: follow one job, and show the answer that is picked from it.
import { call, getJson } from "../api.js";
import { byId, html, save, showText } from "../dom.js";
import { linkTo } from "../link.js";
import { setSearch } from "../question/picker.js";
import { facts, hasEnded, headline, quality, question, some } from "../words.js";
import { askAgain, ruleButtons, showChanges } from "./what_if.js";
import { drawAlternatives } from "./alternatives.js";
import { curlCommand } from "./curl.js";
import { drawCurve } from "./curve.js";
import { drawMap, repaintMap } from "./map.js";
import { drawProgress } from "./progress.js";
import { showSets } from "./sets.js";

const POLL_MS = 300;
const WAITING = { queued: "Waiting for a worker…", running: "Solving…", cancelled: "Stopped before any cover", failed: "No answer" };
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const onError = (error) => showText("job-error", error.message);
let latestWatch = 0;
let latestPick = 0;

function showHeadline(job, answer) {
  const isMain = answer === job.result;
  byId("cost").textContent = answer ? headline(job, answer) : WAITING[job.status];
  byId("quality").textContent = answer && (isMain || answer.optimal) ? quality({ covered_bound: null, ...answer }, job.instance) : "";
  byId("quality").classList.toggle("proven", Boolean(answer?.optimal));
  byId("facts").textContent = facts(job, answer);
  byId("announcement").textContent = hasEnded(job) ? `${byId("cost").textContent}, ${byId("quality").textContent}` : "Solving";
  showText("uncovered", answer?.uncovered?.length ? `Not covered: ${some(answer.uncovered, undefined, 20)}.` : "");
}

function showAnswer(job, answer, place, choose, onAsked) {
  const pick = ++latestPick;
  const isShown = () => pick === latestPick;
  const path = (part, query = {}) =>
    `v1/jobs/${job.id}/${part}?${new URLSearchParams(answer === job.result ? query : { ...query, answer: place })}`;
  const onRule = (rule, name) => askAgain(job, answer, place, rule, name).then(onAsked, (error) => {
    onError(error);
    byId("job-title").focus();
  });
  const actions = (name) => ruleButtons(job, name, onRule);
  const downloads = {
    csv: [path("cover.csv"), "cover.csv"],
    elements: [path("elements.csv"), "elements.csv"],
    map: [path("map.geojson"), "map.geojson"],
    json: [`v1/jobs/${job.id}`, "job.json"],
  };
  byId("download-map").hidden = !job.instance.reading?.lat_column;
  for (const [id, [from, name]] of Object.entries(downloads)) {
    byId(`download-${id}`).onclick = () => call(from).then(async (reply) => save(await reply.blob(), name), onError);
  }
  const search = setSearch("Must have another set", () => job.options.instance, (name) => onRule("required", name));
  byId("other-set").replaceChildren(job.options.instance ? search : "");
  byId("answer").hidden = false;
  drawAlternatives(job, place, choose, actions);
  showSets({ job, answer, path, actions, isShown, onError });
  drawMap(job, answer, path("elements.csv"), actions, isShown).catch(onError);
}

// `picked` is a place in the job's curve or alternatives.
function render(job, picked, choose, onAsked) {
  const listed = job.result?.curve ?? job.result?.solutions;
  const main = job.result?.curve ? listed.length - 1 : 0;
  const place = listed?.[picked] ? picked : main;
  const answer = place === main ? job.result : listed[place];
  byId("job-body").hidden = byId("asked").hidden = false;
  byId("asked").replaceChildren(html("strong", {}, job.name ?? "Unnamed data"), ` ${question(job.options)}`);
  if (hasEnded(job) && document.activeElement === byId("stop")) byId("job-title").focus();
  byId("stop").hidden = hasEnded(job);
  byId("curl").textContent = curlCommand(job);
  showText("job-error", job.error?.detail);
  showHeadline(job, answer);
  showChanges(job, answer);
  window.onresize = () => {
    drawProgress(job);
    drawCurve(job.result?.curve, place, choose);
    repaintMap();
  };
  window.onresize();
  if (hasEnded(job) && answer) showAnswer(job, answer, place, choose, onAsked);
}

// Shows a job until it ends or another is chosen.
// `onFound` hears of it once, `onStatus` of each new status, and `onAsked` of a new job that is asked from it.
export async function watchJob({ id, place }, { onFound, onStatus, onAsked }) {
  const watch = ++latestWatch;
  const path = `v1/jobs/${id}`;
  let picked = place;
  let job, status;
  const choose = (other) => {
    picked = other;
    byId("link").href = location.pathname + linkTo(id, picked);
    history.replaceState(null, "", byId("link").href);
    render(job, picked, choose, onAsked);
  };
  latestPick++;
  byId("sets").tBodies[0].replaceChildren();
  for (const part of ["asked", "job-body", "answer", "map", "coverage", "pager", "stop", "job-error"]) byId(part).hidden = true;
  byId("welcome").hidden = Boolean(id);
  if (!id) return;
  byId("stop").onclick = () => call(`${path}/cancel`, { method: "POST" }).catch(onError);

  for (; watch === latestWatch; await sleep(POLL_MS)) {
    try {
      job = await getJson(`${path}?wait=0.1`);
      if (watch !== latestWatch) return;
      if (!status) onFound(job);
      choose(picked);
      if (job.status !== status) onStatus((status = job.status));
      if (hasEnded(job)) return;
    } catch (error) {
      if (watch === latestWatch) onError(error);
      if (!(error.status >= 502)) return; // Only a service that is away is worth asking again.
      await sleep(1000);
    }
  }
}
