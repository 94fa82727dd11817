//! The chosen field: its place, type, limit and meaning, and the means to change it.

use std::rc::Rc;

use crate::kit::{Applied, Button, ParsedField, Select, group_class, parse_number};
use smpp_workbench::hex;
use smpp_workbench::message::Content;
use smpp_workbench::pdu::{Field, Group, Kind, Pdu, PduBuf, Value, Values, key, tlv};
use smpp_workbench::text::{self, DefaultAlphabet};
use workbench::explain;
use yew::prelude::*;

use super::bits::bits;
use crate::learn::reference::Section;
use crate::learn::route::Route;
use crate::learn::sample::overwrite_int;
use crate::learn::verdict::options_for;

pub fn inspector(
    bytes: &Rc<[u8]>,
    chosen: usize,
    on_choose: &Callback<usize>,
    on_change: Option<Callback<Rc<[u8]>>>,
) -> Html {
    let pdu = Pdu::new(bytes);
    let Some(field) = pdu.fields().nth(chosen) else { return Html::default() };
    let count = pdu.fields().count();
    let editor = on_change.map(|on_change| Editor { bytes: bytes.clone(), on_change });
    let fields: Vec<_> = pdu
        .fields()
        .enumerate()
        .map(|(index, field)| (index.to_string().into(), field.name().into_owned().into()))
        .collect();
    html! {
        <section class={classes!("chosen-field", group_class(field.spec.group))} aria-label="Chosen field">
            <div class="row">
                <button type="button" aria-label="Previous field" onclick={on_choose.reform(move |_| chosen.saturating_sub(1))}>{"←"}</button>
                <Select label="Field" value={chosen.to_string()} options={fields}
                    on_change={on_choose.reform(|index: String| index.parse().unwrap_or(0))} />
                <button type="button" aria-label="Next field" onclick={on_choose.reform(move |_| (chosen + 1).min(count - 1))}>{"→"}</button>
                <span class="muted small">{ format!("offset {}", field.offset) }</span>
                if let Some(editor) = &editor { { tlv_controls(pdu, &field, editor, on_choose) } }
            </div>
            <p>
                <a href={Route::Entry(Section::Field, field.spec.name.into()).href()}>{ field.spec.meaning }</a>
                <span class="muted">{ format!(" · {}", field.spec.type_name()) }</span>
            </p>
            <div class="chosen-value" key={chosen}>{ value(pdu, &field, editor) }</div>
        </section>
    }
}

#[derive(Clone)]
struct Editor {
    bytes: Rc<[u8]>,
    on_change: Callback<Rc<[u8]>>,
}

impl Editor {
    /// A refused edit changes nothing.
    fn edit(&self, edit: impl FnOnce(&mut PduBuf) -> Applied) -> Applied {
        let mut pdu = PduBuf::from_bytes(self.bytes.to_vec());
        edit(&mut pdu)?;
        self.on_change.emit(pdu.into_bytes().into());
        Ok(())
    }

    fn set_octets(&self, offset: usize, kind: Kind, octets: &[u8]) -> Applied {
        self.edit(|pdu| {
            // An empty short_message has no offset of its own.
            let result = if kind == Kind::Message {
                pdu.set_field(key::SHORT_MESSAGE, octets)
            } else {
                pdu.set_at(offset, octets.into())
            };
            result.map_err(|error| error.to_string())
        })
    }
}

