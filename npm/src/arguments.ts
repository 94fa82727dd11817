// What has to be checked before a value crosses into WebAssembly. The rest is checked there.

/** With the `u` flag, a surrogate matches only if it is not half of a pair. */
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Such as "a number" or "an ArrayBuffer". It never quotes the value, which may be a password. */
function kindOf(value: unknown): string {
  if (value == null) return `${value}`;
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  const name = typeof value !== "object" || tag === "Object" || tag === "Array" ? tag.toLowerCase() : tag;
  return `${/^[aeio]/i.test(name) ? "an" : "a"} ${name}`;
}

export function mustBe(label: string, expected: string, found: unknown): TypeError {
  return new TypeError(`${label} must be ${expected}, not ${kindOf(found)}.`);
}

/** Unlike `instanceof`, this also knows the arrays of another realm, such as a test runner's. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

export function checkObject(label: string, value: unknown): asserts value is object {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw mustBe(label, "an object", value);
}

/** A property that is `undefined` or `null` counts as absent, so it does not hide a default. */
export function present<T extends object>(object: T): Partial<T> {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value != null)) as Partial<T>;
}

/** Half of a surrogate pair would turn into U+FFFD on the way, unseen. */
export function checkText(label: string, text: unknown): asserts text is string {
  if (typeof text !== "string") throw mustBe(label, "a string", text);
  const lone = text.search(LONE_SURROGATE);
  if (lone >= 0) throw new TypeError(`${label} has half of a surrogate pair at index ${lone}. Was it cut inside an emoji?`);
}

export function toJson(label: string, object: unknown): string {
  checkObject(label, object);
  const entries = Object.entries(present(object)).map(([name, value]) => [name, plain(`${label}.${name}`, value)]);
  return JSON.stringify(Object.fromEntries(entries));
}

/** What JSON cannot carry goes as its kind, so that the side that knows the right type can complain. */
function plain(label: string, value: unknown) {
  if (isBytes(value)) return Array.from(value);
  switch (typeof value) {
    case "boolean":
      return value;
    case "number":
      return Number.isFinite(value) ? value : { kind: `${value}` };
    case "string":
      checkText(label, value);
      return value;
    default:
      return { kind: kindOf(value) };
  }
}
