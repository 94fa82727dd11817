//! Valid PDUs from [`tables`], written without the codec. This file knows which values go together.

use super::deck::Decks;
use super::tables::Version::{V34, V50};
use super::tables::{
    self, COMPANIONS, Command, DELIVERING_DATA_SM, NPIS, RELATIVE_TIMES, TONS, Version, with_nul,
};

const UDHI: u8 = 0x40;

pub struct Sample {
    pub version: Version,
    pub command: &'static str,
    /// The mandatory fields after the header, each with its octets.
    pub fields: Vec<(String, Vec<u8>)>,
    pub tlvs: Vec<Tlv>,
    pub bytes: Vec<u8>,
}

pub struct Tlv {
    /// As this version spells it.
    pub name: &'static str,
    pub tag: u16,
    pub value: Vec<u8>,
}

impl Tlv {
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.tag.to_be_bytes()[..], &(self.value.len() as u16).to_be_bytes(), &self.value].concat()
    }
}

/// For each command of each version, PDUs until every value of every field and TLV has stood in one.
pub fn samples(seed: u64) -> Vec<Sample> {
    let mut samples = Vec::new();
    for version in [V34, V50] {
        for command in tables::commands(version) {
            let mut decks = Decks::new(seed ^ u64::from(command.id));
            loop {
                samples.push(Writer::new(version, &command, &mut decks).finish());
                if decks.have_dealt_all() {
                    break;
                }
            }
        }
    }
    samples
}

struct Writer<'a> {
    version: Version,
    command: &'a Command,
    decks: &'a mut Decks,
    status: Vec<u8>,
    fields: Vec<(String, Vec<u8>)>,
    tlvs: Vec<Tlv>,
    is_ussd: bool,
    /// Set once it is decided that the message goes in `short_message`.
    has_short_message: bool,
}

impl<'a> Writer<'a> {
    fn new(version: Version, command: &'a Command, decks: &'a mut Decks) -> Self {
        let is_refusal = command.name == "generic_nack"
            || (command.name.ends_with("_resp") && decks.once_in("refusal", 2));
        let status =
            if is_refusal { decks.deal("command_status", || tables::errors(version)) } else { vec![0; 4] };
        let is_ussd = command.tlvs.contains("ussd_service_op") && decks.once_in("USSD", 4);
        Self {
            version,
            command,
            decks,
            status,
            fields: Vec::new(),
            tlvs: Vec::new(),
            is_ussd,
            has_short_message: false,
        }
    }

    fn finish(mut self) -> Sample {
        let name = self.command.name;
        let must_be_bare = self.version == V34 && (name == "submit_sm_resp" || name.starts_with("bind"));
        let is_bare = self.is_refusal() && (must_be_bare || self.decks.once_in("bare", 4));
        if !is_bare {
            self.command.body.split_whitespace().for_each(|field| self.write_field(field));
            self.write_tlvs();
        }
        let numbers = (u32::from(name != "generic_nack")..=1).chain([0x7FFF_FFFF]);
        let sequence_number =
            self.decks.deal("sequence_number", || numbers.map(|it| it.to_be_bytes().to_vec()).collect());
        let fields = self.fields.iter().map(|(_, octets)| octets.clone());
        let body = fields.chain(self.tlvs.iter().map(Tlv::to_bytes)).collect::<Vec<_>>().concat();
        let length = 16 + body.len() as u32;
        let bytes = [
            &length.to_be_bytes()[..],
            &self.command.id.to_be_bytes(),
            &self.status,
            &sequence_number,
            &body,
        ]
        .concat();
        Sample { version: self.version, command: name, fields: self.fields, tlvs: self.tlvs, bytes }
    }

    fn is_refusal(&self) -> bool {
        self.status != [0; 4]
    }

    fn is_delivery(&self) -> bool {
        matches!(self.command.name, "deliver_sm" | DELIVERING_DATA_SM)
    }

    fn is_receipt(&self) -> bool {
        matches!(self.octet("esm_class") & 0x3C, 0x04 | 0x20)
    }

    /// The value of a field that has been written, or else 0.
    fn octet(&self, name: &str) -> u8 {
        self.fields.iter().find(|(written, _)| written == name).map_or(0, |(_, octets)| octets[0])
    }

    fn push(&mut self, name: &str, octets: Vec<u8>) {
        self.fields.push((name.to_owned(), octets));
    }

    fn must_be_null(&self, name: &str) -> bool {
        let is_datagram = !self.is_delivery() && self.octet("esm_class") & 3 == 1;
        match (self.version, self.command.name, name) {
            (
                V34,
                "deliver_sm",
                "schedule_delivery_time"
                | "validity_period"
                | "replace_if_present_flag"
                | "sm_default_msg_id",
            )
            | (V34, "submit_multi", "replace_if_present_flag")
            | (_, "deliver_sm_resp", "message_id") => true,
            (_, _, "schedule_delivery_time" | "registered_delivery") => is_datagram,
            // A refusal that has a body has nothing to put in it.
            (_, "query_sm_resp", _) => self.is_refusal(),
            _ => false,
        }
    }

