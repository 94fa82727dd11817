// An edge function that sends one SMS for each request, over the runtime's own TCP socket.
//
//   POST /   Authorization: Bearer TOKEN   { "from": "Shop", "to": "+44 7700 900123", "text": "Hello" }
//   200      { "ids": ["a1"] }
import { connect } from "cloudflare:sockets";
import { Session, SessionError, compose, count } from "smpp-workbench";

/**
 * @typedef {object} Env
 * @property {string} [API_TOKEN] What callers must present.
 * @property {string} [SMSC_ADDRESS] `HOST:PORT`, or `tls://HOST:PORT`.
 * @property {string} [SMSC_SYSTEM_ID]
 * @property {string} [SMSC_PASSWORD]
 * @property {string} [SMSC_PROFILE] A provider profile's name.
 */

/** This also bounds what one request can cost. */
const MAX_BODY_BYTES = 8192;

export default {
  /**
   * @param {Request} request
   * @param {Env} env
   * @param {{ waitUntil(work: Promise<unknown>): void }} context
   */
  async fetch(request, env, context) {
    const { API_TOKEN, SMSC_ADDRESS, SMSC_SYSTEM_ID, SMSC_PASSWORD } = env;
    if (!API_TOKEN || !SMSC_ADDRESS || !SMSC_SYSTEM_ID || SMSC_PASSWORD == null) {
      return refuse(500, "Set API_TOKEN, SMSC_ADDRESS, SMSC_SYSTEM_ID and SMSC_PASSWORD.");
    }
    if (request.method !== "POST") return refuse(405, "Use POST.", { Allow: "POST" });
    if (!(await isSame(request.headers.get("Authorization") ?? "", `Bearer ${API_TOKEN}`))) {
      return refuse(401, "The token is missing or wrong.", { "WWW-Authenticate": "Bearer" });
    }

    const body = await readBody(request);
    if (body === null) return refuse(413, `The body may have ${MAX_BODY_BYTES} bytes at most.`);
    const profile = env.SMSC_PROFILE || undefined;
    try {
      // A wrong profile is the host's mistake, and must not pass for the caller's below.
      count("", { profile });
    } catch (error) {
      return refuse(500, `SMSC_PROFILE is wrong: ${/** @type {Error} */ (error).message}`);
    }
    let message;
    try {
      const { from, to, text } = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(body)) ?? {};
      message = { from, to, text };
      // A message that cannot be sent should not cost a bind.
      compose(message, { profile });
    } catch (error) {
      return refuse(400, message ? /** @type {Error} */ (error).message : "The body must be JSON, in UTF-8.");
    }

    // A transmitter leaves the account's receipts and incoming messages to whatever else is bound.
    const session = new Session(() => dial(SMSC_ADDRESS), {
      system_id: SMSC_SYSTEM_ID,
      password: SMSC_PASSWORD,
      bind: "transmitter",
      reconnect: false,
      profile,
    });
    try {
      await session.bind();
      const { ids } = await session.send(message);
      return Response.json({ ids });
    } catch (error) {
      if (!(error instanceof SessionError)) throw error;
      // Sending again is safe only if `ids` is empty and the outcome is known.
      const { status = "not_sent", ids = [] } = error.sms ?? {};
      return Response.json({ error: error.message, status, ids }, { status: status === "outcome_unknown" ? 504 : 502 });
    } finally {
      context.waitUntil(session.close());
    }
  },
};

/** @param {string} address */
function dial(address) {
  const plain = address.replace(/^tls:\/\//, "");
  return connect(plain, { secureTransport: plain === address ? "off" : "on", allowHalfOpen: false });
}

/**
 * @param {number} status
 * @param {string} error
 * @param {HeadersInit} [headers]
 */
function refuse(status, error, headers) {
  return Response.json({ error }, { status, headers });
}

/**
 * Compares digests, so that the time taken tells nothing about the token.
 * @param {string} given
 * @param {string} expected
 */
async function isSame(given, expected) {
  const digest = (/** @type {string} */ text) => crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return crypto.subtle.timingSafeEqual(await digest(given), await digest(expected));
}

/**
 * Gives null as soon as the body is too long.
 * @param {Request} request
 */
async function readBody(request) {
  const body = new Uint8Array(MAX_BODY_BYTES);
  let length = 0;
  for await (const chunk of request.body ?? []) {
    if (length + chunk.length > MAX_BODY_BYTES) return null;
    body.set(chunk, length);
    length += chunk.length;
  }
  return body.subarray(0, length);
}
