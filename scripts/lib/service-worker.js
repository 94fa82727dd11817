// Makes a built site work offline: node scripts/lib/service-worker.js SITE_DIR
// Run it after the last change to the site's files. Running it again is harmless.

import { createHash } from "node:crypto";
import { copyFileSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";

const SOURCES = new URL("../../web-ui/offline/", import.meta.url);
const WORKER = "service-worker.js";
const EMPTY_RELEASE = '{ version: "", files: [] }';
const REGISTRATION = /<script type="module" src="offline\.js"[^>]*><\/script>/;

/** @param {string | Buffer} content */
const sha256 = (content) => createHash("sha256").update(content);

/** @param {string} site */
function listFiles(site) {
  return readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(site, path)).isFile())
    .map((path) => path.split(sep).join("/"))
    .filter((path) => path !== WORKER && !/(^|\/)\.|\.(br|gz)$/.test(path))
    .sort()
    .map((path) => ({ path, integrity: `sha256-${sha256(readFileSync(join(site, path))).digest("base64")}` }));
}

/** @param {string} site */
function addServiceWorker(site) {
  const pagePath = join(site, "index.html");
  const page = readFileSync(pagePath, "utf8").replace(REGISTRATION, "");
  const template = readFileSync(new URL(WORKER, SOURCES), "utf8");
  if (!page.includes("</head>")) throw new Error(`${pagePath} has no </head>`);
  if (!template.includes(EMPTY_RELEASE)) throw new Error(`${WORKER} has no empty RELEASE to fill in`);

  writeFileSync(pagePath, page);
  copyFileSync(new URL("offline.js", SOURCES), join(site, "offline.js"));
  const version = sha256(template + JSON.stringify(listFiles(site))).digest("hex").slice(0, 16);

  // The worker knows its own release's page by this mark.
  const script = `<script type="module" src="offline.js" data-release="${version}"></script>`;
  writeFileSync(pagePath, page.replace("</head>", `${script}</head>`));
  const release = JSON.stringify({ version, files: listFiles(site) });
  writeFileSync(join(site, WORKER), template.replace(EMPTY_RELEASE, () => release));
}

const site = process.argv[2];
if (site === undefined) throw new Error("Usage: node scripts/lib/service-worker.js SITE_DIR");
addServiceWorker(site);
