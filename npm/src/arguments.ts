// What has to be checked before a value crosses into WebAssembly. The rest is checked there.

/** With the `u` flag, a surrogate matches only if it is not half of a pair. */
const LONE_SURROGATE = /\p{Surrogate}/u;

export function mustBe(label: string, expected: string, found: unknown): TypeError {
  const kind = Array.isArray(found) ? "an array" : typeof found === "object" ? "an object" : `a ${typeof found}`;
  return new TypeError(`${label} must be ${expected}, not ${found == null ? found : kind}.`);
}

/** Unlike `instanceof`, this also knows the arrays of another realm, such as a test runner's. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

export function checkObject(label: string, value: unknown): asserts value is object {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw mustBe(label, "an object", value);
}

/** An object of plain values as JSON. A property that is `undefined` or `null` counts as absent. */
export function toJson(label: string, object: unknown): string {
  checkObject(label, object);
  const present = Object.entries(object).filter(([, value]) => value != null);
  return JSON.stringify(Object.fromEntries(present.map(([name, value]) => [name, plain(`${label}.${name}`, value)])));
}

function plain(label: string, value: unknown): string | number | boolean | number[] {
  if (isBytes(value)) return Array.from(value);
  switch (typeof value) {
    case "boolean":
      return value;
    case "number":
      if (Number.isFinite(value)) return value;
      throw new TypeError(`${label} must not be ${value}.`);
    case "string": {
      // It would turn into U+FFFD on the way, unseen.
      const lone = value.search(LONE_SURROGATE);
      if (lone < 0) return value;
      throw new TypeError(`${label} has half of a surrogate pair at index ${lone}. Was it cut inside an emoji?`);
    }
    default:
      throw mustBe(label, "a string, a number or a Uint8Array", value);
  }
}
