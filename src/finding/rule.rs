//! The rules that a finding can name. Names are a contract: scripts match on them.

use std::fmt;

use crate::base::text;

/// How much a finding matters to `check`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Off,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

macro_rules! rules {
    ($($rule:ident, $name:literal, $severity:ident, $meaning:literal, $remedy:literal;)*) => {
        /// A kind of fault.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Rule { $($rule),* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$rule => $name),* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$rule => Severity::$severity),* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$rule => $meaning),* }
            }

            pub fn remedy(self) -> &'static str {
                match self { $(Self::$rule => $remedy),* }
            }
        }
    };
}

rules! {
    Truncated, "truncated", Error,
        "A message's stated length runs past the end of the input.",
        "Fetch the file again, or use --settle if it was still arriving.";
    BadEnd, "bad-end", Error,
        "There is no 7777 where a message's length says.",
        "Fetch the file again from its start; a resumed download often causes this.";
    BadSection, "bad-section", Error,
        "Sections do not add up, stand in a wrong order, or are too short for their template.",
        "Fetch the file again; if it stays the same, tell its producer.";
    StrayBytes, "stray-bytes", Error,
        "A gap between messages holds more than padding, bulletin headings or record marks.",
        "Fetch the file again, or copy its messages out with `gribnote extract`.";
    NoMessages, "no-messages", Error,
        "A file that was named, or whose name says GRIB or BUFR, holds no message.",
        "Look at its first bytes; a failed download leaves an empty file or an error page.";
    Unreadable, "unreadable", Error,
        "The system refused to read an input, or it shrank or changed while being read.",
        "Check its permissions and its disk, or run again when its writer has finished.";
    BadContainer, "bad-container", Error,
        "A compressed stream, tar or zip is damaged or cut short.",
        "Fetch the file again; the messages before the damage were read.";
    TooLarge, "too-large", Error,
        "An input passes a stated limit on size, nesting or work.",
        "Unpack the file and scan it in place; if it is a plain file, it is likely damaged.";
    ImpossibleDate, "impossible-date", Error,
        "A reference time, the end of an interval or a report's time is not in the calendar.",
        "Have the producer correct the date.";
    BackwardInterval, "backward-interval", Error,
        "An interval ends before it starts.",
        "Have the producer correct the forecast time and the length of the time range.";
    ReservedLevel, "reserved-level", Error,
        "A level type is one that the WMO reserves.",
        "Have the producer use an assigned or a local level type.";
    MissingLevelValue, "missing-level-value", Error,
        "A level type needs a value, and the message gives none.",
        "Have the producer set the level's value.";
    ImpossibleLevel, "impossible-level", Error,
        "A level cannot exist, such as a negative pressure or a sigma above 1.1.",
        "Have the producer check the level's sign and scale factor.";
    PointCount, "point-count", Error,
        "The grid, the bitmap and the data disagree on the number of points.",
        "Have the producer encode the field again; decoders will fail on it.";
    ShortData, "short-data", Error,
        "A data section is too short for its packing.",
        "Have the producer encode the field again; some of its values are not there.";
    StaleIndex, "stale-index", Error,
        "An .idx, .inv or .index file disagrees with the file beside it.",
        "Write it again with `gribnote scan --sidecar`.";
    BufrEndsEarly, "bufr-ends-early", Error,
        "BUFR data ends before its descriptors do.",
        "Check that the message names the tables that encoded it.";
    BadBufr, "bad-bufr", Error,
        "BUFR descriptors or data break the format's regulations.",
        "Have the producer check the message's descriptors.";
    BadData, "bad-data", Error,
        "A field's data does not decode, or does not decode to what its headers state.",
        "Fetch the file again; if it stays the same, tell its producer.";
    ImpossiblePlace, "impossible-place", Error,
        "A report's latitude or longitude is not on the earth.",
        "Have the producer correct the station's position.";
    UnreadData, "unread-data", Error,
        "BUFR data goes on after its descriptors end.",
        "Check the message's table version and its count of subsets.";
    MissingField, "missing-field", Error,
        "A cycle lacks something that the expectation file lists.",
        "Fetch the cycle again, or edit the expectation file if the product changed.";
    MissingCycle, "missing-cycle", Error,
        "An expected reference time between the first and the last has no data.",
        "Fetch that cycle, or correct `cycles` in the expectation file.";
    Late, "late", Error,
        "A cycle or step is overdue, or the newest reference time is older than --max-age.",
        "Check the feed that delivers the files, or correct `due` in the expectation file.";
    WrongGrid, "wrong-grid", Error,
        "Fields are on another grid than the expectation file lists.",
        "Check the request or the regridding, or run `gribnote learn` again if the product changed.";
    OutOfRange, "out-of-range", Error,
        "A field's values leave the range in the expectation file.",
        "Check the field's units and its missing-value marker, or widen `range`.";
    MissingPoints, "missing-points", Error,
        "A field's share of missing points leaves the range in the expectation file.",
        "Check the step that wrote the field, or widen `missing`.";
    FlatField, "flat-field", Error,
        "A field has one value everywhere, and the expectation file says that it never has.",
        "Check the model run or the step that wrote the field, or correct `constant`.";
    ZeroBlock, "zero-block", Error,
        "The data of a smooth field holds a block of zeros.",
        "Fetch the file again; a download in parts has likely lost one.";
    ChangedStatic, "changed-static", Error,
        "A field that never changes, such as a land mask, has changed.",
        "Fetch the file again, or run `gribnote learn` again if the model changed.";
    RepeatedData, "repeated-data", Error,
        "A field has the very values of an earlier cycle, or of another step or member.",
        "Check whether old output was sent under a new label, or correct `changes`.";
    AlteredData, "altered-data", Error,
        "Read again, a file holds other data under the same size and time.",
        "Restore the file from a copy and check its disk, or `touch` it to accept the change.";
    UnexpectedField, "unexpected-field", Warning,
        "A cycle holds something that the expectation file does not list.",
        "Run `gribnote learn` again if the product changed.";
    DuplicateField, "duplicate-field", Warning,
        "Two fields have the same identity, in one file or in two.",
        "Check whether a transfer appended to a file, or left a second copy.";
    IntervalMismatch, "interval-mismatch", Warning,
        "An interval's end is not its start plus its length.",
        "Ask the producer which is right; tools differ in which they believe.";
    NoTimeRange, "no-time-range", Warning,
        "A statistic has no time ranges.",
        "Have the producer state the statistic and its length.";
    EmptyLayer, "empty-layer", Warning,
        "A layer's top and bottom are the same.",
        "Have the producer encode a single level, or correct one bound.";
    UnknownLocalCode, "unknown-local-code", Warning,
        "A local parameter, level type or template is in no known table.",
        "Give the centre's parameters with --grib-tables, or turn this rule off.";
    UnknownDescriptor, "unknown-descriptor", Warning,
        "A BUFR descriptor is in no known table, so the data was not decoded.",
        "Give the centre's tables with --bufr-tables.";
    UnknownPacking, "unknown-packing", Warning,
        "A field is packed in a way that gribnote cannot unpack, so its values were not read.",
        "Repack the field with its producer's tools, or turn this rule off.";
    IncompleteReport, "incomplete-report", Warning,
        "A station's report has no place or no time, or lies at latitude 0 and longitude 0.",
        "Have the producer fill in the station's position and the time of observation.";
    TimeMismatch, "time-mismatch", Warning,
        "A report's time lies far from the time in its message's header.",
        "Have the producer check the clock and the date that it encodes.";
    DuplicateMessage, "duplicate-message", Warning,
        "A BUFR message occurs twice.",
        "Check whether a transfer appended to the file instead of replacing it.";
    FutureTime, "future-time", Warning,
        "A reference time lies more than an hour in the future.",
        "Check the producer's clock and century, and this machine's clock.";
    FewFields, "few-fields", Warning,
        "A file has under half the fields of its like-named siblings.",
        "Fetch the file again; it may be cut exactly between two messages.";
    ConstantField, "constant-field", Warning,
        "A temperature, pressure or humidity has one value everywhere.",
        "Check the model run or the step that wrote the field.";
    AbsurdValue, "absurd-value", Warning,
        "A value of a temperature, pressure or humidity is not physical.",
        "Check the field's units and its missing-value marker.";
    Collision, "collision", Warning,
        "Two fields belong in one cell of a cube; the later one is in a variable of its own.",
        "Select one of them with --where, or remove the file that repeats the other.";
    NotServed, "not-served", Warning,
        "A field cannot be served in a cube, or by a reference.",
        "The finding says why; --codec gribnote serves most such fields.";
}

impl Rule {
    pub fn named(name: &str) -> Result<Self, String> {
        Self::ALL
            .iter()
            .copied()
            .find(|rule| rule.name().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| {
                let nearest = text::nearest(name, Self::ALL.iter().map(|rule| rule.name()));
                format!("there is no rule `{}`; did you mean `{nearest}`?", text::Printable(name))
            })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// Stored by name, so that the list may change its order.
impl serde::Serialize for Rule {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> serde::Deserialize<'de> for Rule {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::named(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
