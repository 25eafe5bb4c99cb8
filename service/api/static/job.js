import { showAnswer } from "./answer.js";
import { call, getJson } from "./api.js";
import { curlCommand } from "./curl.js";
import { byId, html, showText } from "./dom.js";
import { drawPlot } from "./plot.js";
import { facts, hasEnded, headline, quality, some } from "./words.js";

const POLL_MS = 300;
const WAITING = { queued: "Waiting for a worker…", running: "Solving…", cancelled: "Stopped before any cover", failed: "Failed" };
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const showError = (error) => showText("job-error", error.message);
let latestWatch = 0;

async function download(path, name) {
  const href = URL.createObjectURL(await (await call(path)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function render(job, source) {
  const { result } = job;
  byId("job-body").hidden = false;
  if (hasEnded(job) && document.activeElement === byId("stop")) byId("job-title").focus();
  byId("stop").hidden = hasEnded(job);
  byId("cost").textContent = result ? headline(job) : WAITING[job.status];
  byId("quality").textContent = result ? quality(result) : "";
  byId("quality").classList.toggle("proven", Boolean(result?.optimal));
  byId("facts").textContent = facts(job);
  byId("announcement").textContent = hasEnded(job) ? `${byId("cost").textContent}, ${byId("quality").textContent}` : "Solving";
  byId("curl").textContent = curlCommand(job, source);
  showText("job-error", job.error?.detail);
  showText("uncovered", result?.uncovered.length ? `Not covered: ${some(result.uncovered, undefined, 20)}.` : "");
  drawPlot(job);
  window.onresize = () => drawPlot(job);
}

// Shows a job until it ends or another is chosen. `onStatus` hears of each new status.
export async function watchJob(id, source, onStatus) {
  const watch = ++latestWatch;
  const isShown = () => watch === latestWatch;
  const path = `v1/jobs/${id}`;
  for (const part of ["job-body", "answer", "stop", "job-error"]) byId(part).hidden = true;
  byId("welcome").hidden = Boolean(id);
  if (!id) return;
  byId("link").href = `#job=${id}`;
  byId("stop").onclick = () => call(`${path}/cancel`, { method: "POST" }).catch(showError);
  byId("download-csv").onclick = () => download(`${path}/cover.csv`, "cover.csv").catch(showError);
  byId("download-json").onclick = () => download(path, "job.json").catch(showError);

  for (let status; isShown(); await sleep(POLL_MS)) {
    try {
      const job = await getJson(`${path}?wait=0.1`);
      if (!isShown()) return;
      render(job, source);
      if (job.status !== status) onStatus((status = job.status));
      if (hasEnded(job)) return job.result && showAnswer(job, isShown, showError);
    } catch (error) {
      if (isShown()) showError(error);
      if (!(error.status >= 502)) return; // Only a service that is away is worth asking again.
      await sleep(1000);
    }
  }
}
