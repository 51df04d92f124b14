//! Tables fit the screen, and break no word or number.

use std::collections::BTreeSet;

use super::*;

fn words(text: &str) -> BTreeSet<&str> {
    text.split_whitespace().map(|word| word.trim_end_matches(['…', ',', ':'])).collect()
}

#[test]
fn lines_fit_and_hold_only_whole_words() {
    let folder = Folder::new();
    for command in [
        "scan testdata",
        "scan testdata --values",
        "scan testdata --bufr levels",
        "summary testdata",
        "summary testdata --values --by centre_name,level",
        "diff testdata/era5.grib testdata/gfs.t06z.f006.grib2",
        "columns",
        "check --list-rules",
    ] {
        let at = |width| folder.run_shell(&format!("COLUMNS={width} gribnote {command}"), b"").out;
        let wide = at(1000);
        for width in [50, 80, 120] {
            let narrow = at(width);
            let too_long = narrow.lines().find(|line| line.chars().count() > width);
            assert_eq!(too_long, None, "{command} at {width}");
            // A path may be broken after a slash.
            let is_whole = |word: &&str| {
                wide.contains(&format!("/{word}"))
                    || word.ends_with('/')
                    || words(&wide).contains(word)
            };
            let broken: Vec<_> =
                words(&narrow).into_iter().filter(|word| !is_whole(word)).collect();
            assert!(
                broken.is_empty() && narrow.lines().count() > 10,
                "{command} at {width}: {broken:?}"
            );
        }
    }
}

#[test]
fn a_script_gets_one_line_a_record() {
    let line = "COLUMNS=30 gribnote scan testdata/era5.grib -c path,name,level,valid_time";
    assert_eq!(Folder::new().run_shell(line, b"").out.lines().count(), 6);
}
