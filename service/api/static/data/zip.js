// Many files as one zip, without compression.

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});
const UTF8_NAMES = 0x800;
/** @param {Uint8Array} bytes */
const crc = (bytes) => ~bytes.reduce((sum, byte) => (sum >>> 8) ^ CRC_TABLE[(sum ^ byte) & 255], ~0);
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
      shorts(20, UTF8_NAMES, 0, 0, 33),
      longs(crc(new Uint8Array(await file.arrayBuffer())), file.size, file.size),
      shorts(name.length, 0),
    ];
    entries.push(longs(0x04034b50), ...header, name, file);
    directory.push(longs(0x02014b50), shorts(20), ...header, shorts(0, 0, 0), longs(0, offset), name);
    offset += 30 + name.length + file.size;
  }
  const listing = new Blob(directory);
  const end = [longs(0x06054b50), shorts(0, 0, files.length, files.length), longs(listing.size, offset), shorts(0)];
  return new Blob([...entries, listing, ...end]);
}
