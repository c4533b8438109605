//! Times as tables spell them. One that could be two days is refused.

use jiff::civil::Date;
use jiff::tz::Offset;
use ludus_rules::named_enum;

named_enum! {
    pub enum DateOrder {
        DayFirst = "dmy",
        MonthFirst = "mdy",
    }
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// Spreadsheets count days, and this is 1970-01-01.
const SPREADSHEET_EPOCH: f64 = 25_569.0;

/// Seconds or milliseconds since 1970, as milliseconds.
pub(super) fn from_epoch(number: f64) -> Option<i64> {
    let millis = if number >= 1e11 { number } else { number * 1000.0 };
    (0.0..1e14).contains(&millis).then_some(millis.round() as i64)
}

/// Milliseconds since 1970. Without an offset it is in UTC.
pub(super) fn parse(typed: &str, order: Option<DateOrder>) -> Result<i64, String> {
    let text = typed.trim();
    let unreadable = || format!("`{text:.60}` is not a time such as 2026-03-01T14:05:00Z");
    if let Ok(instant) = text.parse::<jiff::Timestamp>() {
        return Ok(instant.as_millisecond());
    }
    match text.replace(',', ".").parse::<f64>() {
        Ok(number @ 1e8..) => return from_epoch(number).ok_or_else(unreadable),
        Ok(days @ SPREADSHEET_EPOCH..80_000.0) => {
            return Ok(((days - SPREADSHEET_EPOCH) * 86_400.0).round() as i64 * 1000);
        }
        _ => {}
    }
    let lower = text.to_lowercase();
    let (day, clock) = split(&lower);
    let date = match dates(&day, order)[..] {
        [date] => date,
        [one, other] => {
            return Err(format!(
                "the date `{text:.60}` is ambiguous: it is {one} or {other}. \
                 Write it like these, or give --dates dmy or --dates mdy"
            ));
        }
        _ => return Err(unreadable()),
    };
    let midnight = Offset::UTC.to_timestamp(date.at(0, 0, 0, 0)).map_err(|_| unreadable())?;
    Ok(midnight.as_millisecond() + time_of_day(clock).ok_or_else(unreadable)?)
}

/// The date, and the time of day with its zone. A year may come last, as in `Mon Jul 17 16:10:15 UTC 2017`.
fn split(text: &str) -> (String, &str) {
    let Some(colon) = text.find(':') else { return (text.to_owned(), "") };
    let (day, clock) =
        text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let day = day
        .strip_suffix('t')
        .filter(|day| day.ends_with(|c: char| c.is_ascii_digit()))
        .unwrap_or(day);
    match clock.rsplit_once(' ') {
        Some((clock, year))
            if year.len() == 4 && year.bytes().all(|byte| byte.is_ascii_digit()) =>
        {
            (format!("{day} {year}"), clock)
        }
        _ => (day.to_owned(), clock),
    }
}

/// Every day that `text` can mean.
fn dates(text: &str, order: Option<DateOrder>) -> Vec<Date> {
    let is_short_for = |word: &str, name: &str| word.len() >= 3 && name.starts_with(word);
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| {
        !["", "at", "of"].contains(word) && !WEEKDAYS.iter().any(|day| is_short_for(word, day))
    });
    let mut month = None;
    let mut numbers = Vec::new();
    for word in words {
        match MONTHS.iter().position(|month| is_short_for(word, month)) {
            Some(index) => month = Some((index + 1).to_string()),
            None => numbers.push(
                ["st", "nd", "rd", "th"]
                    .iter()
                    .find_map(|ending| word.strip_suffix(ending))
                    .unwrap_or(word),
            ),
        }
    }
    // Dots are only ever written with the day first.
    let order = order.or(text.contains('.').then_some(DateOrder::DayFirst));
    let readings = match (month.as_deref(), &numbers[..]) {
        (None, &[all]) if all.len() == 8 => vec![[&all[..4], &all[4..6], &all[6..]]],
        (None, &[year, month, day]) | (Some(month), &[year, day]) if year.len() == 4 => {
            vec![[year, month, day]]
        }
        (Some(month), &[day, year]) => vec![[year, month, day]],
        (None, &[first, second, year]) => match order {
            Some(DateOrder::DayFirst) => vec![[year, second, first]],
            Some(DateOrder::MonthFirst) => vec![[year, first, second]],
            None => vec![[year, second, first], [year, first, second]],
        },
        _ => Vec::new(),
    };
    let mut dates: Vec<_> = readings.into_iter().filter_map(date).collect();
    dates.dedup();
    dates
}

