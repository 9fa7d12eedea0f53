//! The formats that are known and not read, each with how to get a file that is.

use std::path::Path;

use memchr::memmem;

use super::encoding::decode;
use crate::model::Error;

pub const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
pub const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

#[derive(Clone, Copy)]
struct Unread {
    /// Words that can follow "this is".
    name: &'static str,
    advice: &'static str,
}

const fn unread(name: &'static str, advice: &'static str) -> Unread {
    Unread { name, advice }
}

impl Unread {
    fn refusal(self, verb: &str) -> Error {
        Error::File(format!("this {verb} {}, which is not read; {}", self.name, self.advice))
    }
}

const AS_CSV: &str = "save it as CSV or .xlsx";
const UNPACK: &str = "unpack it first";
const FROM_SCOPE: &str = "have the oscilloscope save the trace as CSV";
const FROM_ARRAYS: &str = "save its arrays as CSV or .npy";
const SHIMADZU: Unread = unread("a Shimadzu file", "export it from LabSolutions or IRsolution as text or JCAMP-DX");
const RESOLUTIONS: Unread = unread("an Agilent or Varian Resolutions Pro file", "export it as CSV or SPC");
const LABSPEC: Unread = unread("a Horiba LabSpec file", "save it as text or SPC");
const PICTURE: Unread = unread("a picture", "export the numbers from the program that drew it");

/// Each format with the offset and the bytes that show it.
const SIGNATURES: &[(usize, &[u8], Unread)] = &[
    (0, b"\x1f\x8b", unread("a gzip archive", "unpack it, as with `zcat FILE | centerburst process -`")),
    (0, b"BZh", unread("a bzip2 archive", UNPACK)),
    (0, b"\xfd7zXZ", unread("an xz archive", UNPACK)),
    (0, b"7z\xbc\xaf", unread("a 7-Zip archive", UNPACK)),
    (0, b"\x28\xb5\x2f\xfd", unread("a Zstandard archive", UNPACK)),
    (0, b"\x89HDF", unread("an HDF5 file", FROM_ARRAYS)),
    (0, b"MATLAB ", unread("a MATLAB file", "save its arrays as CSV, with writematrix")),
    (0, b"PAR1", unread("a Parquet file", AS_CSV)),
    (0, b"SIMPLE  =", unread("a FITS file", FROM_ARRAYS)),
    (0, b"CPYA", unread("an Origin project", "export the worksheet as CSV")),
    (0, b"CPYUA", unread("an Origin project", "export the worksheet as CSV")),
    (0, b"TDSm", unread("a LabVIEW TDMS file", "export it as text (.lvm) or CSV")),
    (0, b"WDF1", unread("a Renishaw WiRE file", "save it as text or SPC")),
    (0, b"WIT_PR", unread("a WITec project", "export the spectrum as text or SPC")),
    (0, b"LabSpec", LABSPEC),
    (1, b"Varian UV-VIS", unread("an Agilent Cary file", "save it from WinUV as CSV")),
    (0, b"AG10", unread("a Keysight waveform", FROM_SCOPE)),
    (2, b":WFM#", unread("a Tektronix waveform", FROM_SCOPE)),
    (0, b":WFMP", unread("a Tektronix waveform", FROM_SCOPE)),
    (0, b"WAVEDESC", unread("a LeCroy waveform", FROM_SCOPE)),
    (11, b"WAVEDESC", unread("a LeCroy waveform", FROM_SCOPE)),
    (8, b"WAVEfmt", unread("a WAV file", "export its samples as text or .npy")),
    (0, b"\x89PNG", PICTURE),
    (0, b"\xff\xd8\xff", PICTURE),
    (0, b"\x89MCAP", unread("a recording in a pipe", "a recording must be a file, so name the file itself")),
];
/// The same for formats that are text, or begin as text.
const TEXT_SIGNATURES: [(&[u8], Unread); 3] = [
    (b"%PDF", unread("a PDF document", "export the numbers from the program that made it")),
    (b"<?xml", unread("an XML file", "export the spectrum as CSV or JCAMP-DX")),
    (b"ENVI\n", unread("the header of an ENVI image", "export the spectra as text")),
];
/// For formats whose content is not known, the extension in lower case is the only sign.
const EXTENSIONS: [(&[&str], Unread); 7] = [
    (&["ispd", "irs", "smf"], SHIMADZU),
    (&["a2r"], unread("an Agilent MicroLab result", "export it from MicroLab as .asp, SPC or CSV")),
    (&["bsp", "dmt", "dmd", "seq"], RESOLUTIONS),
    (&["l6s", "l6m", "ngs"], LABSPEC),
    (&["asd"], unread("an ASD FieldSpec file", "export it from ViewSpec as text")),
    (&["spf2"], unread("a Thorlabs OSA file", "export it as CSV")),
    (&["spc"], unread("an SPC file of another maker or byte order than Galactic's", "export it as text or JCAMP-DX")),
];

/// The refusal of a file that begins with `start`, if that shows a format that is not read. A title may begin with the
/// same letters as a binary file does.
pub fn by_signature(start: &[u8]) -> Option<Error> {
    let of_text = TEXT_SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|(_, format)| format);
    let has = |offset: usize, signature: &[u8]| start.get(offset..).is_some_and(|rest| rest.starts_with(signature));
    let of_binary =
        SIGNATURES.iter().find(|(offset, signature, _)| has(*offset, signature)).map(|(_, _, format)| format);
    let is_text = || !start.contains(&0) && decode(start).is_some();
    of_text.or(of_binary.filter(|_| !is_text())).map(|format| format.refusal("is"))
}

/// The same by its name, for a file that nothing else has recognised.
pub fn by_extension(path: &Path) -> Option<Error> {
    let extension = path.extension()?.to_string_lossy().to_lowercase();
    let (_, format) = EXTENSIONS.iter().find(|(extensions, _)| extensions.contains(&extension.as_str()))?;
    Some(format.refusal("seems to be"))
}

/// The refusal of a compound file that is not JASCO's. `has_part` tells whether it has a stream or folder of a name.
pub fn other_compound_file(has_part: impl Fn(&str) -> bool) -> Error {
    let format = if has_part("Workbook") || has_part("Book") {
        unread("an Excel workbook of the old kind (.xls)", AS_CSV)
    } else if has_part("EncryptedPackage") {
        unread("an Excel workbook with a password", "save it without one")
    } else {
        let name = "a compound file other than JASCO's .jws, such as Shimadzu's .spc or Agilent's .bsp";
        unread(name, "export it from its own program as text, CSV or JCAMP-DX")
    };
    format.refusal("is")
}

/// The refusal of a ZIP archive, unless the names of its members show an `.xlsx` workbook.
pub fn other_archive(file: &[u8]) -> Option<Error> {
    let has = |name: &str| memmem::find(file, name.as_bytes()).is_some();
    let format = if has("xl/workbook.bin") {
        unread("a binary Excel workbook (.xlsb)", AS_CSV)
    } else if has("xl/work") {
        return None;
    } else if has("opendocument.spreadsheet") {
        unread("an OpenDocument spreadsheet (.ods)", AS_CSV)
    } else if has(".npy") {
        unread("a NumPy archive (.npz)", "save one array with numpy.save")
    } else {
        unread("a ZIP archive", UNPACK)
    };
    Some(format.refusal("is"))
}
