// The dialog for a further file, which may go with those at hand, replace one, or start again.
import { button, byId, html } from "../dom.js";
import { CONTENTS, knownFiles, replaceFiles, useParts } from "./parts.js";
import { currentData } from "./reading.js";
import { namesOf, SIDES } from "./sources.js";

const dialog = byId("further-file");

/** @type {(label: string, action: () => void, attributes?: Attributes) => HTMLElement} */
function answer(label, action, attributes) {
  const onClick = () => {
    dialog.close();
    action();
  };
  return button(label, onClick, attributes);
}

/** @param {KnownFile[]} files */
const listed = (files) => files.map(({ name }) => name).join(" and ");

/** @param {Upload} file */
function answersForOne(file) {
  const known = knownFiles();
  const answers = known.map(({ part, name }) =>
    answer(`Yes, it replaces ${name}. Keep what I said.`, () => replaceFiles({ [part]: file })),
  );
  const { files } = currentData();
  for (const side of SIDES) {
    if (!files || files[side]) continue;
    answers.push(answer(`Yes, it ${CONTENTS[side]}`, () => useParts({ ...files, [side]: file })));
  }
  return answers;
}

/** @param {Uploads} newer */
function answersForSeveral(newer) {
  const known = knownFiles();
  if (!known.every(({ part }) => newer[part])) return [];
  const replacements = known.map(({ part, name }) => `${newer[part]?.name} replaces ${name}`);
  return [answer(`Yes, ${replacements.join(", and ")}. Keep what I said.`, () => replaceFiles(newer))];
}

/** @type {(newer: Uploads, startAgain: () => void) => void} */
export function askAboutFiles(newer, startAgain) {
  const names = namesOf(newer);
  const title = html("h2", { id: "further-title" }, `Does ${listed(names)} go with ${listed(knownFiles())}?`);
  const warning = "Starting again clears what you said of the columns, and your question with its rules.";
  const about = { "aria-describedby": "clears" };
  const answers = [];
  if (names.length === 1 && newer.file) {
    answers.push(...answersForOne(newer.file), answer("No, start again with this file", startAgain, about));
  } else {
    title.textContent = `Do ${listed(names)} replace ${listed(knownFiles())}?`;
    answers.push(...answersForSeveral(newer), answer("No, start again with these", startAgain, about));
  }
  const content = [title, ...answers, html("p", { id: "clears", class: "quiet" }, warning), answer("Cancel", () => {})];
  dialog.replaceChildren(html("div", { class: "stack" }, ...content));
  dialog.showModal();
}
