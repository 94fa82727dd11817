// Kannel as an SMPP client, with a web server for its delivery reports.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import http from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { findProgram } from "./paths.js";
import { freePort, startListener, until } from "./process.js";

// Debian keeps Kannel in /usr/sbin, which only root has on PATH.
process.env.PATH += `${path.delimiter}/usr/sbin`;

/** The bits of `dlr-mask`. */
export const REPORT = { DELIVERED: 1, FAILED: 2, REFUSED: 16 };

/** SMPP 3.3 has no transceiver. */
const connections = (port, version) =>
  version === 33 ? [`port = ${port}`, `receive-port = ${port}`] : [`port = ${port}\ntransceiver-mode = true`];

const smscGroup = (connection, version, { system_id, password }) => `
group = smsc
smsc = smpp
smsc-id = server
host = 127.0.0.1
${connection}
interface-version = ${version}
smsc-username = ${system_id}
smsc-password = ${password}
system-type = ""
`;

const configuration = ({ admin, boxes, sendsms, port, version, ...account }) => `
group = core
admin-port = ${admin}
admin-interface = 127.0.0.1
admin-password = unused
smsbox-port = ${boxes}
smsbox-interface = 127.0.0.1
dlr-storage = internal
sms-resend-freq = 1

${connections(port, version).map((connection) => smscGroup(connection, version, account)).join("")}
group = smsbox
bearerbox-host = 127.0.0.1
sendsms-port = ${sendsms}
sendsms-interface = 127.0.0.1

group = sendsms-user
username = tester
password = tester
max-messages = 3
concatenation = true
`;

/** Binds to 127.0.0.1:`port`, as a transceiver, or with `version` 33 as a transmitter and a receiver. */
export async function startKannel(t, settings) {
  const reports = new Map();
  const application = http.createServer((request, response) => {
    const [, number, type] = request.url.split("/");
    reports.set(Number(number), Number(type));
    response.end();
  });
  await once(application.listen(0, "127.0.0.1"), "listening");
  t.after(() => application.close().closeAllConnections());

  const folder = mkdtempSync(path.join(tmpdir(), "kannel-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const ports = { admin: await freePort(), boxes: await freePort(), sendsms: await freePort() };
  const file = path.join(folder, "kannel.conf");
  writeFileSync(file, configuration({ version: 34, ...ports, ...settings }));
  const boxes = [];
  for (const [program, port] of [["bearerbox", ports.boxes], ["smsbox", ports.sendsms]]) {
    const box = await startListener(findProgram(program), [file], { port });
    t.after(() => box.stop("SIGKILL"));
    boxes.push(box);
  }

  let count = 0;
  return {
    logs: (pattern) => until(() => pattern.test(boxes[0].output()), `Kannel to log ${pattern}`),
    /** Sends a text, and resolves with the first {@link REPORT} on it. */
    async send(to, text = "Hello from Kannel") {
      const number = ++count;
      const report = { "dlr-mask": 19, "dlr-url": `http://127.0.0.1:${application.address().port}/${number}/%d` };
      const query = new URLSearchParams({ username: "tester", password: "tester", from: "Demo", to, text, ...report });
      const response = await fetch(`http://127.0.0.1:${ports.sendsms}/cgi-bin/sendsms?${query}`);
      assert.equal(response.status, 202, await response.text());
      return until(() => reports.get(number), `Kannel's report on the message to ${to}`);
    },
  };
}
