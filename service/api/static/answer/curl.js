// A command that asks the same again. It pins how the file was read, so that a later export is read alike.
import { address, key } from "../api.js";
import { filesOf } from "../data/reading.js";

const MOST_INLINE = 4000;
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function upload([field, file]) {
  const isShortText = file.typed !== undefined && file.typed.length <= MOST_INLINE;
  if (isShortText) return `--form-string ${quoted(`${field}=${file.typed}`)}`;
  return `-F ${quoted(`${field}=@"${file.name.replace(/["\\]/g, "\\$&")}"`)}`;
}

export function curlCommand(job) {
  const options = { ...job.instance.reading, ...job.options, instance: undefined, initial: undefined };
  const files = filesOf(job.options.instance) ?? { file: { name: "YOUR_FILE" } };
  return [
    `curl ${quoted(address("v1/jobs?wait=60").href)}`,
    ...(key() ? ['-H "Authorization: Bearer $KEY"'] : []),
    `--form-string ${quoted(`options=${JSON.stringify(options)}`)}`,
    ...Object.entries(files).map(upload),
  ].join(" \\\n  ");
}
