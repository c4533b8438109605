//! Instants and durations, to the second.

use std::borrow::Cow;
use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Refusal;
use crate::wording::count;

const DAY: i64 = 86_400;

/// Seconds since 1970. JSON shows RFC 3339 in UTC; the database keeps the number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub i64);

impl Time {
    /// The start of this day in UTC.
    pub fn day(self) -> Self {
        Self(self.0 - self.0.rem_euclid(DAY))
    }

    /// `2026-03-01`
    pub fn date(self) -> String {
        self.format("%Y-%m-%d")
    }

    /// `2026-03-01 14:05 UTC`
    pub fn minute(self) -> String {
        self.format("%Y-%m-%d %H:%M UTC")
    }

    /// A time as people type it: a date, which means its start, or with the hour, in UTC unless it names an offset.
    pub fn typed(text: &str) -> Result<Self, Refusal> {
        let text = text.trim().trim_end_matches(" UTC");
        let spellings = [text.to_owned(), format!("{text}Z"), format!("{text}T00:00Z")];
        spellings.iter().find_map(|spelling| spelling.parse().ok()).ok_or_else(|| {
            Refusal::invalid(
                "bad_time",
                format!("`{text}` is not a time such as 2026-03-01 or 2026-03-01T18:00"),
            )
        })
    }

    /// The same, except that a date means its end.
    pub fn end_of(text: &str) -> Result<Self, Refusal> {
        Ok(Self::typed(text)? + Duration::days((text.trim().len() == "2026-03-01".len()).into()))
    }

    /// The same, or a duration after `start`. A date means its end, as a deadline does.
    pub fn deadline(text: &str, start: Self) -> Result<Self, Refusal> {
        if let Ok(duration) = Duration::try_from(text.to_owned()) {
            return Ok(start + duration);
        }
        Self::end_of(text)
            .map_err(|refusal| refusal.hint("A duration such as 14d or 48h works too."))
    }

    pub fn format(self, pattern: &str) -> String {
        let instant = jiff::Timestamp::from_second(self.0).unwrap_or(jiff::Timestamp::UNIX_EPOCH);
        instant.strftime(pattern).to_string()
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.format("%Y-%m-%dT%H:%M:%SZ"))
    }
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let instant = text.parse::<jiff::Timestamp>();
        instant
            .map(|instant| Self(instant.as_second()))
            .map_err(|_| format!("`{text}` is not a time such as 2026-03-01T14:05:00Z"))
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(self)
        } else {
            serializer.serialize_i64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
        } else {
            i64::deserialize(deserializer).map(Self)
        }
    }
}

impl JsonSchema for Time {
    fn schema_name() -> Cow<'static, str> {
        "Time".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "format": "date-time" })
    }
}

impl Add<Duration> for Time {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(duration.0))
    }
}

impl Sub<Duration> for Time {
    type Output = Self;

    fn sub(self, duration: Duration) -> Self {
        Self(self.0.saturating_sub(duration.0))
    }
}

/// A number of seconds, written `7d`, `36h`, `10m` or `5s`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Duration(pub i64);

const UNITS: [(char, i64, &str); 4] =
    [('d', DAY, "day"), ('h', 3600, "hour"), ('m', 60, "minute"), ('s', 1, "second")];

impl Duration {
    const LONGEST: Self = Self::days(36_500);

    pub const fn days(days: i64) -> Self {
        Self(days * DAY)
    }

    pub const fn hours(hours: i64) -> Self {
        Self(hours * 3600)
    }

    /// "3 days"
    pub fn in_words(self) -> String {
        let (_, seconds, noun) = self.largest_unit();
        count(self.0 / seconds, noun)
    }

    fn largest_unit(self) -> (char, i64, &'static str) {
        UNITS.into_iter().find(|(_, seconds, _)| self.0 % seconds == 0).unwrap_or(UNITS[3])
    }
}

impl TryFrom<String> for Duration {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let lower = text.trim().to_lowercase();
        let duration = UNITS.into_iter().find_map(|(suffix, seconds, _)| {
            let number: u32 = lower.strip_suffix(suffix)?.trim_end().parse().ok()?;
            Some(Self(i64::from(number) * seconds))
        });
        match duration {
            Some(duration) if duration <= Self::LONGEST => Ok(duration),
            Some(_) => Err("the longest duration is 36500d".into()),
            None => Err("write a whole number and a unit, such as 7d, 36h, 10m or 5s".into()),
        }
    }
}

impl From<Duration> for String {
    fn from(duration: Duration) -> Self {
        let (suffix, seconds, _) = duration.largest_unit();
        format!("{}{suffix}", duration.0 / seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_need_a_unit() {
        let parse = |text: &str| Duration::try_from(text.to_owned());
        assert_eq!(parse("36h"), Ok(Duration::hours(36)));
        assert_eq!(parse("7d").unwrap().in_words(), "7 days");
        for wrong in ["7", "-1d", "1.5d", "d", "a week", "99999999d"] {
            assert!(parse(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn times_are_shown_in_utc() {
        let time: Time = "2026-03-01T01:30:00+02:00".parse().unwrap();
        assert_eq!(time.to_string(), "2026-02-28T23:30:00Z");
        assert_eq!(time.day().to_string(), "2026-02-28T00:00:00Z");
    }
}
