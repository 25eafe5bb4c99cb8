// The key of a service that needs one. It is kept for this tab only.
import { byId, show } from "./dom.js";

const STORED_AS = "setcover-key";

export const key = () => sessionStorage.getItem(STORED_AS);

/** @param {string} [refusal] Why the present key will not do. */
export function askForKey(refusal) {
  byId("key-form").hidden = false;
  show("key-error", key() && refusal);
}

/** @param {() => void} onNewKey */
export function startKey(onNewKey) {
  byId("change-key").hidden = !key();
  byId("change-key").addEventListener("click", () => {
    askForKey();
    byId("key").focus();
  });
  byId("key-form").addEventListener("submit", (event) => {
    event.preventDefault();
    const given = byId("key").value.trim();
    if (/[^ -~]/.test(given)) return show("key-error", "A key holds only plain letters, digits and signs.");
    sessionStorage.setItem(STORED_AS, given);
    byId("key").value = "";
    byId("key-form").hidden = true;
    byId("change-key").hidden = false;
    onNewKey();
  });
}
