export type Version = "3.4" | "5.0";
export type Encoding = "gsm7" | "ucs2" | "latin1" | "ascii" | "iso-8859-15" | "iso-8859-5" | "iso-8859-8" | "binary";
export type DefaultAlphabet = "gsm7" | "gsm7-packed" | "latin1" | "iso-8859-15" | "ascii";
export type Language =
  | "turkish" | "spanish" | "portuguese" | "bengali" | "gujarati" | "hindi" | "kannada"
  | "malayalam" | "oriya" | "punjabi" | "tamil" | "telugu" | "urdu";
export type State =
  | "ENROUTE" | "DELIVERED" | "EXPIRED" | "DELETED" | "UNDELIVERABLE" | "ACCEPTED" | "UNKNOWN" | "REJECTED"
  | "SCHEDULED" | "SKIPPED";

/** Bytes, or their hex digits. */
export type Octets = Uint8Array | string;

export interface Finding {
  /** An error will be refused or misread, a warning is off-spec but often accepted, and a note is legal. */
  severity: "error" | "warning" | "note";
  /** Stable across releases, unlike `message`. */
  code: string;
  /** From the PDU's first byte. In `Decoded.findings`, from the input's; a string counts as UTF-8. */
  offset: number;
  length: number;
  message: string;
  /** For a garbled text, what was meant, if it can be recovered. */
  intended?: string;
}

/** What `compose` and `count` throw for a message that cannot be sent. */
export interface FindingsError extends Error {
  findings: Finding[];
}

export interface Field {
  /** As in the specification; `tlv_0x1454` for an unknown TLV, and `unparsed` for stray bytes. */
  name: string;
  offset: number;
  /** A TLV's tag and length are included. */
  length: number;
  /** A number for an integer, a string for a C string, and lower-case hex for other octets. */
  value: number | string;
}

export interface Receipt {
  id: string | null;
  state: State | null;
  err: string | null;
  /** As `2026-12-21T10:31:00`, in the SMSC's own time zone. */
  submit_date: string | null;
  done_date: string | null;
}

export interface Pdu {
  /** As `submit_sm`. */
  command: string;
  command_status: number;
  sequence_number: number;
  /** In lower case. */
  hex: string;
  /** In wire order. They cover every byte exactly once. */
  fields: Field[];
  /** The message, without its UDH. */
  text: string | null;
  receipt: Receipt | null;
  concat: { reference: number; total: number; index: number } | null;
  findings: Finding[];
  /** For a PDU rebuilt from a log, the fields that the log does not give. Their values only keep the place. */
  unknown?: string[];
}

/** A cause or a total. */
export interface Statement {
  severity: Finding["severity"];
  message: string;
  /** When its first and last PDU were sent, in ISO 8601; null where the input has no times. */
  first: string | null;
  last: string | null;
}

export interface Decoded {
  pdus: Pdu[];
  /** Those found outside any PDU. */
  receipts: Receipt[];
  /** Those of the input as a whole, led by the causes that need no PDU. */
  findings: Finding[];
  /** The causes and totals that Decode leads with, the most important first. */
  summary: Statement[];
}

export interface DecodeOptions {
  /** By default what a bind in the input says, or else the profile's, or else 3.4. */
  version?: Version;
  /** A built-in provider profile's name, or the text of a profile's file. */
  profile?: string;
  /** What `data_coding` 0 means. By default the likeliest reading is taken. */
  default_alphabet?: DefaultAlphabet;
}

