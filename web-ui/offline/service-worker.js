// Keeps one whole release of the site, so that it works offline after one visit.
// scripts/lib/service-worker.js fills in RELEASE, and so each release changes this file's bytes.

/** @type {{ version: string, files: { path: string, integrity: string }[] }} */
const RELEASE = { version: "", files: [] };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;

// Copies of the site under other paths of one origin share its cache storage.
const CACHE_PREFIX = `smpp-workbench v1 ${scope} `;
const CACHE = CACHE_PREFIX + RELEASE.version;
const PAGE = new URL("index.html", scope).href;
const URLS = new Set(RELEASE.files.map(({ path }) => new URL(path, scope).href));

/** A half-uploaded release fails its hashes. The old one then stays, and the next visit tries again. */
async function storeRelease() {
  const cache = await caches.open(CACHE);
  await Promise.all(
    RELEASE.files.map(async ({ path, integrity }) => {
      const url = new URL(path, scope).href;
      // Hosts rewrite HTML and redirect index.html, so the page is fetched as visitors fetch it.
      const response = await (url === PAGE ? fetchPage() : fetch(url, { integrity, cache: "no-cache" }));
      if (!response.ok) throw new Error(`${url} answered ${response.status}`);
      await cache.put(url, response);
    }),
  );
}

async function fetchPage() {
  const response = await fetch(PAGE, { cache: "no-cache" });
  const html = await response.text();
  if (!html.includes(RELEASE.version)) throw new Error(`${PAGE} belongs to another release`);
  // A browser refuses a redirected response as the answer to a navigation; a copy is not one.
  return new Response(html, { status: response.status, headers: response.headers });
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
