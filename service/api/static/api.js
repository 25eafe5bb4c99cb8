import { askForKey, key } from "./key.js";

/** @param {string} path */
export const address = (path) => new URL(path, document.baseURI);

export class Refusal extends Error {
  /** @param {Failure} problem */
  constructor(problem) {
    super(problem.cause);
    this.problem = problem;
  }
}

/** @param {unknown} error */
export function messageOf(error) {
  if (error instanceof Error) return error.message;
  return String(error);
}

/** @type {(error: unknown) => Failure} */
export function failureOf(error) {
  if (error instanceof Refusal) return error.problem;
  return { cause: messageOf(error), status: 0 };
}

/** @type {(path: string, init?: RequestInit) => Promise<Response>} */
export async function call(path, init = {}) {
  const headers = new Headers();
  if (key()) headers.set("Authorization", `Bearer ${key()}`);
  const reply = await fetch(address(path), { ...init, headers }).catch(() => {
    const cause = "The service cannot be reached, or the file has changed since it was chosen.";
    throw new Refusal({ cause, status: 503 });
  });
  if (reply.ok) return reply;

  const { status } = reply;
  const problem = await reply.json().catch(() => ({}));
  if (status !== 401) throw new Refusal({ cause: `The service answered ${status}.`, ...problem, status });
  askForKey(problem.cause);
  throw new Refusal({ cause: "Enter a key at the top of the page.", status });
}

/** @type {<Reply>(path: string, init?: RequestInit) => Promise<Reply>} */
export const getJson = async (path, init) => (await call(path, init)).json();

/** @type {(files: Uploads, options: Options) => Promise<KeptInstance>} */
export function keepInstance(files, options) {
  const body = new FormData();
  body.append("options", JSON.stringify(options));
  for (const [part, file] of Object.entries(files)) body.append(part, file);
  return getJson("v1/instances", { method: "POST", body });
}

/** @type {(options: object, universe?: Universe) => Promise<Job>} */
export const submitJob = (options, universe) =>
  getJson("v1/jobs", { method: "POST", body: JSON.stringify({ options, universe }) });
