// Where the tests find what was built, and the programs that they drive.
import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const built = (variable, fallback) => path.resolve(root, process.env[variable] ?? fallback);

export const bridgePath = built("WS_BRIDGE", "target/debug/ws-bridge");
export const gatewayPath = built("SMPP_GATEWAY", "target/debug/smpp-gateway");
export const siteDir = built("SITE_DIR", "dist");
export const npmDir = built("NPM_DIR", "target/npm");

/** The first of `names` that is in the project's Python environment or on PATH. */
export function findProgram(...names) {
  const folders = [path.join(root, ".venv/bin"), ...(process.env.PATH ?? "").split(path.delimiter)];
  const found = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on PATH. scripts/test installs it.`);
  return found;
}

/** Options for `chromium.launch`: the system's Chromium, kept off the network. */
export function chromiumOptions() {
  return {
    executablePath: process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome"),
    args: ["--disable-background-networking", "--disable-component-update"],
  };
}
