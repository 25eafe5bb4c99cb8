import { address, key } from "../api.js";

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

export function curlCommand(job) {
  const options = { ...job.options, initial: undefined };
  const body = options.instance
    ? `-d ${quoted(JSON.stringify({ options }))}`
    : `--form-string ${quoted(`options=${JSON.stringify(options)}`)} -F file=@YOUR_FILE`;
  return `curl ${quoted(address("v1/jobs?wait=60").href)}${key() ? ' -H "Authorization: Bearer $KEY"' : ""} ${body}`;
}
