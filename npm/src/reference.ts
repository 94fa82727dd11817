let last = 0;

/** A random reference for a long message. Even its low octet differs from the one before. */
export function nextReference(): number {
  const low = (last + 1 + Math.floor(Math.random() * 0xff)) & 0xff;
  last = (Math.floor(Math.random() * 0x100) << 8) | low;
  return last;
}
