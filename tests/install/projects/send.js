// A user's script: `node send.js PORT PASSWORD TEXT` binds on loopback, sends, and prints the outcome.
import net from "node:net";
import { Session, compose, count, decode } from "smpp-workbench";

const [port, password, text] = process.argv.slice(2);
const message = { from: "Parcels", to: "+44 7700 900123", text };

const session = new Session(net.connect(Number(port), "127.0.0.1"), { system_id: "shop", password });
await session.bind();
const { ids, status } = await session.outcome(await session.send(message));
await session.close();

const decoded = compose(message).map((pdu) => decode(pdu).pdus[0].text);
console.log(JSON.stringify({ ids, status, segments: count(text).segments.length, text: decoded.join("") }));
