// A bridge hosted for a team: HTTPS, a token, and a reverse proxy under a sub-path.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import net from "node:net";
import { makeAuthority } from "../support/authority.js";
import { expect, test } from "../support/fixtures.js";
import { freePort } from "../support/process.js";
import { ACCOUNT } from "../support/workbench.js";

const TOKEN = "made-up+token/0123456789=";

// Chromium cannot be given the throw-away authority, and a service worker needs a trusted certificate.
test.use({ ignoreHTTPSErrors: true, serviceWorkers: "block" });

/** Ends TLS, strips `base` and rewrites Host, as a usual proxy does. Notes each URL, as its log would. */
async function startProxy({ base, bridgePort, cert, key }) {
  const urls = [];
  const sockets = [];
  function inward(request) {
    urls.push(request.url);
    const path = request.url.startsWith(base) ? request.url.slice(base.length - 1) : "/outside-the-sub-path";
    return { host: "127.0.0.1", port: bridgePort, path, headers: { ...request.headers, host: `127.0.0.1:${bridgePort}` } };
  }
  const server = https.createServer({ cert, key }, (request, response) => {
    const forward = http.get(inward(request), (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    forward.on("error", () => response.destroy());
  });
  server.on("upgrade", (request, outer) => {
    const { path, headers, ...address } = inward(request);
    const inner = net.connect(address);
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    inner.write(`GET ${path} HTTP/1.1\r\n${lines.join("")}\r\n`);
    outer.pipe(inner).pipe(outer);
    for (const socket of [outer, inner]) sockets.push(socket.on("error", () => socket.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  function stop() {
    sockets.forEach((socket) => socket.destroy());
    server.close().closeAllConnections();
  }
  return { url: `https://127.0.0.1:${server.address().port}${base}`, urls, stop };
}

async function deliver(ui, url) {
  await ui.page.goto(`${url}#token=${encodeURIComponent(TOKEN)}`);
  await ui.bind(ACCOUNT);
  await ui.send("Hosted");
  await expect(ui.messages).toContainText("Delivered");
}

test("the page works over the bridge's own HTTPS", async ({ ui, start }) => {
  const { certFile, keyFile } = (await start.other(makeAuthority())).issue();
  const smsc = await start.smsc();
  const args = ["--token", TOKEN, "--https-cert", certFile, "--https-key", keyFile];
  const { port } = await start.bridge({ targets: { main: smsc.port }, args });
  await deliver(ui, `https://127.0.0.1:${port}/`);
  expect(smsc.received("submit_sm")).toHaveLength(1);
});

test("the page works behind a proxy under a sub-path, and the token is in none of its URLs", async ({ ui, start }) => {
  const certificate = (await start.other(makeAuthority())).issue();
  const [smsc, port] = [await start.smsc(), await freePort()];
  const proxy = await start.other(startProxy({ base: "/team/smpp/", bridgePort: port, ...certificate }));
  await start.bridge({ port, targets: { main: smsc.port }, args: ["--token", TOKEN, "--public-url", proxy.url] });
  await deliver(ui, proxy.url);

  expect(smsc.received("submit_sm")).toHaveLength(1);
  expect(proxy.urls).toContain("/team/smpp/ws/main");
  expect(proxy.urls.filter((url) => !url.startsWith("/team/smpp/") || url.includes("token"))).toEqual([]);
});
