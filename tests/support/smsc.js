// An SMSC made with the npm package `smpp`, so that the other end is software we did not write.
import { once } from "node:events";
import smpp from "smpp";

const BINDS = ["bind_transmitter", "bind_receiver", "bind_transceiver"];

/**
 * Starts an SMSC on loopback. By default it takes any bind, accepts each submit_sm and sends a
 * DELIVRD receipt for it.
 *
 * - `password`: refuse any other with ESME_RINVPASWD.
 * - `receipts: false`: leave receipts to the test, which calls `sendReceipt`.
 * - `tls`: `{ key, cert }` and any other option of `tls.createServer`.
 * - `on`: handlers by command name, `(pdu, session, smsc) => {}`, in place of the default ones. They
 *   can be changed later through `smsc.on`, and can fall back on `smsc.defaults`.
 */
export async function startSmsc({ password, receipts = true, tls, on = {}, port = 0 } = {}) {
  const sessions = new Set();
  const pdus = [];
  let lastId = 0;
  const acknowledge = (pdu, session) => session.send(pdu.response());

  const smsc = {
    on,
    sessions,
    /** Every PDU read so far, or those of one command. */
    received: (command) => pdus.filter((pdu) => !command || pdu.command === command),
    /** The newest session on which deliver_sm may be sent. */
    receiver: () => [...sessions].findLast((session) => session.bound && session.bound !== "bind_transmitter"),

    /** Answers a submit_sm with an id, which it also notes on the PDU as `id`. */
    accept(pdu, session, id = `id${++lastId}x`) {
      pdu.id = id;
      session.send(pdu.response({ message_id: id }));
    },

    /** Sends a deliver_sm, and resolves with its response. */
    deliver: (fields, session = smsc.receiver()) => new Promise((resolve) => session.deliver_sm(fields, resolve)),

    sendReceipt(submit, { id = submit.id, state = "DELIVRD", err = "000", session } = {}) {
      const dates = "submit date:2612211031 done date:2612211032";
      const text = `id:${id} sub:001 dlvrd:001 ${dates} stat:${state} err:${err} text:`;
      const addresses = { source_addr: submit.destination_addr, destination_addr: submit.source_addr };
      return smsc.deliver({ ...addresses, esm_class: 4, data_coding: 0, short_message: Buffer.from(text) }, session);
    },

    /** Cuts every connection, with no unbind. */
    drop: () => sessions.forEach((session) => session.destroy()),

    /** Serves a connection that the test opened itself, as for an outbind. */
    serve(session) {
      sessions.add(session);
      session.on("close", () => sessions.delete(session));
      session.on("error", () => session.destroy());
      session.on("pdu", (pdu) => {
        pdus.push(pdu);
        (smsc.on[pdu.command] ?? smsc.defaults[pdu.command])?.(pdu, session, smsc);
      });
    },

    defaults: {
      ...Object.fromEntries(BINDS.map((command) => [command, bind])),
      enquire_link: acknowledge,
      cancel_sm: acknowledge,
      replace_sm: acknowledge,
      unbind(pdu, session) {
        acknowledge(pdu, session);
        session.close();
      },
      submit_sm(pdu, session) {
        smsc.accept(pdu, session);
        const receiver = session.bound === "bind_transceiver" ? session : smsc.receiver();
        if (receipts && receiver && pdu.registered_delivery & 1) smsc.sendReceipt(pdu, { session: receiver });
      },
    },
  };

  function bind(pdu, session) {
    if (password !== undefined && pdu.password !== password) {
      return session.send(pdu.response({ command_status: smpp.ESME_RINVPASWD }));
    }
    session.bound = pdu.command;
    session.send(pdu.response({ system_id: "node-smpp" }));
  }

  const server = smpp.createServer({ ...tls }, smsc.serve);
  await once(server.listen(port, "127.0.0.1"), "listening");
  smsc.port = server.address().port;
  smsc.stop = () => {
    smsc.drop();
    return new Promise((resolve) => server.close(resolve));
  };
  return smsc;
}
