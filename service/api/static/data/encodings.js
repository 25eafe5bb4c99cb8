// A menu of text encodings, each with a line of the file as it would read.
import { byId, html, keepingFocus, menu, show } from "../dom.js";
import { currentData, readWith } from "./reading.js";

/** The service's name, the browser's, and what people call it. */
const ENCODINGS = [
  ["utf-8", "utf-8", "Unicode"],
  ["cp1252", "windows-1252", "Western"],
  ["cp1250", "windows-1250", "Central European"],
  ["cp1251", "windows-1251", "Cyrillic"],
  ["cp1253", "windows-1253", "Greek"],
  ["cp1254", "windows-1254", "Turkish"],
  ["cp1255", "windows-1255", "Hebrew"],
  ["cp1256", "windows-1256", "Arabic"],
  ["cp1257", "windows-1257", "Baltic"],
  ["cp1258", "windows-1258", "Vietnamese"],
  ["cp874", "windows-874", "Thai"],
  ["cp932", "shift_jis", "Japanese"],
  ["euc-jp", "euc-jp", "Japanese, Unix"],
  ["gb18030", "gb18030", "Chinese, simplified"],
  ["cp950", "big5", "Chinese, traditional"],
  ["cp949", "euc-kr", "Korean"],
  ["mac-roman", "macintosh", "Western, Mac"],
  ["iso-8859-2", "iso-8859-2", "Central European, Unix"],
  ["koi8-r", "koi8-r", "Cyrillic, Unix"],
  ["cp866", "ibm866", "Cyrillic, DOS"],
];
const SEARCHED_BYTES = 16 << 20; // Finding the sample takes a moment at most.
const SAMPLE_BYTES = 60; // What fits into a menu.
const LEAD_BYTES = 12; // Of plain text before the first letter that differs, to show the word that it is in.
const FIRST_NON_ASCII = 0x80;
const TAB = 9; // Text has no byte below it.

/** @type {WeakMap<File, Promise<Uint8Array>>} */
const samples = new WeakMap();

/**
 * Cuts out the first place at which encodings differ. There is none in a workbook or an archive.
 * @param {File} file
 */
async function findSample(file) {
  const bytes = new Uint8Array(await file.slice(0, SEARCHED_BYTES).arrayBuffer());
  const first = bytes.findIndex((byte) => byte >= FIRST_NON_ASCII);
  const isBinary = bytes.subarray(0, SAMPLE_BYTES).some((byte) => byte < TAB);
  if (first < 0 || isBinary) return new Uint8Array();
  const start = Math.max(0, first - LEAD_BYTES);
  return bytes.slice(start, start + SAMPLE_BYTES);
}

/** @param {File} file */
function sampleOf(file) {
  const sample = samples.get(file) ?? findSample(file).catch(() => new Uint8Array()); // The upload reports that.
  samples.set(file, sample);
  return sample;
}

/**
 * Lists the encodings in which the sample is text at all.
 * @type {(sample: Uint8Array) => string[][]}
 */
function entriesFor(sample) {
  return ENCODINGS.flatMap(([name, browserName, label]) => {
    const text = new TextDecoder(browserName).decode(sample, { stream: true });
    if (text.includes("\ufffd")) return [];
    return [[name, `${label}: ${text.trim().replace(/[\r\n]+/g, " / ")}`]];
  });
}

/**
 * Makes the menu if a file is not UTF-8, as its encoding is then a guess or a question, or if one was said.
 * @param {Data} data
 */
async function encodingMenu({ files = {}, options }) {
  const found = await Promise.all(Object.values(files).map(sampleOf));
  const menus = found.filter((sample) => sample.length).map(entriesFor);
  const notUtf8 = menus.find((entries) => !entries.some(([name]) => name === "utf-8"));
  const entries = notUtf8 ?? (options.encoding && menus[0]);
  if (!entries) return undefined;

  /** @param {string} name */
  const onPick = (name) => readWith({ encoding: name || undefined });
  const select = menu([["", "as detected"], ...entries], options.encoding ?? "", onPick, { "data-key": "encoding" });
  return html("label", {}, "Encoding, if the names look wrong ", select);
}

/** @param {Data} data */
export async function showEncodings(data) {
  if (data.isReading && data.source) return;
  const control = await encodingMenu(data);
  if (data === currentData()) keepingFocus(byId("encoding"), () => show("encoding", control));
}
