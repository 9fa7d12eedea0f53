//! What the y of a spectrum is.

use super::records::{Records, Topic};
use crate::formats::labels::{self, NamedQuantity, Strength};
use crate::formats::reading::{Evidence, QUANTITY_FLAG, Reading};
use crate::formats::shape::Levels;
use crate::formats::text::table::{Column, Table};
use crate::formats::trace::MAX_ABSORBANCE;
use crate::formats::unlabelled::guess_unlabelled;
use crate::model::{Quantity, Scale, StoredQuantity};
use crate::settings::Settings;

/// Most points of a ratio lie below this, even in percent.
const MAX_MEDIAN_OF_RATIO: f64 = 200.0;

/// What is said of y anywhere in a file. It is worked out once for all columns.
pub struct YLabels {
    of_records: Option<(StoredQuantity, Evidence)>,
    /// Whether the headings name several quantities, so that no record can hold for all.
    do_headings_differ: bool,
    /// Whether some column is headed with capitals that name no quantity, so that `A` or `ABS` is a sample too.
    has_initials: bool,
    /// The ratio that the titles mention, if they mention only one.
    of_titles: Option<(NamedQuantity, String)>,
}

/// The strongest naming in the heading of `column`. The lowest line counts most, and a unit below it may give the scale.
fn in_heading(column: &Column) -> Option<NamedQuantity> {
    let of_lines = column.heading.iter().filter_map(|line| labels::quantity(line));
    let mut named = of_lines.clone().max_by_key(|named| named.strength)?;
    for line in of_lines {
        named.stored = named.stored.or_scale_of(line.stored);
    }
    Some(named)
}

fn firmly_in_heading(column: &Column) -> Option<StoredQuantity> {
    in_heading(column).filter(|named| named.strength == Strength::Firm).map(|named| named.stored)
}

fn is_initials(column: &Column) -> bool {
    let name = column.name();
    let is_a_letter = name.len() == 1 && name.starts_with(char::is_alphabetic);
    is_a_letter || (2..=4).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_uppercase())
}

impl YLabels {
    /// `y_columns` are the indices of those that are no axis.
    pub fn of(table: &Table, records: &Records, y_columns: &[usize]) -> Self {
        let columns = || y_columns.iter().map(|index| &table.columns[*index]);
        let mut quantities = columns().filter_map(firmly_in_heading).map(|stored| stored.quantity);
        let first_quantity = quantities.next();
        let of_records = records.about(Topic::YAxis).filter_map(|record| {
            let named = labels::quantity(record.value).filter(|named| named.strength > Strength::Doubtful)?;
            Some((named.stored, Evidence::Record(record.line.into())))
        });
        let mut of_records: Vec<_> = of_records.collect();
        // One record may say `TRANSMITTANCE`, and a later one `%T`.
        let first_of_records = of_records.first().map(|(stored, _)| stored.quantity);
        of_records.retain(|(stored, _)| Some(stored.quantity) == first_of_records);

        // A title that white space has parted into as many words as there are columns has become their headings.
        let above_x = table.columns[0].heading.iter().map(String::as_str).filter(|_| !y_columns.contains(&0));
        let mentions =
            records.titles.iter().copied().chain(above_x).filter_map(|title| Some((labels::quantity(title)?, title)));
        let is_of_sample = |quantity: Quantity| quantity.is_ratio() || quantity == Quantity::KubelkaMunk;
        let ratios: Vec<_> = mentions.filter(|(named, _)| is_of_sample(named.stored.quantity)).collect();
        let strongest = ratios.iter().rev().max_by_key(|(named, _)| (named.strength, named.stored.scale.is_some()));
        let is_unopposed = |(best, _): &&(NamedQuantity, &str)| {
            ratios
                .iter()
                .all(|(named, _)| named.stored.quantity == best.stored.quantity || named.strength < best.strength)
        };
        Self {
            of_records: of_records.into_iter().min_by_key(|(stored, _)| stored.scale.is_none()),
            do_headings_differ: quantities.any(|quantity| Some(quantity) != first_quantity),
            has_initials: columns().any(|column| is_initials(column) && in_heading(column).is_none()),
            of_titles: strongest.filter(is_unopposed).map(|(named, title)| (*named, title.to_string())),
        }
    }

    /// Whether the heading of `column` is a sample's name, even if it is spelt as a quantity's symbol is.
    pub fn is_headed_with_name(&self, column: &Column) -> bool {
        self.has_initials && is_initials(column)
    }

    /// What a record or the heading says of `column` beyond doubt.
    pub fn stated(&self, column: &Column) -> Option<(StoredQuantity, Evidence)> {
        let of_heading = firmly_in_heading(column)
            .filter(|_| !self.is_headed_with_name(column))
            .map(|stored| (stored, Evidence::Heading(column.name())));
        match (self.of_records.clone(), of_heading) {
            (Some((record, _)), Some(heading)) if self.do_headings_differ || record == heading.0.quantity.into() => {
                Some(heading)
            }
            (of_records, of_heading) => of_records.or(of_heading),
        }
    }

    /// What `column` is, whose values are `y`. Where nothing says, it is intensity, unless it looks like %T.
    pub fn decide(&self, column: &Column, y: &[f64], settings: &Settings, reading: &mut Reading) -> StoredQuantity {
        let stated = self.stated(column);
        if let Some(typed) = settings.input_quantity {
            reading.add_quantity(typed, Evidence::Setting(QUANTITY_FLAG));
            // The flag overrules this later, and keeps its scale if that suits.
            return stated.map_or(Quantity::SingleBeam.into(), |(stored, _)| stored);
        }
        let of_name =
            in_heading(column).filter(|_| !self.is_headed_with_name(column)).map(|named| (named, column.name()));
        let mut names = of_name.into_iter().chain(self.of_titles.clone());
        let (stored, evidence) = stated
            .or_else(|| {
                names
                    .find(|(named, _)| is_borne_out(*named, y))
                    .map(|(named, name)| (named.stored, Evidence::Name(name)))
            })
            .unwrap_or_else(|| guess_unlabelled(y, settings));
        reading.add_quantity(stored, evidence)
    }
}

/// Whether the values `y` allow what a name suggests. A doubtful name needs bands that point its way, too.
fn is_borne_out(named: NamedQuantity, y: &[f64]) -> bool {
    let Some(levels) = Levels::of(y) else { return false };
    let StoredQuantity { quantity, scale } = named.stored;
    let is_possible = match quantity {
        Quantity::Absorbance => scale == Some(Scale::Milli) || levels.median < MAX_ABSORBANCE,
        _ if quantity.has_dips() => levels.median < MAX_MEDIAN_OF_RATIO,
        _ => true,
    };
    is_possible && (named.strength > Strength::Doubtful || levels.has_dips() == quantity.has_dips())
}