fn value(pdu: Pdu, field: &Field, editor: Option<Editor>) -> Html {
    let (offset, kind) = (field.offset, field.spec.kind);
    let rows = explain::rows(pdu, &options_for(pdu));
    let rows: Vec<_> =
        rows.iter().filter(|row| field.range().contains(&row.offset) && row.length > 0).collect();
    let meanings =
        rows.iter().map(|row| row.meaning.as_str()).filter(|meaning| *meaning != field.spec.meaning);
    let meaning = meanings.collect::<Vec<_>>().join("; ");
    let shown = rows.iter().map(|row| row.value.as_str()).collect::<Vec<_>>().join(" ");

    let inputs = match (field.value, editor.clone()) {
        (_, None) => html! { <code>{ shown }</code> },
        (Value::Int(number), Some(editor)) => {
            let value = if shown.starts_with("0x") { shown } else { number.to_string() };
            let apply =
                move |typed: String| editor.edit(|pdu| overwrite_int(pdu, offset, parse_number(&typed)?));
            html! { <ParsedField label="Value" {value} {apply} /> }
        }
        (Value::Text(_), Some(editor)) => {
            let apply = move |typed: String| editor.set_octets(offset, kind, typed.as_bytes());
            html! { <ParsedField label="Value" value={field.value.string().unwrap_or_default().into_owned()} {apply} /> }
        }
        (Value::Octets(octets), Some(editor)) => {
            let as_text = text_input(pdu, field, editor.clone());
            let apply = move |typed: String| {
                editor.set_octets(offset, kind, &hex::decode(&typed).map_err(|error| error.to_string())?)
            };
            html! { <>{ as_text }<ParsedField label="Octets, in hex" value={hex::spaced(octets)} {apply} /></> }
        }
    };
    let is_bit_field = matches!(field.spec.values, Values::Bits(_));
    let bits =
        field.value.int().filter(|_| is_bit_field || field.spec.values == Values::DataCoding).map(|value| {
            let on_change = editor.map(|editor| {
                Callback::from(move |value| drop(editor.edit(|pdu| overwrite_int(pdu, offset, value))))
            });
            bits(value, field.spec.values, on_change)
        });
    html! { <>{ inputs }{ bits }if !is_bit_field && !meaning.is_empty() { <p>{ meaning }</p> }</> }
}

/// The message as text, in the alphabet that `data_coding` names. Any UDH stays as it is.
fn text_input(pdu: Pdu, field: &Field, editor: Editor) -> Option<Html> {
    let octets = field
        .value
        .octets()
        .filter(|_| field.spec.group == Group::Message || field.tag == Some(tlv::MESSAGE_PAYLOAD))?;
    let encoding = match pdu.get(key::DATA_CODING).unwrap_or(0) {
        0 => text::Encoding::Gsm7,
        8 => text::Encoding::Ucs2,
        _ => return None,
    };
    // Content reads only one of short_message and message_payload.
    pdu.user_data().filter(|read| read.offset == field.offset)?;
    let mut options = options_for(pdu);
    options.default_alphabet = Some(DefaultAlphabet::Gsm7);
    let content = Content::of(pdu, &options)?;
    let udh = octets.get(..octets.len().checked_sub(content.body.len())?)?.to_vec();
    let (offset, kind) = (field.offset, field.spec.kind);
    let apply = move |typed: String| {
        let options = text::Options::default().with_encoding(encoding).with_concat(text::ConcatMode::Payload);
        let split = text::split(&typed, &options, 0).map_err(|error| error.to_string())?;
        let body = split.parts.into_iter().flat_map(|part| part.user_data);
        editor.set_octets(offset, kind, &udh.iter().copied().chain(body).collect::<Vec<_>>())
    };
    Some(html! { <ParsedField label="Text" value={content.text?} {apply} /> })
}

fn tlv_controls(pdu: Pdu, field: &Field, editor: &Editor, on_choose: &Callback<usize>) -> Html {
    let carried =
        pdu.command().map_or(&[][..], |command| command.tlvs).iter().filter_map(|&tag| tlv::by_tag(tag));
    let version = options_for(pdu).version;
    let absent = carried.filter(|spec| spec.since <= version && pdu.field(spec.name).is_none());
    let mut options: Vec<(AttrValue, AttrValue)> = Vec::new();
    for spec in absent {
        let place = options.partition_point(|(name, _)| name.as_str() < spec.name);
        options.insert(place, (spec.name.into(), spec.name.into()));
    }
    options.insert(0, ("".into(), "Add a TLV…".into()));

    let (adder, on_choose, index) = (editor.clone(), on_choose.clone(), pdu.fields().count());
    let add = move |name: String| {
        let Some((tag, spec)) = tlv::by_name(&name).and_then(|spec| Some((spec.tag?, spec))) else { return };
        let zeros = vec![0; usize::from(if spec.kind.is_integer() { spec.max } else { spec.min })];
        if adder.edit(|pdu| pdu.push_tlv(tag, &zeros).map_err(|error| error.to_string())).is_ok() {
            on_choose.emit(index);
        }
    };
    let (remover, offset) = (editor.clone(), field.offset);
    let remove = move |()| {
        drop(remover.edit(|pdu| {
            pdu.remove_at(offset);
            Ok(())
        }));
    };
    html! {
        <span class="row push chosen-tlvs">
            if field.tag.is_some() || field.is_unparsed() { <Button label="Remove" class="quiet" onclick={remove} /> }
            if options.len() > 1 { <Select label="Add a TLV" value="" {options} on_change={add} /> }
        </span>
    }
}
