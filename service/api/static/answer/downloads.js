// Each download is of the answer on the screen.
import { call, getJson, messageOf } from "../api.js";
import { byId, save, show } from "../dom.js";
import { pathOf } from "../jobs.js";

const TABLES = { csv: "cover.csv", elements: "elements.csv", allocation: "allocation.csv", map: "map.geojson" };

/** @param {string} path */
const fetched = async (path) => (await call(path)).blob();

/**
 * Makes the job with the picked answer as its result. The bounds are of another answer, so they are left out.
 * @param {Shown} shown
 */
async function asJson(shown) {
  const { job, result, answer, place } = shown;
  if (shown.isResult) return fetched(`v1/jobs/${job.id}`);
  /** @type {ChosenSets} */
  const { uncovered } = await getJson(pathOf(shown, "sets", { limit: 1 }));
  const { solutions, solutions_proven, curve } = result;
  const picked = { ...answer, optimal: shown.isProven, uncovered, solutions, solutions_proven, curve };
  return new Blob([JSON.stringify({ ...job, answer: place, result: picked })], { type: "application/json" });
}

/** @type {(id: string, name: string, content: () => Promise<Blob>) => void} */
function offer(id, name, content) {
  byId(`download-${id}`).onclick = async () => {
    show("download-error");
    try {
      save(await content(), name);
    } catch (error) {
      show("download-error", `The download failed. ${messageOf(error)}`);
      byId("download-error").scrollIntoView({ block: "nearest" });
    }
  };
}

/** @param {Job} batch */
export const offerBatch = (batch) => offer("batch", "batch.json", () => fetched(`v1/jobs/${batch.id}`));

/** @param {Shown} shown */
export function offerDownloads(shown) {
  show("download-error");
  byId("download-map").hidden = !shown.job.instance.reading.lat_column;
  byId("download-allocation").hidden = !shown.result.allocation;
  for (const [id, name] of Object.entries(TABLES)) offer(id, name, () => fetched(pathOf(shown, name)));
  offer("json", "job.json", () => asJson(shown));
}
