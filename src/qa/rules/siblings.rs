//! Without an expectation file, holds each file against those whose paths differ only in digits.

use rustc_hash::FxHashMap;

use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};
use crate::qa::state::archive::{Archive, File};

/// Fewer like-named files than this say nothing about what is usual.
const LEAST_SIBLINGS: usize = 3;

fn family(file: &File) -> String {
    let words = file.name.split(|character: char| character.is_ascii_digit());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("#")
}

/// The files that have under half the fields of their siblings.
pub fn thin_files(archive: &Archive) -> Vec<Finding> {
    let gribs = || archive.files.iter().filter(|file| file.field_count > 0);
    let mut families: FxHashMap<String, Vec<u64>> = FxHashMap::default();
    gribs().for_each(|file| families.entry(family(file)).or_default().push(file.field_count));
    families.values_mut().for_each(|counts| counts.sort_unstable());
    let judge = |file: &File| {
        let counts = &families[&family(file)];
        let usual = counts[counts.len() / 2];
        (counts.len() >= LEAST_SIBLINGS && file.field_count * 2 < usual).then(|| {
            let (has, usual) = (text::count(file.field_count, "field"), text::thousands(usual));
            let detail = format!("it has {has}, where like-named files have {usual}");
            Fault::new(0, Rule::FewFields, detail).within(&file.name, None)
        })
    };
    gribs().filter_map(judge).collect()
}
