// The built npm package, as Node resolves it.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { npmDir } from "./paths.js";

export const packageUrl = pathToFileURL(path.join(npmDir, "index.js")).href;
export const workbench = await import(packageUrl);
