import type { DefaultAlphabet, Receipt, Version } from "../types.js";

/** A pair of web streams, such as workerd's `connect()` and Deno's `connect()` give. */
export interface ByteStreams {
  readable: ReadableStream<Uint8Array>;
  writable: WritableStream<Uint8Array>;
  opened?: Promise<unknown>;
  close?(): unknown;
}

/** What is used of a Node socket, or of any other duplex stream. */
export interface NodeDuplex {
  readonly destroyed: boolean;
  readonly connecting?: boolean;
  on(event: string, listener: (value: any) => void): unknown;
  write(bytes: Uint8Array): unknown;
  end(done: () => void): unknown;
  destroy(): unknown;
  setNoDelay?(noDelay: boolean): unknown;
}

/** What is used of a WebSocket: the runtime's own, or one from the package `ws`. */
export interface WebSocketLike {
  binaryType: string;
  readonly readyState: number;
  addEventListener(type: "open" | "message" | "error" | "close", listener: (event: any) => void): void;
  send(bytes: Uint8Array<ArrayBuffer>): void;
  close(): void;
}

/** A bridge's `ws://` or `wss://` URL, a WebSocket, or byte streams to the SMSC. */
export type Socket = string | URL | WebSocketLike | ByteStreams | NodeDuplex;

/** A socket, or a function that opens one. Only a URL or a function can reconnect, or serve a pair. */
export type Transport = Socket | (() => Socket | Promise<Socket>);

export type IdRule = "exact" | "hex to decimal" | "decimal to hex";

/** Times are in milliseconds, and 0 turns a timer off. */
export interface SessionOptions {
  system_id: string;
  password: string;
  system_type?: string;
  addr_ton?: number;
  addr_npi?: number;
  address_range?: string;
  /**
   * By default `transceiver`, or `transmitter` if the profile allows nothing else. Every kind but `transmitter`
   * takes receipts and incoming messages away from other systems on the account.
   */
  bind?: "transceiver" | "transmitter" | "receiver" | "pair" | "outbind";
  /** What an outbind must present. */
  outbind_system_id?: string;
  outbind_password?: string;
  /** A built-in provider profile's name, or the text of a profile's file. It also applies to each message. */
  profile?: string;
  version?: Version;
  /** What `data_coding` 0 means to the SMSC, in both directions. By default the profile's. */
  default_alphabet?: DefaultAlphabet;
  /** How the provider writes ids in its receipts. By default the profile's rule, or else the one that fits. */
  receipt_ids?: IdRule;
  /** The bridge's token, for a transport that is a URL. */
  token?: string;
  /** Whether to bind again after a drop. By default true, if the transport can. */
  reconnect?: boolean;
  window?: number;
  spacing_ms?: number;
  session_init_ms?: number;
  response_ms?: number;
  enquire_link_ms?: number;
  inactivity_ms?: number;
  throttle_wait_ms?: number;
  throttle_retries?: number;
  /** How soon a pending message is asked about with `query_sm`. On by default if the profile has no receipts. */
  poll_ms?: number;
}

export interface SessionStatus {
  state: "closed" | "connecting" | "listening" | "bound" | "reconnecting" | "unbinding";
  /** Why the last connection failed or ended, with what to try. */
  problem: string | null;
  /** The status that refused the last bind. */
  command_status: number | null;
  /** The rule by which receipts are matched, once it is known. */
  receipt_ids: IdRule | null;
}

export type SmsStatus =
  | "queued" | "throttled" | "sent" | "accepted" | "enroute"
  | "delivered" | "undeliverable" | "expired" | "rejected" | "cancelled"
  | "refused" | "not_sent" | "partly_failed" | "outcome_unknown" | "state_unknown"
  | "received" | "incomplete";

/** A message as it stood at one moment. It is plain data, and does not change. */
export interface Sms {
  /** The session's own number for the message. */
  key: number;
  kind: "outgoing" | "incoming" | "alert";
  from: string;
  to: string;
  text: string;
  /** `delivered` only when every part is. */
  status: SmsStatus;
  /** The status in plain words, with what to try. */
  explanation: string;
  /** No more news is expected. */
  is_final: boolean;
  /** A part awaits its turn or its response. */
  is_under_way: boolean;
  /** A part was refused, was not sent, or has an unknown outcome. */
  can_resend: boolean;
  /** The SMSC's ids for the parts that it took. */
  ids: string[];
  parts: { id: string | null; status: SmsStatus; command_status: number | null; err: string | null }[];
}

/**
 * A `receipt` or a `message` is acknowledged once its listeners have returned and their promises have resolved.
 * If one throws, the SMSC is asked to try again.
 */
export interface SessionEvents {
  /** `sms` is null if the receipt matches no message of this session, or none yet. */
  receipt: (receipt: Receipt, sms: Sms | null) => unknown;
  /** A message from a phone, with all its parts joined. */
  message: (sms: Sms) => unknown;
  /** An outgoing message has changed. */
  update: (sms: Sms) => void;
  /** An `alert_notification` about the phone in `from`. */
  alert: (sms: Sms) => void;
  status: (status: SessionStatus) => void;
  /** Something odd that the session has dealt with. */
  notice: (text: string) => void;
  /** Every PDU, with its password if it has one. `decode` reads it. */
  traffic: (pdu: Uint8Array, direction: "sent" | "received", at: number) => void;
}
