//! What the user should know of a result. A note stays a value until it is shown, so that code and
//! scripts test its level and kind, and never its words.

use std::fmt;

/// How much a [`Note`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// It says what was done or assumed.
    Note,
    /// The result may be wrong or incomplete.
    Warning,
}

impl Level {
    /// `note` or `warning`, as a report has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
        }
    }
}

macro_rules! note_kinds {
    ($(#[doc = $meaning:literal] $kind:ident = $name:literal,)+) => {
        /// What a [`Note`] is about. Later releases add kinds, and keep the names of these.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum NoteKind {
            $(#[doc = $meaning] $kind,)+
        }

        impl NoteKind {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$kind),+];

            /// The name that a report gives it, such as `scan-rejected`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)+
                }
            }
        }
    };
}

note_kinds! {
    /// The file ends before all that it announces.
    FileCutShort = "file-cut-short",
    /// A part of the file or recording is damaged, or fails its own check.
    FileDamaged = "file-damaged",
    /// A part of the file is of a kind that is not read.
    PartSkipped = "part-skipped",
    /// A setting that the file records cannot be followed.
    RecordedSettingUnused = "recorded-setting-unused",
    /// The instrument folded the band down, which is not undone.
    FoldedBand = "folded-band",
    /// The file does not give the path difference between its samples.
    StepUnknown = "step-unknown",
    /// What y is was guessed, and perhaps more of how the file is read.
    QuantityGuessed = "quantity-guessed",
    /// How the file is read was guessed, but not what y is.
    ReadingGuessed = "reading-guessed",
    /// The values speak against the way in which the file is read.
    ReadingDoubted = "reading-doubted",
    /// The x of an interferogram is not evenly spaced.
    UnevenSamples = "uneven-samples",
    /// The file stores a result that was compensated or edited, and that differs from ours.
    StoredResultDiffers = "stored-result-differs",
    /// The output's format cannot hold the result as it is.
    OutputAdapted = "output-adapted",
    /// The window was found by comparing with the vendor's spectrum.
    WindowGuessed = "window-guessed",
    /// A ratio that is stored in percent is given as a fraction, or mAU as AU.
    Percent = "percent",
    /// Which of a file's blocks, traces or sweeps was used.
    PartChosen = "part-chosen",
    /// The recording was not closed, or is still being written.
    RecordingUnfinished = "recording-unfinished",
    /// The data come from the simulator.
    Simulated = "simulated",
    /// A spike was repaired.
    SpikeRepaired = "spike-repaired",
    /// The part of a scan without steady laser fringes was left off.
    FringesLeftOff = "fringes-left-off",
    /// A gap in the stage's positions was bridged.
    PositionGap = "position-gap",
    /// The source's brightness swings during a scan.
    BrightnessSwing = "brightness-swing",
    /// A scan was left out of the co-add.
    ScanRejected = "scan-rejected",
    /// How many scans were co-added, and how many rejected.
    ScansCoadded = "scans-coadded",
    /// After a far seek, the console co-adds only the later scans of a measurement.
    PartlyCoadded = "partly-coadded",
    /// The spectrum comes from scans with spikes that could not be repaired.
    Spikes = "spikes",
    /// The spectrum comes from clipped scans.
    Clipped = "clipped",
    /// The samples lie beyond the converter's range.
    BeyondRange = "beyond-range",
    /// The spectrum comes from scans whose signal stands still for a time.
    Frozen = "frozen",
    /// The interferogram has a knock, a discharge or a second burst.
    Disturbance = "disturbance",
    /// More than a quarter of the scans were rejected.
    ManyRejected = "many-rejected",
    /// The scans that were co-added differ by more than their noise.
    ScansDisagree = "scans-disagree",
    /// Most scans have hum.
    Hum = "hum",
    /// The sample or the source changed steadily while it was measured.
    SampleChanging = "sample-changing",
    /// The sample or the source changed at one moment, and stayed so.
    SampleChanged = "sample-changed",
    /// The instrument changed during the measurement, so earlier scans are left out.
    InstrumentChanged = "instrument-changed",
    /// Forward and backward sweeps were told apart by their look.
    SweepsParted = "sweeps-parted",
    /// The `scan-length` setting drops a part of every frame.
    FramesCut = "frames-cut",
    /// The detector's response is curved, and that is not undone.
    Nonlinear = "nonlinear",
    /// What `--nonlinearity auto` found, or what fits an OPUS file's own single channel.
    NonlinearityFound = "nonlinearity-found",
    /// The burst is too long for the phase correction.
    LongBurst = "long-burst",
    /// A flag has no effect on these data.
    FlagUnused = "flag-unused",
    /// The resolution of a spectrum from a file was lowered.
    ResolutionLowered = "resolution-lowered",
    /// A scan of a series gave no spectrum.
    NoSpectrum = "no-spectrum",
    /// There are more warnings than are listed.
    MoreWarnings = "more-warnings",
    /// The interferogram has no centre burst.
    NoBurst = "no-burst",
    /// The phase resolution is coarser than was asked for.
    PhaseResolution = "phase-resolution",
    /// What the phase method leaves uncorrected.
    PhaseResidual = "phase-residual",
    /// The Legendre window that meets the goal.
    WindowSolved = "window-solved",
    /// Some points have no light, and so no value.
    NoLight = "no-light",
    /// Zeros that pad a file's ends were taken as no data.
    Padding = "padding",
    /// A single beam is per another unit than that of its axis.
    Density = "density",
    /// The slit was removed.
    SlitRemoved = "slit-removed",
    /// Removing the slit takes the transmittance below zero.
    SlitOvershoot = "slit-overshoot",
    /// The lines were narrowed.
    SelfDeconvolved = "self-deconvolved",
    /// The lines could hardly be narrowed.
    NoNarrowing = "no-narrowing",
    /// A deconvolution has raised the noise so far that it may pass for lines.
    NoiseAmplified = "noise-amplified",
    /// No peak stands out from the noise.
    NoPeaks = "no-peaks",
    /// What was taken for noise is so large that it may be dense lines.
    NoiseOrLines = "noise-or-lines",
    /// The strongest bands point the other way than peaks do.
    BandsInverted = "bands-inverted",
    /// Some peaks may be the side lobes of a narrow line.
    SideLobes = "side-lobes",
    /// The heights are the depths of dips.
    DipDepth = "dip-depth",
    /// A line or a peak is left out of the fit.
    LineNotFitted = "line-not-fitted",
    /// Next to no light passes a band.
    Saturated = "saturated",
    /// The data end, or have a gap, within a band.
    BandCut = "band-cut",
    /// A maximum is not listed, since it has no area above the base that it shares with its neighbours.
    BandNotMeasured = "band-not-measured",
    /// No simple shape fits some bands, which were parted by straight lines.
    StraightBase = "straight-base",
    /// A very broad maximum was taken for a part of the baseline.
    BaselineHump = "baseline-hump",
    /// A fit has added a line that makes no maximum of its own.
    ShoulderAdded = "shoulder-added",
    /// A fitted line is too narrow for the resolution, or for what is known of it.
    Unresolved = "unresolved",
    /// A fit misses the data by more than their noise.
    PoorFit = "poor-fit",
    /// The width and form of a measured slit.
    SlitMeasured = "slit-measured",
}

