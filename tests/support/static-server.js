import { once } from "node:events";
import { readFile } from "node:fs/promises";
import http from "node:http";
import path from "node:path";
import { siteDir } from "./paths.js";

const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * Serves the files of `dir` under `base` (such as "/tools/smpp/"), and nothing else.
 * Gives `{ url, origin, port, requests, stop() }`.
 */
export async function startStaticServer({ dir = siteDir, base = "/", port = 0, headers = {} } = {}) {
  const requests = [];
  const server = http.createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    requests.push(pathname);
    const file = path.join(dir, pathname.slice(base.length) || "index.html");
    const body = pathname.startsWith(base) ? await readFile(file).catch(() => null) : null;
    if (!body) return response.writeHead(404, { "content-type": "text/plain" }).end("Not found");
    const type = TYPES[path.extname(file)] ?? "application/octet-stream";
    response.writeHead(200, { "content-type": type, ...headers }).end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    url: origin + base,
    origin,
    port: server.address().port,
    requests,
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
