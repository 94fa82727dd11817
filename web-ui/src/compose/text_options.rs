//! How the text is encoded and split.

use crate::kit::{ParsedField, Select};
use smpp_workbench::text::{Class, ConcatMode, DefaultAlphabet, Encoding, Language, LineEnding, Options};
use yew::prelude::*;

/// The name and label of each choice of one of the codec's enums, after an optional choice of none.
macro_rules! menu {
    ($type:ty $(, $none:literal)?) => {
        [$(("", $none))?].into_iter().chain(<$type>::ALL.iter().map(|choice| (choice.name(), choice.label()))).collect()
    };
}

type Setter = fn(&mut Options, &str);

pub fn text_options(options: Options, on_change: &Callback<Options>) -> Html {
    let change = |set: Setter| {
        on_change.reform(move |value: String| {
            let mut options = options;
            set(&mut options, &value);
            options
        })
    };
    let select =
        |label: &'static str, value: &'static str, menu: Vec<(&'static str, &'static str)>, set: Setter| {
            let options: Vec<(AttrValue, AttrValue)> =
                menu.into_iter().map(|(name, label)| (name.into(), label.into())).collect();
            html! { <Select {label} {value} {options} on_change={change(set)} /> }
        };
    let size = |label: &'static str, size: fn(&mut Options) -> &mut Option<u16>| {
        let value = size(&mut { options }).map(|size| size.to_string()).unwrap_or_default();
        let on_change = on_change.clone();
        let apply = move |typed: String| {
            let mut options = options;
            *size(&mut options) = parse_size(typed.trim())?;
            on_change.emit(options);
            Ok(())
        };
        html! { <ParsedField {label} {value} placeholder="Standard" {apply} /> }
    };
    html! {
        <div class="form-grid">
            {select("Alphabet", options.encoding.name(), menu!(Encoding), |options, name| {
                options.encoding = Encoding::from_name(name).unwrap_or_default();
            })}
            {select("Long texts", options.concat.name(), menu!(ConcatMode), |options, name| {
                options.concat = ConcatMode::from_name(name).unwrap_or_default();
            })}
            {select("data_coding 0 means", options.default_alphabet.name(), menu!(DefaultAlphabet), |options, name| {
                options.default_alphabet = DefaultAlphabet::from_name(name).unwrap_or_default();
            })}
            {select("Class", options.class.map_or("", Class::name), menu!(Class, "None"), |options, name| {
                options.class = Class::from_name(name);
            })}
            {select("Locking shift table", options.locking_shift.map_or("", Language::name), menu!(Language, "None"), |options, name| {
                options.locking_shift = Language::from_name(name);
            })}
            {select("Single shift table", options.single_shift.map_or("", Language::name), menu!(Language, "None"), |options, name| {
                options.single_shift = Language::from_name(name);
            })}
            {size("Units in a single segment", |options| &mut options.single_size)}
            {size("Units in each part", |options| &mut options.part_size)}
            {select("Line ending", options.line_ending.name(), menu!(LineEnding), |options, name| {
                options.line_ending = LineEnding::from_name(name).unwrap_or_default();
            })}
        </div>
    }
}

fn parse_size(typed: &str) -> Result<Option<u16>, String> {
    let size = (!typed.is_empty()).then(|| typed.parse()).transpose();
    size.map_err(|_| "Type a whole number up to 65535, or leave it empty.".to_owned())
}
