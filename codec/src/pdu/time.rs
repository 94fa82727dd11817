//! SMPP's two time formats, both written `YYMMDDhhmmsstnnp`.

use std::fmt;
use std::ops::RangeInclusive;

use time::{Date, Month, UtcDateTime};

/// A date and a time of day, in no particular zone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct DateTime {
    /// All four digits.
    pub year: u16,
    /// From 1 to 12.
    pub month: u8,
    /// From 1 to 31.
    pub day: u8,
    /// From 0 to 23.
    pub hour: u8,
    /// From 0 to 59.
    pub minute: u8,
    /// From 0 to 59.
    pub second: u8,
}

impl DateTime {
    /// In UTC. Times past the year 9999 give its last second.
    pub fn from_unix_ms(ms: u64) -> Self {
        let utc = UtcDateTime::from_unix_timestamp((ms / 1000) as i64).unwrap_or(UtcDateTime::MAX);
        let (hour, minute, second) = utc.as_hms();
        Self { year: utc.year() as u16, month: utc.month().into(), day: utc.day(), hour, minute, second }
    }

    fn as_utc(self) -> Option<UtcDateTime> {
        let date =
            Date::from_calendar_date(self.year.into(), Month::try_from(self.month).ok()?, self.day).ok()?;
        Some(UtcDateTime::new(date, time::Time::from_hms(self.hour, self.minute, self.second).ok()?))
    }

    /// Whether the calendar and the clock have it.
    pub fn is_valid(self) -> bool {
        self.as_utc().is_some()
    }

    /// Read as UTC; 0 if it is not valid or lies before 1970.
    pub fn unix_ms(self) -> u64 {
        self.as_utc().and_then(|utc| u64::try_from(utc.unix_timestamp()).ok()).unwrap_or(0) * 1000
    }

    /// `2026-12-21T10:31:00`.
    pub fn iso(self) -> String {
        let Self { year, month, day, hour, minute, second } = self;
        format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
    }

    /// Reads `YYMMDDhhmmss`, in which an SMSC may give its local time in a response (SMPP 3.4, section 7.1.1).
    pub fn from_local_time(text: &[u8]) -> Option<Self> {
        let mut in_utc = *b"YYMMDDhhmmss000+";
        *in_utc.first_chunk_mut::<12>()? = text.try_into().ok()?;
        match Time::parse(&in_utc) {
            Ok(Time::Absolute { local, .. }) => Some(local),
            _ => None,
        }
    }

    /// The year that two digits stand for: SMPP's window runs from 1938 to 2037.
    pub fn full_year(two_digits: u8) -> u16 {
        u16::from(two_digits) + if two_digits < 38 { 2000 } else { 1900 }
    }
}

/// A length of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Period {
    /// Whole years, up to 99.
    pub years: u8,
    /// Whole months, up to 99.
    pub months: u8,
    /// Whole days, up to 99.
    pub days: u8,
    /// Whole hours, up to 99.
    pub hours: u8,
    /// Whole minutes, up to 99.
    pub minutes: u8,
    /// Whole seconds, up to 99.
    pub seconds: u8,
}

impl Period {
    /// In days, hours, minutes and seconds, up to 99 days.
    pub fn from_seconds(seconds: u64) -> Self {
        let seconds = seconds.min(100 * 86_400 - 1);
        let unit = |size: u64, count: u64| (seconds / size % count) as u8;
        Self {
            days: unit(86_400, 100),
            hours: unit(3600, 24),
            minutes: unit(60, 60),
            seconds: unit(1, 60),
            ..Self::default()
        }
    }

    /// A year counts as 365 days and a month as 30.
    pub fn as_seconds(self) -> u64 {
        let days = u64::from(self.years) * 365 + u64::from(self.months) * 30 + u64::from(self.days);
        ((days * 24 + u64::from(self.hours)) * 60 + u64::from(self.minutes)) * 60 + u64::from(self.seconds)
    }

    fn units(self) -> [u8; 6] {
        [self.years, self.months, self.days, self.hours, self.minutes, self.seconds]
    }

    /// `2 days 1 hour`.
    pub fn describe(self) -> String {
        let named = self.units().into_iter().zip(["year", "month", "day", "hour", "minute", "second"]);
        let words: Vec<String> = named
            .filter(|&(count, _)| count > 0)
            .map(|(count, unit)| format!("{count} {unit}{}", if count == 1 { "" } else { "s" }))
            .collect();
        if words.is_empty() { "0 seconds".to_owned() } else { words.join(" ") }
    }
}

/// The value of `schedule_delivery_time`, `validity_period` or `final_date`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// A moment, in some time zone.
    Absolute {
        /// The date and time in that zone.
        local: DateTime,
        /// Tenths of a second.
        tenths: u8,
        /// How far the zone is ahead of UTC.
        quarter_hours: i8,
    },
    /// From the moment that the SMSC takes the message.
    Relative(Period),
}

