//! Dates and times as instruments write them.

use crate::model::Timestamp;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// A year of two digits from this one on is in the twentieth century.
const FIRST_SHORT_YEAR: u32 = 70;

/// How a format orders a date of three numbers that does not begin with a year of four digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    /// As in JCAMP-DX's `95/11/30`.
    YearFirst,
    /// As in OPUS's `17/10/2024`.
    DayFirst,
    /// Such a date is then not read.
    Unknown,
}

/// The moment in `text`, which has a date and may have a time of day and a zone, as `17/10/2024 16:19:04 (GMT+2)` and
/// `Thu Mar 09 09:19:21 2006` do.
pub fn timestamp(text: &str, order: DateOrder) -> Option<Timestamp> {
    let text = text.to_lowercase();
    let zone_start = ["gmt", "utc"].iter().find_map(|name| text.find(name));
    let is_of_a_word = |character: char| character.is_alphanumeric() || matches!(character, ':' | '.');
    let hours_ahead = zone_start.and_then(|start| hours_ahead(text[start + 3..].split([')', ' ']).next()?));
    let without_zone = match zone_start {
        Some(start) => {
            format!("{} {}", &text[..start], text[start..].split_once([')', ' ']).map_or("", |(_, rest)| rest))
        }
        None => text.clone(),
    };
    // The t of ISO 8601 parts the date from the time.
    let is_apart = |character: char| {
        !is_of_a_word(character) || character == 't' && text.starts_with(char::is_numeric) && text.contains('-')
    };
    let (times, date_words): (Vec<&str>, Vec<&str>) = without_zone.split(is_apart).partition(|word| word.contains(':'));

    let mut seconds = times.first().map_or(Some(0.0), |time| seconds_of_day(time))?;
    match (date_words.contains(&"pm"), date_words.contains(&"am"), seconds >= 43_200.0) {
        (true, _, false) => seconds += 43_200.0,
        (_, true, true) => seconds -= 43_200.0,
        _ => {}
    }
    let on_clock = Timestamp::on_clock(date(&date_words, order)?, seconds)?;
    hours_ahead.map_or(Some(on_clock), |hours| on_clock.in_zone(hours))
}

/// The year, month and day in `words`.
fn date(words: &[&str], order: DateOrder) -> Option<[u32; 3]> {
    let numbers: Vec<u32> =
        words.iter().flat_map(|word| word.split('.')).filter_map(|word| word.parse().ok()).collect();
    let named_month = (1..).zip(MONTHS).find(|(_, name)| words.iter().any(|word| word.starts_with(name)));
    match (&numbers[..], named_month) {
        (&[day, year @ 1000..=9999], Some((month, _))) => Some([year, month, day]),
        (&[year @ 1000..=9999, month, day], None) => Some([year, month, day]),
        (&[day, month, year @ 1000..=9999], None) if order == DateOrder::DayFirst => Some([year, month, day]),
        (&[year @ 0..100, month, day], None) if order == DateOrder::YearFirst => {
            Some([if year >= FIRST_SHORT_YEAR { 1900 + year } else { 2000 + year }, month, day])
        }
        _ => None,
    }
}

fn seconds_of_day(time: &str) -> Option<f64> {
    let mut fields = time.trim_end_matches('z').split(':').map(str::parse::<f64>);
    let hours = fields.next()?.ok()?;
    let minutes = fields.next()?.ok()?;
    let seconds = fields.next().unwrap_or(Ok(0.0)).ok()?;
    (hours < 24.0 && minutes < 60.0 && seconds < 61.0).then_some(3600.0 * hours + 60.0 * minutes.floor() + seconds)
}

/// What follows `GMT`: nothing, `+2`, `-05:00` or `+5.5`.
fn hours_ahead(offset: &str) -> Option<f64> {
    if offset.is_empty() {
        return Some(0.0);
    }
    let (hours, minutes) = offset.split_once(':').unwrap_or((offset, "0"));
    let (hours, minutes): (f64, f64) = (hours.parse().ok()?, minutes.parse().ok()?);
    (hours.abs() <= 14.0).then_some(hours + (minutes / 60.0).copysign(hours))
}

#[cfg(test)]
mod tests {
    use super::DateOrder::*;
    use super::*;

    #[test]
    fn a_date_is_read_only_where_its_order_is_known() {
        for (text, order, expected) in [
            ("17/10/2024 16:19:04.075 (GMT+2)", DayFirst, Some("2024-10-17T14:19:04.075Z")),
            ("2012/11/09 23:00:00 (GMT-05:30)", DayFirst, Some("2012-11-10T04:30:00Z")),
            ("81/ 1/ 3 10:40:41", YearFirst, Some("1981-01-03T10:40:41")),
            ("Thu Mar 09 09:19:21 2006", Unknown, Some("2006-03-09T09:19:21")),
            ("Mon Jan 05 10:00:00 GMT 2026", Unknown, Some("2026-01-05T10:00:00Z")),
            ("2026-01-05 1:15:07 PM", Unknown, Some("2026-01-05T13:15:07")),
            ("2026-01-05T10:15:07", Unknown, Some("2026-01-05T10:15:07")),
            ("03/30/90 10:47:11", YearFirst, None),
            ("1/5/2026 10:00:00", Unknown, None),
            ("1964", YearFirst, None),
        ] {
            assert_eq!(timestamp(text, order).map(|time| time.to_string()).as_deref(), expected, "{text}");
        }
    }
}
