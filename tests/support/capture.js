// Makes SMPP traffic, and writes it as a pcap file or as a log.

function pdu(commandId, status, sequence, body = "") {
  const bytes = Buffer.concat([Buffer.alloc(16), Buffer.from(body, "latin1")]);
  [bytes.length, commandId, status, sequence].forEach((word, index) => bytes.writeUInt32BE(word, index * 4));
  return bytes;
}

const message = (from, to, esmClass, text) =>
  `\0${from}\0${to}\0${String.fromCharCode(esmClass)}\0\0\0\0\0\0\0\0${String.fromCharCode(text.length)}${text}`;

/**
 * `count` PDUs, each as `{ fromEsme, bytes }`. A message takes four: its submit, its receipt and their
 * responses. With `refuse`, every so many submits are throttled instead, and take two.
 */
export function traffic(count, { refuse = Infinity } = {}) {
  const pdus = [];
  for (let number = 1; pdus.length < count; number++) {
    const [sender, phone] = ["\x05\0Parcels", `\x01\x01447700900${String(number % 1000).padStart(3, "0")}`];
    const id = `m${number.toString(16).padStart(8, "0")}`;
    pdus.push({ fromEsme: true, bytes: pdu(4, 0, number, message(sender, phone, 0, `Parcel ${number} arrives today`)) });
    if (number % refuse === 0) {
      pdus.push({ fromEsme: false, bytes: pdu(0x80000004, 0x58, number) });
      continue;
    }
    const receipt = `id:${id} sub:001 dlvrd:001 submit date:2612211030 done date:2612211031 stat:DELIVRD err:000 text:`;
    pdus.push(
      { fromEsme: false, bytes: pdu(0x80000004, 0, number, `${id}\0`) },
      { fromEsme: false, bytes: pdu(5, 0, number, message(phone, sender, 4, receipt)) },
      { fromEsme: true, bytes: pdu(0x80000005, 0, number, "\0") },
    );
  }
  return pdus.slice(0, count);
}

const START_SECONDS = 1_797_849_000;

/** Raw IPv4, one PDU to a packet, a millisecond apart. */
export function pcap(pdus) {
  const parts = [Buffer.from("d4c3b2a1020004000000000000000000ffff000065000000", "hex")];
  const sent = [1, 1];
  pdus.forEach(({ fromEsme, bytes }, index) => {
    const [own, other] = fromEsme ? [0, 1] : [1, 0];
    const head = Buffer.alloc(16 + 40);
    const length = 40 + bytes.length;
    const record = [START_SECONDS + Math.floor(index / 1000), (index % 1000) * 1000, length, length];
    record.forEach((word, at) => head.writeUInt32LE(word, at * 4));
    const ports = [40000, 2775];
    const ip = [0x45000000 + length, 0x4000, 0x40060000, 0xc0000201 + own, 0xc0000201 + other];
    const tcp = [ports[own] * 0x10000 + ports[other], sent[own], sent[other], 0x5018ffff, 0];
    [...ip, ...tcp].forEach((word, at) => head.writeUInt32BE(word, 16 + at * 4));
    sent[own] += bytes.length;
    parts.push(head, bytes);
  });
  return Buffer.concat(parts);
}

/** One line of hex to a PDU, with its time and direction. */
export function log(pdus) {
  const line = ({ fromEsme, bytes }, index) => {
    const time = new Date(START_SECONDS * 1000 + index).toISOString();
    return `${time} INFO session : ${fromEsme ? "write" : "read"} bytes: [${bytes.toString("hex")}]\n`;
  };
  return pdus.map(line).join("");
}
