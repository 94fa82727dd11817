// What the gateway's benchmarks share.
import { mkdirSync } from "node:fs";
import path from "node:path";
import { root } from "./paths.js";

const WINDOW = 100;
const TEXT = Buffer.from("Your code is 123456. It is good for ten minutes. Do not tell it to anyone.");

/** Sends `count` messages with a window of 100, and calls `onId` with each id. */
export function load(client, count, onId = () => {}) {
  let sent = 0;
  async function sender() {
    while (sent++ < count) {
      onId(await client.send({ destination_addr: `${447_700_900_000 + (sent % 1000)}`, short_message: TEXT }));
    }
  }
  return Promise.all(Array.from({ length: WINDOW }, sender));
}

/** A folder for the database. The system's temporary one may be in memory, where a flush costs nothing. */
export function diskFolder() {
  const folder = path.join(root, "target/bench");
  mkdirSync(folder, { recursive: true });
  return folder;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
