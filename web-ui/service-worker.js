// Keeps one whole release of the site, so that it works offline after one visit.
// scripts/build-site fills in the two constants, and so each release changes this file's bytes.

const RELEASE = "__RELEASE__";
const FILES = ["__FILES__"];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;

// Copies of the site under other paths of one origin share its cache storage.
const CACHE_PREFIX = `smpp-workbench v1 ${scope} `;
const CACHE = CACHE_PREFIX + RELEASE;
const PAGE = new URL("index.html", scope).href;
const URLS = new Set([PAGE, ...FILES.map((path) => new URL(path, scope).href)]);

/** Fails on a half-uploaded release. The old one then stays, and the next visit tries again. */
async function storeRelease() {
  const cache = await caches.open(CACHE);
  await Promise.all([...URLS].map(async (url) => cache.put(url, await (url === PAGE ? fetchPage() : fetchAsset(url)))));
}

/** @param {string} url */
async function fetchAsset(url) {
  const response = await fetch(url);
  // Some hosts answer for a missing file with their index page.
  if (!response.ok || response.headers.get("content-type")?.startsWith("text/html")) {
    throw new Error(`${url} is missing`);
  }
  return response;
}

async function fetchPage() {
  const response = await fetch(PAGE, { cache: "no-cache" });
  const html = await response.text();
  if (!response.ok || !html.includes(RELEASE)) throw new Error(`${PAGE} is not this release's`);
  // Some hosts redirect index.html, and a browser refuses to navigate to a stored redirect.
  return new Response(html, { headers: response.headers });
}

async function dropOlderReleases() {
  const older = (await caches.keys()).filter((name) => name.startsWith(CACHE_PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

/**
 * @param {string} url
 * @param {Request} request
 */
async function stored(url, request) {
  return (await caches.match(url, { cacheName: CACHE })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(storeRelease()));

worker.addEventListener("activate", (event) => {
  event.waitUntil(dropOlderReleases().then(() => worker.clients.claim()));
});

// A new release waits until the user asks for it, or closes the old one's last tab.
worker.addEventListener("message", (event) => {
  if (event.data === "take over") event.waitUntil(worker.skipWaiting());
});

// Only the release's own files are answered here. The bridge's routes always go to the network.
worker.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const url = origin + pathname === scope ? PAGE : origin + pathname;
  if (event.request.method === "GET" && URLS.has(url)) event.respondWith(stored(url, event.request));
});
