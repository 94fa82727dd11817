import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { root } from "./paths.js";

const run = promisify(execFile);

/** Builds the tokio client's example. Gives a function that runs it, and resolves with `{ code, stdout, stderr }`. */
export async function buildNetExample() {
  const build = ["build", "--locked", "--package=smpp-workbench-net", "--example=send", "--message-format=json"];
  const { stdout: messages } = await run("cargo", build, { cwd: root, maxBuffer: 64 << 20 });
  const example = messages.trim().split("\n").map((line) => JSON.parse(line).executable).findLast(Boolean);
  return async (address, text, env) => {
    const ended = run(example, [address, "demo", "Shop", "+44 7700 900123", text], { env });
    const { code = 0, stdout, stderr } = await ended.catch((error) => error);
    return { code, stdout, stderr };
  };
}
