//! A NumPy array of scans, which is read a row at a time and so may be larger than memory.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::layout::{Layout, SIGNATURE};
use crate::formats::bytes::Bytes;
use crate::formats::trace::is_monotonic;
use crate::model::{Error, MIN_SCAN_POINTS, Result, Scan};

/// Enough for the header, and for as much of the first row as shows whether that is an axis.
const PREVIEW_BYTES: u64 = 1 << 14;

#[derive(Debug, Clone)]
pub struct ScanRows {
    path: PathBuf,
    layout: Layout,
}

impl ScanRows {
    /// `None` unless the file is a NumPy array of several scans, stored row after row and without an x axis.
    pub fn open(path: &Path) -> Option<Self> {
        // What is read from a pipe here could not be read again.
        let metadata = std::fs::metadata(path).ok().filter(|metadata| metadata.is_file())?;
        let mut preview = Vec::new();
        File::open(path).ok()?.take(PREVIEW_BYTES).read_to_end(&mut preview).ok()?;
        if !preview.starts_with(SIGNATURE) {
            return None;
        }
        let preview = Bytes::new(&preview);
        let layout = Layout::parse(preview, metadata.len()).ok()?;
        let first_row = preview.after(layout.header_len).at_most(layout.bytes_per_row());
        let has_axis = is_monotonic(&layout.decode(first_row.as_slice()));
        let has_scans_as_rows = !layout.is_by_column && layout.row_count > 1 && layout.row_len >= MIN_SCAN_POINTS;
        (has_scans_as_rows && !has_axis).then(|| Self { path: path.into(), layout })
    }

    pub fn count(&self) -> usize {
        self.layout.row_count
    }

    /// Gives `receive` each row as a scan, numbered from 1.
    pub fn for_each_scan(&self, mut receive: impl FnMut(Scan) -> Result<()>) -> Result<()> {
        let cannot_read = |cause| Error::io("read", &self.path, &cause);
        let mut file = File::open(&self.path).map_err(cannot_read)?;
        file.seek(SeekFrom::Start(self.layout.header_len as u64)).map_err(cannot_read)?;
        let mut row = vec![0; self.layout.bytes_per_row()];
        for number in 1..=self.count() as u64 {
            file.read_exact(&mut row).map_err(cannot_read)?;
            receive(Scan { number, ..Scan::new(self.layout.decode(&row)) })?;
        }
        Ok(())
    }
}
