//! The flags that choose records, and the remarks on what was typed.

use super::say;
use crate::base::text::Printable;
use crate::select::{self, Selection};

#[derive(clap::Args)]
#[group(id = "selection")]
pub struct Args {
    /// Keep records that meet conditions: shortName=u/v,level=500 or 'step<=24' or 'name~[Ww]ind'
    ///
    /// The operators are = != < <= > >= and, for a regular expression, ~ and !~. Commas join
    /// conditions, and so does repeating the flag. A value may be a list or a range: 0/6/12,
    /// 0/to/24/by/6, 1..50. `gribnote columns` lists the columns, and with --keys, ecCodes' and
    /// MARS' keys.
    #[arg(
        long = "where",
        short = 'w',
        value_name = "CONDITION",
        value_parser = |text: &str| Selection::parse([text], None, None).map(|_| text.to_owned()),
        help_heading = "Selection"
    )]
    conditions: Vec<String>,

    /// Keep records on a level, in any notation: 500hPa, 500,850hPa, 2m_ag, isobaric, 100..850hPa
    ///
    /// List several, or repeat the flag, to allow any of them.
    #[arg(
        long = "level",
        short = 'l',
        value_name = "LEVEL",
        value_parser = |text: &str| Selection::parse(None, [text], None).map(|_| text.to_owned()),
        allow_hyphen_values = true,
        help_heading = "Selection"
    )]
    levels: Vec<String>,

    /// Keep the grids that overlap an area, and the BUFR with a report in it: 60/-10/45/20
    ///
    /// The area runs east from W to E, so it may cross the date line. No field is cropped.
    #[arg(
        long,
        value_name = "N/W/S/E",
        value_parser = |text: &str| Selection::parse(None, None, Some(text)).map(|_| text.to_owned()),
        allow_hyphen_values = true,
        help_heading = "Selection"
    )]
    area: Option<String>,
}

impl Args {
    pub fn selection(&self) -> Selection {
        let [conditions, levels] =
            [&self.conditions, &self.levels].map(|texts| texts.iter().map(String::as_str));
        Selection::parse(conditions, levels, self.area.as_deref())
            .expect("each text was read alone, and none bears on another")
    }

    /// Differs whenever these flags would select other records. State files hold it.
    pub fn fingerprint(&self) -> String {
        let levels: Vec<_> =
            self.levels.iter().flat_map(|text| select::levels(text)).flatten().collect();
        let area = self.area.as_ref().map(|area| format!(" {area}")).unwrap_or_default();
        format!("{:?} {levels:?}{area}", self.conditions)
    }
}

/// Prints remarks, which change no exit status.
pub fn remark(remarks: impl IntoIterator<Item = String>) {
    remarks.into_iter().for_each(|remark| say(format_args!("gribnote: {}", Printable(&remark))));
}

/// The flags and commands of ecCodes' tools and of wgrib2, and what does their work here.
const HABITS: &[(&str, &str)] = &[
    ("-match -match_fs -if -egrep -fgrep", "select by columns: -w abbrev=TMP -l 500mb"),
    ("-not -not_fs -not_if", "select with != or !~: -w abbrev!=TMP"),
    ("-d -for -for_n", "select messages by number: -w message=3, or -w message=1..10"),
    ("-s", "wgrib2's lines are --format idx; no key can be set, and BUFR is unpacked as needed"),
    ("-m", "MARS' keys are --format index"),
    ("-j", "JSON is --format jsonl; -j sets the threads"),
    ("-P -n", "name the keys with -p; `gribnote columns --keys` lists them"),
    ("-B", "records keep their order; sort the output, or group it with `summary --by`"),
    (
        "-v -V -v2 -grid -nxny -vt -var -lev -ftime",
        "choose columns with -c; --format jsonl has all",
    ),
    ("-stats -min -max", "statistics are --values"),
    ("-grib -GRIB -grib_out copy", "messages are copied by `gribnote extract INPUT -o FILE`"),
    ("-small_grib -new_grid -lon", "--area selects whole fields; none is cropped or regridded"),
    (
        "-csv -netcdf -bin -text -ieee",
        "values are not written out, but the Python package reads them",
    ),
    ("ls get dump inventory", "`gribnote scan` lists records"),
    ("count", "`gribnote summary` counts records"),
    ("compare", "`gribnote diff A B` compares files"),
];

/// Ends the program over arguments that could not be read, or that asked for help.
pub fn refuse(error: &clap::Error) -> ! {
    use clap::error::{ContextKind, ErrorKind};
    let _ = error.print();
    let words: Vec<_> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let faulty = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let is_at_fault = |word: &&String| match error.kind() {
        ErrorKind::InvalidSubcommand => Some(*word) == words.first(),
        _ if *word == "-j" => faulty.contains("--threads"),
        _ => word.starts_with('-'),
    };
    let habit = words.iter().filter(is_at_fault).find_map(|word| {
        let row = HABITS.iter().find(|(habits, _)| habits.split(' ').any(|habit| habit == word));
        row.map(|(_, advice)| format!("instead of `{word}`: {advice}"))
    });
    let of_file = || {
        let file = words.first().filter(|word| std::path::Path::new(word).exists())?;
        (error.kind() == ErrorKind::InvalidSubcommand)
            .then(|| format!("a command comes first: gribnote scan {file}"))
    };
    if error.use_stderr() {
        remark(habit.or_else(of_file));
    }
    std::process::exit(error.exit_code())
}