/// The part of a measurement that a note is about.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Subject {
    Background,
    /// The scan of this number.
    Scan(u64),
    /// One of several files, by its path.
    File(String),
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Background => f.write_str("background"),
            Self::Scan(number) => write!(f, "scan {number}"),
            Self::File(path) => f.write_str(path),
        }
    }
}

/// Something that the user should know of a result.
///
/// It displays as the line that the program prints, which for a warning holds `warning:`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    level: Level,
    kind: NoteKind,
    /// What it is about, the widest first: the background, and then one of its scans.
    subjects: Vec<Subject>,
    sentence: String,
}

impl Note {
    pub(crate) fn new(kind: NoteKind, sentence: impl Into<String>) -> Self {
        Self { level: Level::Note, kind, subjects: Vec::new(), sentence: sentence.into() }
    }

    pub(crate) fn warning(kind: NoteKind, sentence: impl Into<String>) -> Self {
        Self { level: Level::Warning, ..Self::new(kind, sentence) }
    }

    /// Says which scan, file or background it is about.
    pub(crate) fn about(mut self, subject: Subject) -> Self {
        self.subjects.insert(0, subject);
        self
    }

    /// The widest thing that it is about, unless that is the result itself.
    pub(crate) fn subject(&self) -> Option<&Subject> {
        self.subjects.first()
    }

    /// Whether it is a note or a warning.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Whether the result may be wrong or incomplete.
    pub fn is_warning(&self) -> bool {
        self.level == Level::Warning
    }

    /// Whether it tells what was guessed of a file.
    pub(crate) fn is_guess_at_reading(&self) -> bool {
        matches!(self.kind, NoteKind::QuantityGuessed | NoteKind::ReadingGuessed)
    }

    /// What it is about, for code to test.
    pub fn kind(&self) -> NoteKind {
        self.kind
    }

    /// Its words, without its level. They are for people, and may change from release to release.
    pub fn text(&self) -> String {
        format!("{}{}", self.heading(), self.sentence)
    }

    /// Such as `background: scan 3: `.
    fn heading(&self) -> String {
        self.subjects.iter().map(|subject| format!("{subject}: ")).collect()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_warning() { "warning: " } else { "" };
        write!(f, "{}{level}{}", self.heading(), self.sentence)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warning_shows_its_level_after_what_it_is_about() {
        let note = Note::warning(NoteKind::PositionGap, "a gap").about(Subject::Scan(3)).about(Subject::Background);
        assert_eq!(note.to_string(), "background: scan 3: warning: a gap");
        assert_eq!(note.text(), "background: scan 3: a gap");
    }

    #[test]
    fn the_manual_lists_every_kind() {
        let manual = include_str!("../../docs/scripts.md");
        for kind in NoteKind::ALL {
            assert!(manual.contains(&format!("`{}`", kind.name())), "docs/scripts.md lacks {}", kind.name());
        }
    }
}