    fn write_field(&mut self, name: &str) {
        let version = self.version;
        let octets = match name {
            _ if self.must_be_null(name) => vec![0],
            "source" => return self.write_address("source_addr", "source_addr"),
            "dest" => return self.write_address("dest_addr", "destination_addr"),
            "esme" => return self.write_address("esme_addr", "esme_addr"),
            "dest_addresses" => return self.write_recipients(),
            "unsuccess_smes" => return self.write_refused_recipients(),
            "short_message" => return self.write_short_message(),
            "esm_class" => vec![self.esm_class()],
            "schedule_delivery_time" => self.any_time(name),
            "validity_period" => self.validity(),
            "data_coding" if self.is_receipt() => vec![self.decks.deal_octet("receipt's coding", [0, 1, 3])],
            // USSD is coded as a cell broadcast is (3GPP TS 23.038, section 5).
            "data_coding"
                if self.is_ussd || (self.command.name == "broadcast_sm" && self.decks.once_in("CBS", 4)) =>
            {
                vec![self.decks.deal_octet("CBS coding", [0x00, 0x08, 0x0F, 0x44, 0x48])]
            }
            _ => self.decks.deal(name, || tables::field_values(name, version)),
        };
        self.push(name, octets);
    }

    fn write_address(&mut self, prefix: &str, name: &str) {
        let is_long = matches!(self.command.name, "data_sm" | DELIVERING_DATA_SM | "alert_notification");
        let may_be_empty = name == "source_addr" || self.command.name == "cancel_sm";
        let dealt = self.decks.deal(name, || {
            let mut all = Vec::new();
            for (ton, npi) in TONS.into_iter().flat_map(|ton| NPIS.map(|npi| (ton, npi))) {
                let texts = tables::addresses(ton, npi, if is_long { 64 } else { 20 });
                let texts = texts.iter().map(String::as_bytes).chain(may_be_empty.then_some(&[][..]));
                all.extend(texts.map(|text| [&[ton, npi], text, &[0]].concat()));
            }
            all
        });
        self.push(&format!("{prefix}_ton"), dealt[..1].to_vec());
        self.push(&format!("{prefix}_npi"), dealt[1..2].to_vec());
        self.push(name, dealt[2..].to_vec());
    }

    /// Mostly a few, and now and then the most.
    fn count(&mut self, name: &str, least: u8) -> u8 {
        let most = self.version.either(254, 255);
        let count = self.decks.deal_octet(name, (least..4).cycle().take(99).chain([most]));
        self.push(name, vec![count]);
        count
    }

    fn write_recipients(&mut self) {
        for _ in 0..self.count("number_of_dests", 1) {
            let is_list = self.decks.once_in("list", 4);
            self.push("dest_flag", vec![1 + u8::from(is_list)]);
            self.write_field(if is_list { "dl_name" } else { "dest" });
        }
    }

    fn write_refused_recipients(&mut self) {
        for _ in 0..self.count("no_unsuccess", 0) {
            self.write_field("dest");
            let status = self.decks.deal("error_status_code", || tables::errors(self.version));
            self.push("error_status_code", status);
        }
    }

    fn esm_class(&mut self) -> u8 {
        let types: &[u8] = match (self.is_delivery(), self.version) {
            (true, _) => &[0, 0x04, 0x08, 0x10, 0x18, 0x20],
            (false, V34) => &[0, 0x08, 0x10],
            (false, V50) => &[0, 0x08, 0x10, 0x18],
        };
        let lacks_transactions = self.version == V34 && self.command.name.starts_with("submit");
        let is_valid =
            |value: &u8| types.contains(&(value & 0x3C)) && !(lacks_transactions && value & 3 == 2);
        self.decks.deal_octet("esm_class", (0..=255).filter(is_valid))
    }

    fn any_time(&mut self, name: &str) -> Vec<u8> {
        // As many empty ones as others, so that a validity often has no schedule to follow.
        self.decks.deal(name, || {
            [tables::absolute_times(), with_nul(&RELATIVE_TIMES), with_nul(&[""; 100])].concat()
        })
    }

    /// It does not end before the message is due.
    fn validity(&mut self) -> Vec<u8> {
        match &self.fields.last().unwrap().1[..] {
            [0] => self.any_time("validity_period"),
            due if self.decks.once_in("expires when due", 2) => due.to_vec(),
            [.., b'R', 0] => with_nul(&RELATIVE_TIMES).pop().unwrap(),
            _ => b"371231235959948-\0".to_vec(),
        }
    }

