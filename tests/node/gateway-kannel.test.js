import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import http from "node:http";
import path from "node:path";
import test from "node:test";
import { PASSWORD, PHONE, stage, submits, textOf } from "../support/gateway.js";
import { findProgram } from "../support/paths.js";
import { freePort, startListener, until } from "../support/process.js";

// Debian keeps Kannel in /usr/sbin, which only root has on PATH.
process.env.PATH += `${path.delimiter}/usr/sbin`;

const configuration = ({ admin, boxes, sendsms, gateway }) => `
group = core
admin-port = ${admin}
admin-interface = 127.0.0.1
admin-password = unused
smsbox-port = ${boxes}
smsbox-interface = 127.0.0.1
dlr-storage = internal

group = smsc
smsc = smpp
smsc-id = gateway
host = 127.0.0.1
port = ${gateway}
transceiver-mode = true
smsc-username = bob
smsc-password = ${PASSWORD}
system-type = ""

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

test("Kannel binds as a client and gets its delivery reports", async (t) => {
  const start = stage(t);
  const { smsc, gateway } = await start.simple();
  const reports = [];
  const application = http.createServer((request, response) => response.end(void reports.push(request.url)));
  await once(application.listen(0, "127.0.0.1"), "listening");
  t.after(() => application.close().closeAllConnections());

  const ports = { admin: await freePort(), boxes: await freePort(), sendsms: await freePort(), gateway: gateway.port };
  const file = path.join(gateway.folder, "kannel.conf");
  writeFileSync(file, configuration(ports));
  for (const [program, port] of [["bearerbox", ports.boxes], ["smsbox", ports.sendsms]]) {
    const box = await startListener(findProgram(program), [file], { port });
    await start.keep({ stop: () => box.stop("SIGKILL") });
  }
  await gateway.reaches((status) => status.clients[1].binds.length === 1, "Kannel's bind");

  const long = "A text that takes two parts. ".repeat(7);
  for (const [name, text] of [["short", "Hello from Kannel"], ["long", long]]) {
    const report = `http://127.0.0.1:${application.address().port}/${name}?type=%d`;
    const query = { username: "tester", password: "tester", from: "Demo", to: PHONE, text, "dlr-mask": 3, "dlr-url": report };
    const response = await fetch(`http://127.0.0.1:${ports.sendsms}/cgi-bin/sendsms?${new URLSearchParams(query)}`);
    assert.equal(response.status, 202, await response.text());
    const DELIVERED = 1;
    await until(() => reports.includes(`/${name}?type=${DELIVERED}`), `the report on the ${name} message`);
  }
  assert.equal((await submits(smsc, 3)).map(textOf).join(""), `Hello from Kannel${long}`);
});
