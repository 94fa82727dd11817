// Three SMPP client libraries that we did not write, behind one interface.
//
// `open(t, port)` connects, and gives `ask(command, fields)` and `receive()`, which confirms the next deliver_sm.
// Both resolve with `{ command_status, message_id, message_state, short_message }` as the library has read them.
// A driver takes `[command, fields]` as a line of JSON, with no command for `receive`, and prints such an object.
import { spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { createInterface } from "node:readline";
import smpp from "smpp";
import { connect, textOf } from "./gateway.js";
import { findProgram, root } from "./paths.js";
import { until } from "./process.js";

const driven = (program, script) => (t, port) => {
  const child = spawn(findProgram(program), [path.join(root, "tests/support", script), String(port)]);
  t.after(() => child.kill("SIGKILL"));
  const [errors, lines] = [child.stderr.toArray(), createInterface(child.stdout)[Symbol.asyncIterator]()];
  // A driver that has ended is reported below, with its own words.
  child.stdin.on("error", () => {});
  async function ask(command, fields) {
    child.stdin.write(`${JSON.stringify([command, fields])}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`${script} ended:\n${Buffer.concat(await errors)}`);
    return JSON.parse(value);
  }
  return { ask, receive: () => ask(null, null) };
};

async function openNpm(t, port) {
  const client = await connect(port);
  t.after(client.stop);
  async function receive() {
    const pdu = await until(() => client.deliveries.shift(), "a deliver_sm");
    return { ...pdu, short_message: textOf(pdu) };
  }
  return { ask: client.request, receive };
}

export const LIBRARIES = {
  "npm smpp": openNpm,
  smpplib: driven("python3", "smpplib_driver.py"),
  "Net::SMPP": driven("perl", "net_smpp_driver.pl"),
};

/** The names of a PDU's TLVs, or their tags where npm `smpp` has no name. */
export const tlvsOf = (pdu) =>
  Object.keys(pdu).filter((key) => (key in smpp.tlvs || /^\d+$/.test(key)) && !smpp.commands[pdu.command].params?.[key]);

/** A port that leads to the server on `port`. `sent` gathers the server's PDUs, since a library hides their form. */
export async function tap(t, port) {
  const [sent, sockets] = [[], []];
  const server = net.createServer({ noDelay: true }, (near) => {
    const far = net.connect({ port, host: "127.0.0.1", noDelay: true });
    let unread = Buffer.alloc(0);
    far.on("data", (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      while (unread.length >= 4 && unread.length >= unread.readUInt32BE()) {
        sent.push(new smpp.PDU(unread.subarray(0, unread.readUInt32BE())));
        unread = unread.subarray(unread.readUInt32BE());
      }
    });
    for (const [from, to] of [[near, far], [far, near]]) {
      from.on("error", () => to.destroy()).pipe(to);
      sockets.push(from);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return { port: server.address().port, sent };
}
