//! A PDU as one bar, in which each field is as wide as it is long.

use std::ops::Range;

use crate::kit::group_class;
use smpp_workbench::pdu::{Field, Pdu};
use yew::prelude::*;

/// About how many characters of a label fit across the bar.
const CHARACTERS_ACROSS: usize = 84;

pub fn diagram(pdu: Pdu, chosen: usize, pointed: Option<usize>, on_choose: &Callback<usize>) -> Html {
    let total = pdu.bytes().len().max(1);
    let percent = |octets: usize| format!("{:.3}%", octets as f64 * 100.0 / total as f64);
    let label = |bytes: &Range<usize>, texts: [String; 2], y: &'static str| {
        let text = texts.into_iter().find(|text| text.len() < bytes.len() * CHARACTERS_ACROSS / total);
        html! { <svg x={percent(bytes.start)} width={percent(bytes.len())}><text x="50%" {y}>{ text }</text></svg> }
    };
    let section = |(name, bytes): (&str, Range<usize>)| {
        html! {
            <>
                <rect class="diagram-section" x={percent(bytes.start)} width={percent(bytes.len())} y="0" height="38%" />
                { label(&bytes, [format!("{name}, {} octets", bytes.len()), name.into()], "19%") }
            </>
        }
    };
    let block = |(index, field): (usize, Field)| {
        let state = match index {
            _ if index == chosen => Some("chosen"),
            _ => (Some(index) == pointed).then_some("pointed"),
        };
        html! {
            <g class={classes!("diagram-field", group_class(field.spec.group), state)} onclick={on_choose.reform(move |_| index)}>
                <title>{ field.name() }</title>
                <rect x={percent(field.offset)} width={percent(field.raw.len())} y="38%" height="62%" />
                { label(&field.range(), [field.name().into(), short_name(&field).into()], "69%") }
            </g>
        }
    };
    html! {
        <div
            class="diagram"
            role="slider"
            tabindex="0"
            aria-label="Layout diagram"
            aria-valuemin="0"
            aria-valuemax={pdu.fields().count().saturating_sub(1).to_string()}
            aria-valuenow={chosen.to_string()}
            aria-valuetext={pdu.fields().nth(chosen).map(|field| field.name().into_owned())}
        >
            <svg aria-hidden="true">{ for super::sections(pdu).map(section) }{ for pdu.fields().enumerate().map(block) }</svg>
        </div>
    }
}

fn short_name(field: &Field) -> &'static str {
    match field.spec.name {
        "sequence_number" => "seq",
        "command_length" => "len",
        "command_status" => "stat",
        "destination_addr" => "dest",
        "source_addr" => "source",
        "short_message" | "message_payload" => "text",
        name => name.rsplit('_').next().unwrap_or(name),
    }
}