/// Why a text is not an SMPP time. It displays as a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// It has this many characters, not 16.
    #[error("it has {0} characters, not 16")]
    Length(usize),
    /// Something else stands where a digit belongs.
    #[error("its first 15 characters are not all digits")]
    NotDigits,
    /// Its last character is not `+`, `-` or `R`.
    #[error("it does not end in +, - or R")]
    Suffix,
    /// The calendar or the clock does not have it.
    #[error("no such date or time of day exists")]
    NoSuchDate,
    /// Its zone is outside [`Time::ZONES`].
    #[error("its zone is beyond those that exist, which are 48- to 56+ in quarter hours")]
    Zone,
}

impl Time {
    /// The zones that are read, in quarter hours. SMPP stops at 48, but real zones reach UTC+14, and jSMPP writes them.
    pub const ZONES: RangeInclusive<i8> = -48..=56;

    /// The absolute time of a moment, to a tenth of a second.
    pub fn utc(unix_ms: u64) -> Self {
        Self::Absolute {
            local: DateTime::from_unix_ms(unix_ms),
            tenths: (unix_ms / 100 % 10) as u8,
            quarter_hours: 0,
        }
    }

    /// Reads the 16 characters, without their NUL.
    pub fn parse(text: &[u8]) -> Result<Self, TimeError> {
        let &[ref digits @ .., suffix] =
            <&[u8; 16]>::try_from(text).map_err(|_| TimeError::Length(text.len()))?;
        if !digits.iter().all(u8::is_ascii_digit) {
            return Err(TimeError::NotDigits);
        }
        let pair = |at: usize| (digits[at] - b'0') * 10 + (digits[at + 1] - b'0');
        let [year, month, day, hour, minute, second, zone] = [0, 2, 4, 6, 8, 10, 13].map(pair);
        let sign = match suffix {
            b'R' => {
                let period = Period {
                    years: year,
                    months: month,
                    days: day,
                    hours: hour,
                    minutes: minute,
                    seconds: second,
                };
                return Ok(Self::Relative(period));
            }
            b'+' => 1,
            b'-' => -1,
            _ => return Err(TimeError::Suffix),
        };
        let local = DateTime { year: DateTime::full_year(year), month, day, hour, minute, second };
        let quarter_hours = zone as i8 * sign;
        match (local.is_valid(), Self::ZONES.contains(&quarter_hours)) {
            (false, _) => Err(TimeError::NoSuchDate),
            (_, false) => Err(TimeError::Zone),
            _ => Ok(Self::Absolute { local, tenths: digits[12] - b'0', quarter_hours }),
        }
    }

    /// A period of nothing is how some clients write "no time".
    pub(crate) fn is_zero_period(self) -> bool {
        matches!(self, Self::Relative(period) if period.as_seconds() == 0)
    }

    /// The moment that it names, in Unix milliseconds.
    pub fn resolve(self, now_ms: u64) -> u64 {
        match self {
            Self::Absolute { local, tenths, quarter_hours } => (local.unix_ms() + u64::from(tenths) * 100)
                .saturating_add_signed(i64::from(quarter_hours) * -900_000),
            Self::Relative(period) => now_ms.saturating_add(period.as_seconds() * 1000),
        }
    }

    /// `2026-12-21 10:31:00 UTC+01:00`, or `after 2 days`.
    pub fn describe(self) -> String {
        match self {
            Self::Absolute { local, quarter_hours: 0, .. } => {
                format!("{} UTC", local.iso().replace('T', " "))
            }
            Self::Absolute { local, quarter_hours, .. } => {
                let (sign, quarters) =
                    (if quarter_hours < 0 { '-' } else { '+' }, quarter_hours.unsigned_abs());
                format!(
                    "{} UTC{sign}{:02}:{:02}",
                    local.iso().replace('T', " "),
                    quarters / 4,
                    quarters % 4 * 15
                )
            }
            Self::Relative(period) => format!("after {}", period.describe()),
        }
    }
}

/// As on the wire.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (units, tenths, zone, suffix) = match *self {
            Self::Absolute { local: at, tenths, quarter_hours } => (
                [(at.year % 100) as u8, at.month, at.day, at.hour, at.minute, at.second],
                tenths,
                quarter_hours.unsigned_abs(),
                if quarter_hours < 0 { '-' } else { '+' },
            ),
            Self::Relative(period) => (period.units(), 0, 0, 'R'),
        };
        units.iter().try_for_each(|unit| write!(f, "{unit:02}"))?;
        write!(f, "{tenths}{zone:02}{suffix}")
    }
}
