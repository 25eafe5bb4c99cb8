// Which files a job's data came from. This tab remembers their names through a reload, but never what they hold.

/** @typedef {{part: Part, name?: string, size?: number}} KnownFile */

/** @type {(instanceId: string, files: Uploads) => void} */
export function rememberFiles(instanceId, files) {
  const known = Object.entries(files).map(([part, { name, size }]) => ({ part, name, size }));
  sessionStorage.setItem(`setcover-files-${instanceId}`, JSON.stringify(known));
}

/**
 * A job from elsewhere tells only which parts there were.
 * @type {(job: Job) => KnownFile[]}
 */
export function knownFilesOf({ options, instance }) {
  const remembered = sessionStorage.getItem(`setcover-files-${options.instance}`);
  if (remembered) return JSON.parse(remembered);
  return ["file", ...instance.tables].map((part) => ({ part: /** @type {Part} */ (part) }));
}
