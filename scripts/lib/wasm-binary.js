// @ts-check
// As much of WebAssembly's binary format as split-wasm.js needs.

export const SECTION = { custom: 0, import: 2, table: 4, memory: 5, global: 6, export: 7, start: 8, element: 9, code: 10, data: 11, dataCount: 12 };
export const KIND = { function: 0, table: 1, memory: 2, global: 3 };
export const I32_CONST = 0x41;
export const END = 0x0b;

export class Reader {
  at = 0;

  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  get done() {
    return this.at >= this.bytes.length;
  }

  byte() {
    return this.bytes.readUInt8(this.at++);
  }

  /** LEB128. A signed one reads right as long as it is not negative. */
  number() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** Bytes that follow their length. */
  sized() {
    const length = this.number();
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  name() {
    return this.sized().toString();
  }

  /**
   * @template T
   * @param {() => T} item
   */
  list(item) {
    return Array.from({ length: this.number() }, item);
  }

  /**
   * The bytes that `read` passes over.
   * @param {() => unknown} read
   */
  span(read) {
    const start = this.at;
    read();
    return this.bytes.subarray(start, this.at);
  }

  /** @param {number} wanted */
  expect(wanted) {
    const found = this.byte();
    if (found !== wanted) throw new Error(`expected the byte ${wanted} and found ${found}: the toolchain's output has changed`);
  }

  /** An expression that is one `i32.const`. */
  constant() {
    this.expect(I32_CONST);
    const value = this.number();
    this.expect(END);
    return value;
  }

  limits() {
    const hasMaximum = this.byte() & 1;
    this.number();
    if (hasMaximum) this.number();
  }
}

/** @typedef {{ id: number, body: Buffer }} Section */

const HEADER = Buffer.from("\0asm\x01\0\0\0", "latin1");

/** @param {Buffer} module */
export function readSections(module) {
  const reader = new Reader(module.subarray(HEADER.length));
  /** @type {Section[]} */
  const sections = [];
  while (!reader.done) sections.push({ id: reader.byte(), body: reader.sized() });
  return sections;
}

/**
 * A reader for a section, by its id, or for a custom section, by its name.
 * @param {Section[]} sections
 * @param {number | string} which
 */
export function open(sections, which) {
  for (const { id, body } of sections) {
    const reader = new Reader(body);
    if (id === which || (id === SECTION.custom && reader.name() === which)) return reader;
  }
  throw new Error(`the module has no section ${which}`);
}

/**
 * The function in each slot of the function table.
 * @param {Section[]} sections
 */
export function readSlots(sections) {
  const reader = open(sections, SECTION.element);
  const segments = reader.list(() => {
    reader.expect(0);
    let slot = reader.constant();
    return reader.list(() => /** @type {[number, number]} */ ([slot++, reader.number()]));
  });
  return new Map(segments.flat());
}

/**
 * The data segments, each with its address in memory and its place in the section.
 * @param {Section[]} sections
 */
export function readSegments(sections) {
  const reader = open(sections, SECTION.data);
  return reader.list(() => {
    reader.expect(0);
    const [address, bytes] = [reader.constant(), reader.sized()];
    return { address, bytes, inSection: reader.at - bytes.length };
  });
}

/** @typedef {number | Buffer | Bytes[]} Bytes */

/** @type {(bytes: Bytes) => Buffer} */
export const join = (bytes) => {
  if (Array.isArray(bytes)) return Buffer.concat(bytes.map(join));
  return typeof bytes === "number" ? Buffer.of(bytes) : bytes;
};

/**
 * LEB128, in a form that reads the same signed and unsigned.
 * @type {(value: number) => number[]}
 */
export const number = (value) => (value < 0x40 ? [value] : [(value & 0x7f) | 0x80, ...number(value >>> 7)]);

/** @param {Buffer} bytes */
export const sized = (bytes) => [number(bytes.length), bytes];

/** @param {string} text */
export const name = (text) => sized(Buffer.from(text));

/** @param {Bytes[]} items */
export const list = (items) => [number(items.length), items];

/** @param {Section[]} sections */
export const writeSections = (sections) => join([HEADER, sections.map(({ id, body }) => [id, sized(body)])]);
