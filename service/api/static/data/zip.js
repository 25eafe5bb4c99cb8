// Many files as one zip, without compression.
import { checksumOf } from "./checksum.js";

// These are fixed by the zip format.
const SIGNATURES = { file: 0x04034b50, directory: 0x02014b50, end: 0x06054b50 };
const VERSION = 20;
const UTF8_NAMES = 0x800;
const EARLIEST_DATE = 33;
const FILE_HEADER_BYTES = 30;

/** @param {number[]} values */
const shorts = (...values) => new Uint16Array(values);
/** @param {number[]} values */
const longs = (...values) => new Uint32Array(values);

/** @param {File[]} files */
export async function zipped(files) {
  const entries = [];
  const directory = [];
  let offset = 0;
  for (const file of files) {
    const name = new TextEncoder().encode(file.name);
    const header = [
      shorts(VERSION, UTF8_NAMES, 0, 0, EARLIEST_DATE),
      longs(await checksumOf(file), file.size, file.size),
      shorts(name.length, 0),
    ];
    entries.push(longs(SIGNATURES.file), ...header, name, file);
    directory.push(longs(SIGNATURES.directory), shorts(VERSION), ...header, shorts(0, 0, 0), longs(0, offset), name);
    offset += FILE_HEADER_BYTES + name.length + file.size;
  }
  const listing = new Blob(directory);
  const end = [longs(SIGNATURES.end), shorts(0, 0, files.length, files.length), longs(listing.size, offset), shorts(0)];
  return new Blob([...entries, listing, ...end]);
}