fn date([year, month, day]: [&str; 3]) -> Option<Date> {
    let year = match (year.len(), year.parse().ok()?) {
        (2, year @ ..70) => 2000 + year,
        (2, year) => 1900 + year,
        (4, year) => year,
        _ => return None,
    };
    Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()
}

/// Milliseconds after midnight in UTC. A zone's abbreviation is refused, since most stand for several.
fn time_of_day(text: &str) -> Option<i64> {
    if text.is_empty() {
        return Some(0);
    }
    let (clock, rest) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(text.len()),
    );
    let parts: Vec<f64> =
        clock.split(':').map(|part| part.replace(',', ".").parse().ok()).collect::<Option<_>>()?;
    let (hour, minute, second) = match parts[..] {
        [hour, minute] => (hour, minute, 0.0),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    let rest = rest.replace(|c: char| c.is_whitespace() || ".:".contains(c), "");
    let (hour, zone) = match rest.split_at_checked(2) {
        Some(("am", zone)) if hour <= 12.0 => (hour % 12.0, zone),
        Some(("pm", zone)) if hour <= 12.0 => (hour % 12.0 + 12.0, zone),
        _ => (hour, &*rest),
    };
    let offset =
        match ["utc", "gmt", "z"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone) {
            "" => 0,
            zone if zone.starts_with(['+', '-']) => {
                let number = i64::from(zone.parse::<i16>().ok()?);
                if zone.len() > 3 { number / 100 * 60 + number % 100 } else { number * 60 }
            }
            _ => return None,
        };
    (hour < 24.0 && minute < 60.0 && second < 61.0).then(|| {
        (((hour * 60.0 + minute) * 60.0 + second) * 1000.0).round() as i64 - offset * 60_000
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_one_moment_agrees() {
        let spellings = "2024-03-25T14:30:00Z|2024-03-25 14:30|2024-03-25T14:30:00|2024/03/25 14:30:00 UTC|\
            2024-03-25 16:30:00 +0200|25/03/2024 14:30|3/25/2024 2:30 PM|\
            25.03.24 14:30|25 March 2024 14:30|Mar 25th, 2024 at 2:30 p.m.|25-Mar-24 14:30|\
            Mon, 25 Mar 2024 09:30:00 -0500|Mon Mar 25 14:30:00 GMT 2024|\
            1711377000|1711377000000|1711377000,0|45376.6041666667";
        for spelling in spellings.split('|') {
            assert_eq!(parse(spelling, None), Ok(1_711_377_000_000), "{spelling}");
        }
    }

    #[test]
    fn an_ambiguous_date_is_refused_by_name_unless_the_order_is_given() {
        assert!(
            parse("01/02/2024", None)
                .unwrap_err()
                .contains("`01/02/2024` is ambiguous: it is 2024-02-01 or 2024-01-02")
        );
        assert_eq!(parse("01/02/2024", Some(DateOrder::MonthFirst)), parse("20240102", None));
        assert_eq!(parse("02/02/2024", None), parse("2024-02-02", None));
        for wrong in [
            "",
            "soon",
            "31/02/2024",
            "2024-03-25 25:00",
            "2024-03-25 14:30 CST",
            "12",
            "inf",
            "é:é",
        ] {
            assert!(parse(wrong, None).is_err(), "{wrong}");
        }
    }
}
