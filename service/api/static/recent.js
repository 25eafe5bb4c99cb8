// The list of the latest jobs.
import { headline } from "./answer/verdict.js";
import { getJson } from "./api.js";
import { byId, html, show } from "./dom.js";
import { linked, linkTo } from "./link.js";
import { moment, question, titleOfJob } from "./words.js";

const LISTED = 10;

/** @param {JobSummary} job */
function item(job) {
  const link = html("a", { href: linkTo(job.id), "aria-current": job.id === linked().id }, titleOfJob(job));
  let outcome = headline(job, job.result);
  if (job.status === "running") outcome = headline(job); // Its best cover so far would soon be out of date.
  const remark = html("span", { class: "quiet" }, `${outcome} · ${moment(job.created_at)}`);
  return html("li", {}, link, ` ${question(job)} `, remark);
}

export async function listRecent() {
  /** @type {{jobs: JobSummary[]}} */
  const { jobs } = await getJson(`v1/jobs?limit=${LISTED}`).catch(() => ({ jobs: [] }));
  byId("recent-card").hidden = !jobs.length;
  show("recent", ...jobs.map(item));
}