export interface CountOptions {
  /** `auto`, the default, is GSM 7-bit where that has every character, and UCS-2 otherwise. */
  encoding?: "auto" | Encoding;
  /** How a long message is sent. By default `udh8`. */
  concat?: "udh8" | "udh16" | "sar" | "payload";
  /** A built-in provider profile's name, or the text of a profile's file. */
  profile?: string;
  /** What `data_coding` 0 means to the SMSC. By default `gsm7`, which is unpacked. */
  default_alphabet?: DefaultAlphabet;
  locking_shift?: Exclude<Language, "spanish">;
  single_shift?: Language;
  /** Message class 0, 1, 2 or 3. */
  class?: "flash" | "phone" | "sim" | "terminal";
  line_ending?: "as-typed" | "lf" | "crlf" | "cr";
  /** The units in a message of one segment, for a carrier with a limit of its own. */
  single_size?: number;
  /** The units in each part of a long message. */
  part_size?: number;
}

export interface Count {
  encoding: Encoding;
  /** Graphemes. */
  characters: number;
  /** Septets, octets or UTF-16 code units, by encoding. */
  units: number;
  /** The units left in the last segment. */
  remaining: number;
  /** One for each PDU. */
  segments: { text: string; units: number }[];
}

/** The fields and TLVs of a `submit_sm`, typed as `decode` gives them. */
export interface SubmitFields {
  service_type?: string;
  source_addr_ton?: number;
  source_addr_npi?: number;
  source_addr?: string;
  dest_addr_ton?: number;
  dest_addr_npi?: number;
  destination_addr?: string;
  esm_class?: number;
  protocol_id?: number;
  priority_flag?: number;
  schedule_delivery_time?: string;
  validity_period?: string;
  registered_delivery?: number;
  replace_if_present_flag?: number;
  data_coding?: number;
  sm_default_msg_id?: number;
  short_message?: Octets;
  dest_addr_subunit?: number;
  dest_network_type?: number;
  dest_bearer_type?: number;
  dest_telematics_id?: number;
  source_addr_subunit?: number;
  source_network_type?: number;
  source_bearer_type?: number;
  /** A number is written as two octets. */
  source_telematics_id?: number | Octets;
  qos_time_to_live?: number;
  payload_type?: number;
  ms_msg_wait_facilities?: number;
  privacy_indicator?: number;
  source_subaddress?: Octets;
  dest_subaddress?: Octets;
  user_message_reference?: number;
  user_response_code?: number;
  source_port?: number;
  /** It takes room in every part. Where the text needs a UDH, both ports are written there. */
  destination_port?: number;
  /** `destination_port`, as SMPP 5.0 calls it. */
  dest_port?: number;
  sar_msg_ref_num?: number;
  language_indicator?: number;
  sar_total_segments?: number;
  sar_segment_seqnum?: number;
  callback_num_pres_ind?: number;
  callback_num_atag?: Octets;
  number_of_messages?: number;
  callback_num?: Octets;
  set_dpf?: number;
  message_payload?: Octets;
  more_messages_to_send?: number;
  ussd_service_op?: number;
  billing_identification?: Octets;
  source_network_id?: string;
  dest_network_id?: string;
  source_node_id?: Octets;
  dest_node_id?: Octets;
  dest_addr_np_resolution?: number;
  dest_addr_np_information?: Octets;
  dest_addr_np_country?: Octets;
  display_time?: number;
  sms_signal?: number;
  /** A number, or the four octets of SMPP 5.0: `"04020003"` is three hours. */
  ms_validity?: number | Octets;
  /** `""` for the TLV without a value, as SMPP 3.4 has it. */
  alert_on_message_delivery?: number | Octets;
  /** The same, as the tables of `submit_sm` call it. */
  alert_on_msg_delivery?: number | Octets;
  its_reply_type?: number;
  its_session_info?: Octets;
  /** A TLV by its tag, as `tlv_0x1454`. */
  [tlv: `tlv_0x${string}`]: Octets | undefined;
}

export interface Message extends CountOptions, SubmitFields {
  /** A number, a short code or a name, as a person would type it. */
  from: string;
  to: string;
  text: string;
  /** Of a long message. By default it is random. */
  reference?: number;
  /** Of the first part. By default 1. */
  sequence_number?: number;
  /** The rules to check by. By default the profile's, or else 3.4. */
  version?: Version;
}
