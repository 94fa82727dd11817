//! Pickers for the two time formats.

use smpp_workbench::pdu::time::{DateTime, Period, Time};
use yew::prelude::*;

use crate::kit::browser::now_ms;
use crate::kit::{Applied, ParsedField, Select};

const HOUR_MS: u64 = 3_600_000;

type SetTime = Callback<Time, Applied>;
type Unit = fn(&mut Period) -> &mut u8;

const UNITS: [(&str, Unit); 6] = [
    ("Years", |period| &mut period.years),
    ("Months", |period| &mut period.months),
    ("Days", |period| &mut period.days),
    ("Hours", |period| &mut period.hours),
    ("Minutes", |period| &mut period.minutes),
    ("Seconds", |period| &mut period.seconds),
];

pub fn time_controls(name: &str, octets: &[u8], set_octets: &Callback<Vec<u8>, Applied>) -> Html {
    let set: SetTime = set_octets.reform(|time: Time| time.to_string().into_bytes());
    let (form, pickers) = match Time::parse(octets) {
        Ok(Time::Relative(period)) => ("relative", period_pickers(name, period, &set)),
        Ok(Time::Absolute { local, tenths, quarter_hours }) => {
            ("absolute", date_pickers(name, local, tenths, quarter_hours, &set))
        }
        Err(_) => (if octets.is_empty() { "empty" } else { "" }, Html::default()),
    };
    let options: Vec<(AttrValue, AttrValue)> =
        [("empty", "Not set"), ("relative", "After a duration"), ("absolute", "At a date")]
            .map(|(value, text)| (value.into(), text.into()))
            .into();
    let set_octets = set_octets.clone();
    let on_change = move |form: String| {
        drop(match form.as_str() {
            "relative" => set.emit(Time::Relative(Period { hours: 1, ..Period::default() })),
            "absolute" => set.emit(Time::utc((now_ms() / HOUR_MS + 2) * HOUR_MS)),
            _ => set_octets.emit(Vec::new()),
        });
    };
    html! { <><Select label="When" value={form} {options} {on_change} /><div class="row pickers">{pickers}</div></> }
}

fn period_pickers(name: &str, period: Period, set: &SetTime) -> Html {
    let picker = |(label, unit): (&'static str, Unit)| {
        let set = set.clone();
        let apply = move |typed: String| {
            let mut period = period;
            // A number box gives an empty text for whatever it cannot read, so that must not count as 0.
            let count = typed.parse().ok().filter(|&count: &u8| count < 100);
            *unit(&mut period) = count.ok_or("Each unit holds 0 to 99.")?;
            set.emit(Time::Relative(period))
        };
        html! { <ParsedField {label} name={format!("{label} of {name}")} kind="number" value={unit(&mut { period }).to_string()} {apply} /> }
    };
    UNITS.into_iter().map(picker).collect()
}

fn date_pickers(name: &str, local: DateTime, tenths: u8, quarter_hours: i8, set: &SetTime) -> Html {
    let apply = {
        let set = set.clone();
        move |typed: String| set.emit(Time::Absolute { local: parse_date(&typed)?, tenths, quarter_hours })
    };
    let zone = |quarters: i8| {
        let (sign, size) = (if quarters < 0 { '-' } else { '+' }, quarters.unsigned_abs());
        (quarters.to_string().into(), format!("UTC{sign}{:02}:{:02}", size / 4, size % 4 * 15).into())
    };
    let options: Vec<(AttrValue, AttrValue)> = Time::ZONES.map(zone).collect();
    let set = set.clone();
    let on_change = move |chosen: String| {
        drop(set.emit(Time::Absolute { local, tenths, quarter_hours: chosen.parse().unwrap_or_default() }));
    };
    html! {
        <>
            <ParsedField label="Date and time" name={name.to_owned()} kind="datetime-local" value={local.iso()} {apply} />
            <Select label="Zone" value={quarter_hours.to_string()} {options} {on_change} />
        </>
    }
}

/// Reads a `datetime-local` input, which leaves out seconds that are zero.
fn parse_date(text: &str) -> Result<DateTime, String> {
    let mut numbers = text.split(['-', 'T', ':']).map(|digits| digits.parse::<u16>().unwrap_or_default());
    let year = numbers.next().unwrap_or_default();
    let [month, day, hour, minute, second] = [(); 5].map(|()| numbers.next().unwrap_or_default() as u8);
    let date = DateTime { year, month, day, hour, minute, second };
    if !date.is_valid() {
        return Err("Give a whole date and time.".to_owned());
    }
    let written = DateTime::full_year((year % 100) as u8);
    if written == year {
        Ok(date)
    } else {
        Err(format!("SMPP writes two digits of a year, and these would mean {written}."))
    }
}
