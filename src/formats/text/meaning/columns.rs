//! The columns that the user names.

use crate::formats::labels;
use crate::formats::text::table::{Column, Table};
use crate::model::text::quoted;
use crate::model::{Error, Note, NoteKind, Result};
use crate::settings::Settings;

/// The most columns that a message lists.
const MAX_LISTED_COLUMNS: usize = 20;

/// The indices of the columns that settings name.
#[derive(Debug, Clone, Copy, Default)]
pub struct ChosenColumns {
    pub x: Option<usize>,
    pub signal: Option<usize>,
    pub reference: Option<usize>,
    pub position: Option<usize>,
}

impl ChosenColumns {
    /// A number is a column's place. But where the channels after x are headed 1, 2 …, as some oscilloscopes have them,
    /// and one is asked for that would be x by its place, all numbers are headings. A doubt is added to `notes`.
    pub fn of(table: &Table, settings: &Settings, notes: &mut Vec<Note>) -> Result<Self> {
        let channels = [&settings.signal, &settings.reference, &settings.position];
        let wanted: Vec<&str> = channels.into_iter().flatten().map(|wanted| wanted.trim()).collect();
        let numbers: Vec<&str> = wanted.into_iter().filter(|wanted| wanted.parse::<usize>().is_ok()).collect();
        let are_all_headings = !numbers.is_empty() && numbers.iter().all(|number| by_name(table, number).is_some());
        let would_miss = |number: &&str| by_number(table, number).is_none_or(|index| index == 0);
        let prefers_headings = are_all_headings && numbers.iter().any(would_miss);
        if are_all_headings && !prefers_headings {
            notes.extend(numbers.iter().find_map(|number| doubt_of_number(table, number)));
        }

        let find = |wanted: &Option<String>, prefers_headings: bool| {
            let found = wanted.as_deref().map(|wanted| find_column(table, wanted.trim(), prefers_headings));
            found.transpose()
        };
        Ok(Self {
            x: find(&settings.x_column, false)?,
            signal: find(&settings.signal, prefers_headings)?
                .map(|found| y_under_name(table, found, settings.signal.as_deref())),
            reference: find(&settings.reference, prefers_headings)?,
            position: find(&settings.position, prefers_headings)?,
        })
    }

    /// Whether the column is named as anything but x.
    pub fn has_channel(&self, column: usize) -> bool {
        [self.signal, self.reference, self.position].contains(&Some(column))
    }
}

/// Some programs write a sample's name above its x, and not above its y. If that is `wanted`, the y is meant.
fn y_under_name(table: &Table, found: usize, wanted: Option<&str>) -> usize {
    let heading = &table.columns[found].heading;
    let is_by_top_line = heading.len() > 1 && wanted.is_some_and(|wanted| wanted.eq_ignore_ascii_case(&heading[0]));
    let next_lacks_it = table.columns.get(found + 1).is_some_and(|next| next.heading.len() < heading.len());
    let is_x = heading.last().is_some_and(|line| labels::axis_kind(line).is_some());
    if is_by_top_line && next_lacks_it && is_x { found + 1 } else { found }
}

fn doubt_of_number(table: &Table, number: &str) -> Option<Note> {
    let (by_place, by_heading) = (by_number(table, number)?, by_name(table, number)?);
    (by_place != by_heading).then(|| {
        let text = format!(
            "{number} is taken as the place of a column, which is {}; the one headed {number} is column {}",
            quoted(&table.columns[by_place].name()),
            table.columns[by_heading].number
        );
        Note::warning(NoteKind::ReadingDoubted, text)
    })
}

fn find_column(table: &Table, wanted: &str, prefers_headings: bool) -> Result<usize> {
    let by_place = by_number(table, wanted).filter(|_| !prefers_headings);
    by_place.or_else(|| by_name(table, wanted)).ok_or_else(|| {
        Error::Setting(format!("there is no column or file {}; {}", quoted(wanted), list_columns(table)))
    })
}

fn by_number(table: &Table, wanted: &str) -> Option<usize> {
    let number: usize = wanted.parse().ok()?;
    table.columns.iter().position(|column| column.number == number)
}

/// The closest match counts: the whole heading, as a message lists it, then one of its lines, then its first word.
fn by_name(table: &Table, wanted: &str) -> Option<usize> {
    let is_wanted = |name: &str| name.trim().to_lowercase() == wanted.to_lowercase();
    let any_line = |column: &Column, test: &dyn Fn(&str) -> bool| column.heading.iter().any(|line| test(line));
    let tests: [&dyn Fn(&Column) -> bool; 5] = [
        &|column| column.name() == wanted,
        &|column| is_wanted(&column.name()) || quoted(&column.name()).trim_matches('"') == wanted,
        &|column| any_line(column, &is_wanted),
        &|column| any_line(column, &|line| line.split(['(', '[', '/']).next().is_some_and(is_wanted)),
        &|column| any_line(column, &|line| line.split(' ').next().is_some_and(is_wanted)),
    ];
    tests.iter().find_map(|test| table.columns.iter().position(test))
}

/// `column 2`, or its heading if it has one.
pub fn describe(column: &Column) -> String {
    if column.heading.is_empty() { format!("column {}", column.number) } else { quoted(&column.name()) }
}

/// The end of a message that asks the user to choose a column.
pub fn list_columns(table: &Table) -> String {
    let columns = &table.columns;
    let (first, last) = (columns[0].number, columns[columns.len() - 1].number);
    if columns.iter().all(|column| column.heading.is_empty()) && last - first + 1 == columns.len() {
        return format!("the columns are numbered {first} to {last}");
    }
    let listed = &columns[..columns.len().min(MAX_LISTED_COLUMNS)];
    // A heading that an earlier column has too would choose that one.
    let name_of = |(index, column): (usize, &Column)| match by_name(table, &column.name()) {
        Some(found) if found == index => quoted(&column.name()),
        _ => column.number.to_string(),
    };
    let names: Vec<String> = listed.iter().enumerate().map(name_of).collect();
    let more = if listed.len() < columns.len() { format!(", and so on to {last}") } else { String::new() };
    format!("the columns are {}{more}", names.join(", "))
}
