// Which files a job's data came from. This tab remembers their names through a reload, but never what they hold.

/** @type {(instanceId: string, files: Uploads) => void} */
export function rememberFileNames(instanceId, files) {
  const names = Object.entries(files).map(([part, { name }]) => [part, name]);
  sessionStorage.setItem(`setcover-files-${instanceId}`, JSON.stringify(names));
}

/**
 * A job from elsewhere tells only which parts there were.
 * @type {(job: Job) => [Part, string?][]}
 */
export function fileNamesOf({ options, instance }) {
  const remembered = sessionStorage.getItem(`setcover-files-${options.instance}`);
  if (remembered) return JSON.parse(remembered);
  return ["file", ...instance.tables].map((part) => [/** @type {Part} */ (part)]);
}
