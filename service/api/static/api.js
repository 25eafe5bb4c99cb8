import { byId, showText } from "./dom.js";

export const key = () => sessionStorage.getItem("setcover-key");
export const address = (path) => new URL(path, document.baseURI);

export class Refusal extends Error {
  constructor(message, status, choices = [], table = undefined) {
    super(message);
    this.status = status;
    this.choices = choices;
    this.table = table;
  }
}

export async function call(path, init = {}) {
  const headers = key() ? { Authorization: `Bearer ${key()}` } : {};
  let reply;
  try {
    reply = await fetch(address(path), { ...init, headers });
  } catch {
    throw new Refusal("The service cannot be reached, or the file has changed since it was chosen.", 503);
  }
  if (reply.ok) return reply;
  const { detail, choices, table } = await reply.json().catch(() => ({ detail: `The service answered ${reply.status}.` }));
  if (reply.status !== 401) throw new Refusal(detail, reply.status, choices, table);
  byId("key-form").hidden = false;
  showText("key-error", key() && detail);
  throw new Refusal("Enter a key at the top of the page.", 401);
}

export const getJson = async (path, init) => (await call(path, init)).json();

// `files` has a File for each of the form's fields.
export function keepInstance(files, options) {
  const body = new FormData();
  body.append("options", JSON.stringify(options));
  for (const [field, file] of Object.entries(files)) body.append(field, file);
  return getJson("v1/instances", { method: "POST", body });
}

export const submitJob = (options) => getJson("v1/jobs", { method: "POST", body: JSON.stringify({ options }) });

export function onNewKey(then) {
  byId("key-form").addEventListener("submit", (event) => {
    event.preventDefault();
    const given = byId("key").value.trim();
    if (/[^ -~]/.test(given)) return showText("key-error", "A key holds only plain letters, digits and signs.");
    sessionStorage.setItem("setcover-key", given);
    byId("key-form").hidden = true;
    then();
  });
}
