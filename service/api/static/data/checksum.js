// CRC-32. The browser's own digests are missing on a page that is served without TLS.

const POLYNOMIAL = 0xedb88320;
const CHUNK_BYTES = 4 << 20; // The page stays responsive between two chunks of a large file.

/** @param {number} byte */
function remainderOf(byte) {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ ((remainder & 1) * POLYNOMIAL);
  return remainder;
}

const REMAINDERS = Int32Array.from({ length: 256 }, (_, byte) => remainderOf(byte));
/** @type {WeakMap<Blob, number>} */
const computed = new WeakMap();

/** @param {Blob} file */
export async function checksumOf(file) {
  const known = computed.get(file);
  if (known !== undefined) return known;

  let sum = ~0;
  for (let start = 0; start < file.size; start += CHUNK_BYTES) {
    const bytes = new Uint8Array(await file.slice(start, start + CHUNK_BYTES).arrayBuffer());
    for (let i = 0; i < bytes.length; i++) sum = (sum >>> 8) ^ REMAINDERS[(sum ^ bytes[i]) & 0xff];
  }
  computed.set(file, ~sum);
  return ~sum;
}