    fn write_short_message(&mut self) {
        self.has_short_message =
            !self.command.tlvs.contains("message_payload") || !self.decks.once_in("payload", 3);
        let message =
            if self.has_short_message { self.user_data(self.version.either(254, 255)) } else { Vec::new() };
        self.push("sm_length", vec![message.len() as u8]);
        self.push("short_message", message);
    }

    fn user_data(&mut self, most: usize) -> Vec<u8> {
        let udhs: [&[u8]; 5] = [
            b"\x05\x00\x03\xff\xff\xff",
            b"\x06\x08\x04\x00\x00\x02\x01",
            b"\x06\x05\x04\x0b\x84\x23\xf0",
            b"\x0b\x00\x03\x2a\x02\x01\x05\x04\x23\xf4\x00\x00",
            b"\x04\x01\x02\x80\x03",
        ];
        let has_udh = self.octet("esm_class") & UDHI != 0;
        let udh = if has_udh { self.decks.deal("UDH", || udhs.map(Vec::from).into()) } else { Vec::new() };
        if self.is_receipt() {
            return udh;
        }
        let data_coding = self.octet("data_coding");
        let texts = tables::texts(data_coding);
        let text = texts[self.decks.rng.usize(..texts.len())];
        // A message with a UDH is one SMS. Any other may fill its field.
        let room = match self.decks.deal_octet(&format!("length up to {most}"), 0..30) {
            0 => 0,
            1..10 => text.len(),
            10..20 if !has_udh => most.min(255),
            20 if !has_udh => most,
            _ => 140 - udh.len(),
        };
        [udh, text.repeat(room / text.len())].concat()
    }

    fn write_tlvs(&mut self) {
        let allowed: Vec<&'static str> = self.command.tlvs.split_whitespace().collect();
        let mut names = allowed.clone();
        if self.version == V50 && self.command.name.ends_with("_resp") {
            names.push("congestion_state");
        }
        if !allowed.is_empty() {
            names.extend(["first_vendor_tlv", "last_vendor_tlv"]);
        }
        for &name in &names {
            let companions =
                COMPANIONS.into_iter().find(|companions| companions.contains(&name)).unwrap_or(&[]);
            if companions.first().is_some_and(|&first| first != name) {
                continue;
            }
            for _ in 0..self.times_of(name) {
                self.write_tlv(name);
                companions.iter().skip(1).filter(|it| allowed.contains(it)).for_each(|it| self.write_tlv(it));
            }
        }
        self.order_sar_numbers();
        self.decks.rng.shuffle(&mut self.tlvs);
    }

    fn times_of(&mut self, name: &str) -> u8 {
        let is_broadcast = matches!(self.command.name, "broadcast_sm" | "query_broadcast_sm_resp");
        let has_udh = self.octet("esm_class") & UDHI != 0;
        match name {
            "message_payload" => (!self.has_short_message).into(),
            "ussd_service_op" => self.is_ussd.into(),
            "sar_msg_ref_num" | "source_port" | "destination_port" | "dest_port" if has_udh => 0,
            "broadcast_rep_num" => (self.octet("priority_flag") != 1).into(),
            "broadcast_area_identifier" => self.decks.deal_octet("areas", 1..=3),
            "broadcast_content_type" | "broadcast_frequency_interval" | "message_state" if is_broadcast => 1,
            "receipted_message_id" | "message_state" => self.is_receipt().into(),
            "user_message_reference" if self.command.name.ends_with("broadcast_sm") => {
                self.fields.contains(&("message_id".to_owned(), vec![0])).into()
            }
            "callback_num" | "failed_broadcast_area_identifier" => self.decks.deal_octet("repeats", 0..=3),
            _ => self.decks.once_in(&format!("has {name}"), 2).into(),
        }
    }

    fn write_tlv(&mut self, name: &'static str) {
        // The tag is dealt with the value, so that the table is built only once.
        let version = self.version;
        let dealt = match name {
            "message_payload" => {
                [tables::tlv(name, version).0.to_be_bytes().to_vec(), self.user_data(0xFFFF)].concat()
            }
            _ => self.decks.deal(&format!("TLV {name}"), || {
                let (tag, values) = tables::tlv(name, version);
                values.iter().map(|value| [&tag.to_be_bytes()[..], value].concat()).collect()
            }),
        };
        self.tlvs.push(Tlv {
            name,
            tag: u16::from_be_bytes([dealt[0], dealt[1]]),
            value: dealt[2..].to_vec(),
        });
    }

    /// The smaller of the two numbers is the part's, and the larger the total.
    fn order_sar_numbers(&mut self) {
        let at = |name| self.tlvs.iter().position(|tlv| tlv.name == name);
        if let (Some(total), Some(part)) = (at("sar_total_segments"), at("sar_segment_seqnum"))
            && let Ok([total, part]) = self.tlvs.get_disjoint_mut([total, part])
            && part.value > total.value
        {
            std::mem::swap(&mut part.value, &mut total.value);
        }
    }
}
