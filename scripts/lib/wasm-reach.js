// @ts-check
// What the page can reach without passing a split point, by the relocations that the linker left in its wasm.
import { KIND, SECTION, open, readSegments, readSlots } from "./wasm-binary.js";

/** @import { Section } from "./wasm-binary.js" */
/** @typedef {{ start: number, end: number }} Span */
/** @typedef {{ name: string, function?: number, data?: Span, memory?: Span }} LinkSymbol */

// From Linking.md in WebAssembly's tool conventions.
const SYMBOL_TABLE = 8;
const SYMBOL = { function: 0, data: 1, section: 3 };
const FLAG = { undefined: 0x10, explicitName: 0x40 };
const TAKES_ADDRESS = [1, 2];
const NAMES_A_TYPE = 6;
const HAS_ADDEND = [3, 4, 5, 8, 9];

/** @param {Span} span */
const each = ({ start, end }) => Array.from({ length: end - start }, (_, index) => start + index);

/**
 * Where each function's body lies in its section.
 * @param {Section[]} sections
 * @returns {Span[]}
 */
function readBodies(sections) {
  const reader = open(sections, SECTION.code);
  return reader.list(() => {
    const { length } = reader.sized();
    return { start: reader.at - length, end: reader.at };
  });
}

/**
 * @param {Section[]} sections
 * @returns {LinkSymbol[]}
 */
function readSymbols(sections) {
  const segments = readSegments(sections);
  const reader = open(sections, "linking");
  reader.expect(2);
  while (reader.byte() !== SYMBOL_TABLE) reader.sized();
  reader.number();
  return reader.list(() => {
    const [kind, flags] = [reader.byte(), reader.number()];
    const isDefined = !(flags & FLAG.undefined);
    if (kind === SYMBOL.data) {
      const name = reader.name();
      if (!isDefined) return { name };
      const [segment, offset, size] = [segments[reader.number()], reader.number(), reader.number()];
      const from = (/** @type {number} */ base) => ({ start: base + offset, end: base + offset + size });
      // Data that starts as zeros has no segment in the file.
      return segment ? { name, data: from(segment.inSection), memory: from(segment.address) } : { name };
    }
    const index = reader.number();
    const isNamed = kind !== SYMBOL.section && (isDefined || flags & FLAG.explicitName);
    return { name: isNamed ? reader.name() : "", function: kind === SYMBOL.function ? index : undefined };
  });
}

/**
 * Gives a function that lists the symbols that a span of a section refers to.
 * @param {Section[]} sections
 * @param {string} section
 */
function references(sections, section) {
  const reader = open(sections, section);
  reader.number();
  const all = reader.list(() => {
    const [type, offset, symbol] = [reader.byte(), reader.number(), reader.number()];
    if (HAS_ADDEND.includes(type)) reader.number();
    return { type, offset, symbol };
  });
  const byOffset = new Map(all.filter(({ type }) => type !== NAMES_A_TYPE).map((entry) => [entry.offset, entry]));
  return (/** @type {Span} */ span) => each(span).flatMap((offset) => byOffset.get(offset) ?? []);
}

/**
 * The table's slots whose numbers the page can come by before it has passed a split point, and the addresses of
 * the data that it cannot.
 * @param {Section[]} linked
 */
export function reach(linked) {
  const symbols = readSymbols(linked);
  const [inCode, inData] = [references(linked, "reloc.CODE"), references(linked, "reloc.DATA")];
  const bodies = readBodies(linked);
  const imported = open(linked, SECTION.import).number();
  const exports = open(linked, SECTION.export);
  const exported = exports.list(() => ({ name: exports.name(), kind: exports.byte(), function: exports.number() }));

  /** @type {Set<LinkSymbol>} */
  const reached = new Set(exported.filter(({ kind }) => kind === KIND.function));
  const addressed = new Set();
  // A set's loop also visits what is added to it meanwhile.
  for (const from of reached) {
    const body = from.function === undefined ? undefined : bodies[from.function - imported];
    for (const { type, symbol } of body ? inCode(body) : from.data ? inData(from.data) : []) {
      const to = symbols[symbol];
      if (!to) throw new Error(`a relocation names symbol ${symbol}, which does not exist`);
      if (TAKES_ADDRESS.includes(type)) {
        if (to.name.includes("split_point")) continue;
        addressed.add(to.function);
      }
      reached.add(to);
    }
  }
  const eagerSlots = new Set([...readSlots(linked)].filter(([, index]) => addressed.has(index)).map(([slot]) => slot));

  // Strings may share their ends, so an address is late only if no symbol that was reached covers it.
  const lateAddresses = new Set(symbols.flatMap(({ memory }) => (memory ? each(memory) : [])));
  for (const { memory } of reached) if (memory) each(memory).forEach((address) => lateAddresses.delete(address));
  return { eagerSlots, lateAddresses };
}
