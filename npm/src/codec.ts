import { checkObject, isBytes, mustBe, present, toJson } from "./arguments.js";
import { nextReference } from "./reference.js";
import type { Count, CountOptions, DecodeOptions, Decoded, Message, Pdu } from "./types.js";
import * as wasm from "./wasm/codec.js";

/**
 * Finds and explains the PDUs in a paste, in raw bytes, or in the bytes of a log or capture file.
 * Bad input gives findings; only an argument of the wrong kind throws.
 */
export function decode(input: string | Uint8Array, options?: DecodeOptions): Decoded {
  if (typeof input !== "string" && !isBytes(input)) throw mustBe("input", "a string or a Uint8Array", input);
  const settings = toJson("options", options ?? {});
  const pdus: Pdu[] = [];
  const take = (batch: string) => {
    for (const pdu of JSON.parse(batch)) pdus.push(pdu);
  };
  const rest =
    wasm.refuseSize(input.length) ??
    (typeof input === "string" ? wasm.decodePaste(input, settings, take) : wasm.decodeFile(input, settings, take));
  return { pdus, ...JSON.parse(rest) };
}

/**
 * Chooses the encoding of a text and splits it into segments.
 * @throws {FindingsError} if the chosen encoding lacks one of its characters, or it has over 256 KiB.
 */
export function count(text: string, options?: CountOptions): Count {
  if (typeof text !== "string") throw mustBe("text", "a string", text);
  const counted = JSON.parse(wasm.count(text, options == null ? undefined : toJson("options", options)));
  let end = 0;
  counted.segments = counted.segments.map(([length, units]: [number, number]) => {
    end += length;
    return { text: text.slice(end - length, end), units };
  });
  return counted;
}

/**
 * The `submit_sm` PDUs of a message, numbered from 1. Options may stand in the message or beside it.
 * @throws {FindingsError} if a check finds an error.
 */
export function compose(message: Message, options?: Partial<Message>): Uint8Array[] {
  checkObject("message", message);
  if (options != null) checkObject("options", options);
  return wasm.compose(toJson("message", { ...options, ...present(message) }), nextReference());
}
