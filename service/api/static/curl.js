import { address, key } from "./api.js";

const LONGEST_INLINE = 1500;
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

// `source` is what this page sent, if it did: a file's name or pasted text.
export function curlCommand(job, source = {}) {
  const url = address("v1/jobs");
  for (const [name, value] of Object.entries({ ...job.options, wait: 60 })) {
    for (const item of [value].flat()) url.searchParams.append(name, item);
  }
  const inline = source.text && source.text.length <= LONGEST_INLINE && !source.text.startsWith("@");
  const body = quoted(inline ? source.text : `@${source.name ?? "YOUR_FILE"}`);
  return `curl ${quoted(url.href)}${key() ? ' -H "Authorization: Bearer $KEY"' : ""} --data-binary ${body}`;
}
