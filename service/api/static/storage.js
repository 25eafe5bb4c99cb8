// What this tab keeps through a reload.

/** @type {(name: string, value: unknown) => void} */
export function remember(name, value) {
  try {
    sessionStorage.setItem(`setcover-${name}`, JSON.stringify(value ?? null));
  } catch {
    sessionStorage.removeItem(`setcover-${name}`); // The storage is full, and an earlier value would be wrong.
  }
}

/** @type {<Value>(name: string) => Value | undefined} */
export const recall = (name) => JSON.parse(sessionStorage.getItem(`setcover-${name}`) ?? "null") ?? undefined;
