//! One octet opened into its eight bits, grouped by what they mean.

use smpp_workbench::pdu::{BitField, Values, values};
use yew::prelude::*;

/// Without `on_change` the bits cannot be flipped.
pub fn bits(value: u32, values: Values, on_change: Option<Callback<u32>>) -> Html {
    let fields = if let Values::Bits(fields) = values { fields } else { &[] };
    let field_of = |bit: &u32| fields.iter().find(|field| field.mask >> bit & 1 == 1);
    let button = |&bit: &u32| {
        let set = value >> bit & 1 == 1;
        let onclick = on_change.as_ref().map(|on_change| on_change.reform(move |_| value ^ 1 << bit));
        html! {
            <button type="button" aria-label={format!("Bit {bit}")} aria-pressed={set.to_string()} disabled={onclick.is_none()} {onclick}>
                { u8::from(set) }
            </button>
        }
    };
    let meaning = |field: &BitField| values::name_of(field.codes, value & field.mask).unwrap_or("reserved");
    let group = |bits: &[u32]| {
        let field = bits.first().and_then(field_of);
        html! {
            <div role="group" aria-label={field.map_or("bits", |field| field.name)}>
                <div>{ for bits.iter().map(button) }</div>
                <span>{ field.map_or(if fields.is_empty() { "" } else { "unused" }, meaning) }</span>
            </div>
        }
    };
    html! { <div class="bits">{ for [7, 6, 5, 4, 3, 2, 1, 0].chunk_by(|a, b| field_of(a) == field_of(b)).map(group) }</div> }
}
