// @ts-check
// Splits the page's wasm in two: node scripts/lib/split-wasm.js LINKED.wasm BOUND_DIR/NAME
//
// web-ui/kit/src/deferred.rs calls each rarely used view through the function table. NAME_bg.wasm loses the
// table's slots and the data that only those views reach. NAME_deferred.wasm is the same code with just those
// slots and that data, which it writes into the first file's table and memory. No function is moved or
// renumbered here: wasm-opt then drops from each file whatever it can no longer reach.
import { readFileSync, writeFileSync } from "node:fs";
import { END, I32_CONST, KIND, SECTION, join, list, name, number, open } from "./wasm-binary.js";
import { readSections, readSegments, readSlots, writeSections } from "./wasm-binary.js";
import { reach } from "./wasm-reach.js";

/** @import { Bytes, Section } from "./wasm-binary.js" */

/**
 * An element or data section that puts each item at its place, with a segment for each run of neighbours.
 * @param {[number, Bytes][]} places
 */
function segments(places) {
  /** @type {{ first: number, items: Bytes[] }[]} */
  const runs = [];
  for (const [place, item] of places) {
    const run = runs.at(-1);
    if (run && run.first + run.items.length === place) run.items.push(item);
    else runs.push({ first: place, items: [item] });
  }
  return list(runs.map(({ first, items }) => [0, I32_CONST, number(first), END, list(items)]));
}

/**
 * Gives the imports short names. wasm-bindgen's hold a hash, which does not compress, and stand in two files.
 * @param {Section[]} sections
 * @param {string} script
 */
function shortenImports(sections, script) {
  const reader = open(sections, SECTION.import);
  const short = new Map();
  const imports = reader.list(() => {
    const [module, field] = [reader.name(), reader.name()];
    reader.expect(KIND.function);
    // The others are the exports of our own scripts.
    short.set(field, field.startsWith("__wb") ? `$${short.size}` : field);
    return [name(module), name(short.get(field)), KIND.function, number(reader.number())];
  });
  return { imports, script: script.replace(/\b__wb\w+(?=: function)/g, (field) => short.get(field) ?? field) };
}

/**
 * The tables, memory and globals that a module defines, each with its type as an import would give it.
 * @param {Section[]} sections
 */
function state(sections) {
  const [tables, memories, globals] = [open(sections, SECTION.table), open(sections, SECTION.memory), open(sections, SECTION.global)];
  /** @type {(kind: number, types: Buffer[]) => { kind: number, index: number, type: Buffer, label: string }[]} */
  const numbered = (kind, types) => types.map((type, index) => ({ kind, index, type, label: `shared_${kind}_${index}` }));
  const globalType = () => {
    const type = globals.span(() => [globals.byte(), globals.byte()]);
    globals.constant();
    return type;
  };
  return [
    ...numbered(KIND.table, tables.list(() => tables.span(() => [tables.byte(), tables.limits()]))),
    ...numbered(KIND.memory, memories.list(() => memories.span(() => memories.limits()))),
    ...numbered(KIND.global, globals.list(globalType)),
  ];
}

/**
 * A section's list, with more items at its end.
 * @param {Section[]} sections
 * @param {number} id
 * @param {Bytes[]} items
 */
function extended(sections, id, items) {
  const reader = open(sections, id);
  return [number(reader.number() + items.length), reader.bytes.subarray(reader.at), items];
}

/**
 * @param {Section[]} sections
 * @param {Record<number, Bytes>} replaced
 * @param {number[]} dropped
 */
function rewritten(sections, replaced, dropped) {
  const kept = sections.filter(({ id }) => !dropped.includes(id));
  return writeSections(kept.map(({ id, body }) => ({ id, body: join(replaced[id] ?? body) })));
}

const [linkedPath, stem] = process.argv.slice(2);
if (!linkedPath || !stem) throw new Error("usage: split-wasm.js LINKED.wasm BOUND_DIR/NAME");

const { eagerSlots, lateAddresses } = reach(readSections(readFileSync(linkedPath)));
const bound = readSections(readFileSync(`${stem}_bg.wasm`));
const { imports, script } = shortenImports(bound, readFileSync(`${stem}.js`, "utf8"));
const shared = state(bound);
/** @type {[number, Bytes][]} */
const slots = [...readSlots(bound)].map(([slot, index]) => [slot, number(index)]);
const memory = readSegments(bound).flatMap(({ address, bytes }) =>
  [...bytes].map((byte, offset) => /** @type {[number, number]} */ ([address + offset, byte])),
);

const first = {
  [SECTION.import]: list(imports),
  [SECTION.export]: extended(bound, SECTION.export, shared.map(({ label, kind, index }) => [name(label), kind, number(index)])),
  [SECTION.element]: segments(slots.filter(([slot]) => eagerSlots.has(slot))),
  [SECTION.data]: segments(memory.map(([address, byte]) => [address, lateAddresses.has(address) ? 0 : byte])),
};
const second = {
  [SECTION.import]: list([...imports, ...shared.map(({ label, kind, type }) => [name("first"), name(label), kind, type])]),
  [SECTION.element]: segments(slots.filter(([slot]) => !eagerSlots.has(slot))),
  [SECTION.data]: segments(memory.filter(([address]) => lateAddresses.has(address))),
};
const neverNeeded = [SECTION.custom, SECTION.dataCount];
const firstsAlone = [SECTION.table, SECTION.memory, SECTION.global, SECTION.export, SECTION.start];
writeFileSync(`${stem}_bg.wasm`, rewritten(bound, first, neverNeeded));
writeFileSync(`${stem}_deferred.wasm`, rewritten(bound, second, [...neverNeeded, ...firstsAlone]));
// web-ui/static/loader.js starts the second file with these.
writeFileSync(`${stem}.js`, `${script}\nexport const deferredImports = () => ({ ...__wbg_get_imports(), first: wasm });\n`);
