//! The lines around a table that give a value to a known key, such as `YUNITS=%T` or `Horizontal Units,s`.

use crate::formats::dates::{DateOrder, timestamp};
use crate::formats::text::table::Table;
use crate::model::Caption;
use crate::settings::Kind;

/// What a record is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    XAxis,
    YAxis,
    DataType,
    PointCount,
    SampleName,
    Date,
    TimeOfDay,
}

/// In lower case, and without anything but letters and digits. Of two that fit a line, the longer is taken.
const KEYS: [(Topic, &[&str]); 7] = [
    (
        Topic::XAxis,
        &[
            "xunit",
            "xunits",
            "xunitlabel",
            "xaxisunit",
            "xaxisunits",
            "xlabel",
            "xmode",
            "xaxismode",
            "xdimension",
            "horizontalaxis",
            "horizontalunit",
            "horizontalunits",
            "abscissa",
            "axisunit1",
            "xaxis",
            "x",
        ],
    ),
    (
        Topic::YAxis,
        &[
            "yunit",
            "yunits",
            "yunitlabel",
            "yaxisunit",
            "yaxisunits",
            "ylabel",
            "ymode",
            "yaxismode",
            "verticalaxis",
            "verticalunit",
            "verticalunits",
            "ordinate",
            "ordinatemode",
            "photometricmode",
            "measuringmode",
            "yaxis",
            "y",
        ],
    ),
    (Topic::DataType, &["datatype"]),
    (
        Topic::PointCount,
        &[
            "npoints",
            "datapoints",
            "numberofpoints",
            "numberofdatapoints",
            "numberofxvalues",
            "recordlength",
            "numberofpixelsinspectrum",
            "numberofpixelsinprocessedspectrum",
            "points",
            "samples",
        ],
    ),
    (Topic::SampleName, &["title", "samplename", "sampleid", "sample", "name", "names"]),
    (Topic::Date, &["date"]),
    (Topic::TimeOfDay, &["time"]),
];
/// These also head columns and begin titles. They are keys only outside the headings, and before a mark such as `=`.
const COMMON_WORDS: [&str; 9] = ["x", "y", "xaxis", "yaxis", "points", "samples", "sample", "name", "time"];
const MARKS: [char; 5] = ['=', ':', '\t', ',', ';'];
/// No key is longer.
const MAX_KEY_LEN: usize = 40;

#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    topic: Topic,
    key: &'static str,
    pub value: &'a str,
    /// The whole of it.
    pub line: &'a str,
}

impl<'a> Record<'a> {
    /// The record with the longest key that `line` begins with.
    fn of(line: &'a str, is_heading: bool) -> Option<Self> {
        let mut record = None;
        let mut begun = String::new();
        for (index, character) in
            line.char_indices().filter(|(_, character)| character.is_alphanumeric()).take(MAX_KEY_LEN)
        {
            begun.extend(character.to_lowercase());
            let rest = &line[index + character.len_utf8()..];
            let known = KEYS.iter().find_map(|(topic, keys)| Some((*topic, *keys.iter().find(|key| **key == begun)?)));
            let Some((topic, key)) = known.filter(|_| !rest.starts_with(char::is_alphanumeric)) else { continue };
            let rest = rest.trim_start_matches([' ', '"', ']']);
            let has_mark = rest.starts_with(MARKS);
            if !COMMON_WORDS.contains(&key) || has_mark && !is_heading {
                let value = rest.trim_matches(|character| MARKS.contains(&character) || matches!(character, ' ' | '"'));
                record = Some(Self { topic, key, value, line });
            }
        }
        record
    }
}

pub struct Records<'a> {
    records: Vec<Record<'a>>,
    /// The other lines around the table, but for its headings.
    pub titles: Vec<&'a str>,
}

impl<'a> Records<'a> {
    pub fn of(table: &'a Table) -> Self {
        let mut records = Vec::new();
        let mut titles = Vec::new();
        for remark in table.titles() {
            let is_heading = (table.first_line..=table.last_line).contains(&remark.line) && !remark.is_beside_row;
            let record = Record::of(&remark.text, is_heading);
            records.extend(record);
            if !is_heading && record.is_none_or(|record| !matches!(record.topic, Topic::XAxis | Topic::YAxis)) {
                titles.push(remark.text.as_str());
            }
        }
        Self { records, titles }
    }

    pub fn about(&self, topic: Topic) -> impl Iterator<Item = Record<'a>> {
        self.records.iter().copied().filter(move |record| record.topic == topic)
    }

    /// How many points the file announces for its data of that `kind`, and the line that does. Above a spectrum, a count
    /// of samples, or a bare power of two of points, is more likely that of its interferogram.
    pub fn point_counts(&self, kind: Kind) -> impl Iterator<Item = (usize, &'a str)> {
        self.about(Topic::PointCount).filter_map(move |record| {
            // Siglent writes `Analog:1400`, and LabVIEW a count for each channel.
            let first_cell = record.value.split(['\t', ',', ';', ' ']).next()?;
            let count: f64 = first_cell.rsplit(':').next()?.parse().ok()?;
            let is_of_a_scan = record.key == "samples" || record.key == "points" && (count as usize).is_power_of_two();
            (count.fract() == 0.0 && (kind == Kind::Interferogram || !is_of_a_scan))
                .then_some((count as usize, record.line))
        })
    }

    pub fn caption(&self) -> Caption {
        let first = |topic| self.about(topic).next().map_or("", |record| record.value);
        // Exports that borrow JCAMP-DX's keys write its dates too.
        let is_like_jcamp = self.about(Topic::XAxis).any(|record| record.key == "xunits");
        let order = if is_like_jcamp { DateOrder::YearFirst } else { DateOrder::Unknown };
        let time = timestamp(&format!("{} {}", first(Topic::Date), first(Topic::TimeOfDay)), order);
        Caption { name: first(Topic::SampleName).into(), time }
    }
}
