//! Finds fields and BUFR files that are there twice, in different files.

use std::collections::{BTreeMap, HashMap};
use std::fs;

use rustc_hash::FxHashMap;

use super::noted::Noted;
use super::wording::slot_words;
use crate::base::text::{self, put};
use crate::base::unix;
use crate::finding::Fault;
use crate::finding::rule::Rule;
use crate::qa::delivery::{Cycle, Delivery};
use crate::qa::state::archive::Archive;
use crate::qa::state::scope::Scope;

/// For each part that repeats fields of an earlier one: that one, how many, and the first of them.
pub type Overlaps = BTreeMap<usize, (usize, u64, (u32, u32))>;

pub fn overlaps(archive: &Archive, cycle: &Cycle) -> Overlaps {
    let (mut holders, mut overlaps) = (FxHashMap::default(), Overlaps::new());
    for &number in cycle.parts.iter().filter(|_| cycle.parts.len() > 1) {
        let part = &archive.parts[number];
        for &field in &archive.layouts[part.layout] {
            let first = *holders.entry((part.source, field)).or_insert(number);
            if first != number {
                overlaps.entry(number).or_insert((first, 0, field)).1 += 1;
            }
        }
    }
    overlaps
}

/// Whether two names lead to one file, as a link called `latest` does.
fn is_alias(archive: &Archive, files: [usize; 2]) -> bool {
    let identity = |file: usize| fs::metadata(&archive.files[file].name).ok();
    let [one, other] = files.map(|file| identity(file).as_ref().map(unix::file_identity));
    files[0] != files[1] && one.is_some() && one == other
}

/// One finding for each cycle that has copies.
pub fn judge_fields(archive: &Archive, delivery: &Delivery<'_>) -> Vec<Noted> {
    let has_overlaps = delivery.feed.is_some_and(|feed| feed.has_overlaps);
    // Whether each shape has anything to report.
    let mut shapes: HashMap<u64, bool> = HashMap::new();
    let judge = |(&time, cycle): (&i64, &Cycle)| {
        if shapes.get(&cycle.shape) == Some(&false) {
            return None;
        }
        let (parts, mut copies) = (&archive.parts, overlaps(archive, cycle));
        copies.retain(|&copy, (first, ..)| {
            !has_overlaps || parts[copy].layout == parts[*first].layout
        });
        shapes.insert(cycle.shape, !copies.is_empty());
        copies.retain(|&copy, &mut (first, ..)| {
            let [copy, first] = [&parts[copy], &parts[first]];
            copy.extras == first.extras && !is_alias(archive, [copy.file, first.file])
        });
        let (&copy, &(first, count, (description, slot))) = copies.first_key_value()?;
        let kind = archive.descriptions[description as usize].kind.words();
        let mut detail = format!("{kind}{},", slot_words(archive.slots[slot as usize]));
        match count - 1 {
            0 => detail += " is",
            more => put!(&mut detail, " and {} are", text::count(more, "more field")),
        }
        put!(&mut detail, " also in {}", archive.name_of(&parts[first]));
        if let more @ 1.. = copies.len() as u64 - 1 {
            put!(&mut detail, "; likewise {}", text::count(more, "more file"));
        }
        let (rule, names) =
            (Rule::DuplicateField, copies.keys().map(|&it| archive.name_of(&parts[it])));
        let axes = [Scope::axis(names), Vec::new(), Vec::new()];
        Some(Noted {
            finding: archive.finding(&parts[copy], Fault::new(parts[copy].offset, rule, detail)),
            scope: Scope { axes, ..Scope::of_cycles(rule.name(), delivery.name(), time, time) },
            cause: Some(delivery.name().into()),
        })
    };
    delivery.cycles.iter().filter_map(judge).collect()
}

/// Bulletins are often sent on twice, so between files only a whole copy counts.
pub fn judge_reports(archive: &Archive) -> Vec<Noted> {
    let mut firsts: HashMap<u64, usize> = HashMap::new();
    let files = archive.reports.chunk_by(|a, b| a.file == b.file).map(|reports| reports[0].file);
    let judge = |file: usize| {
        let own = &archive.files[file];
        let first = *firsts.entry(own.digest.filter(|_| own.field_count == 0)?).or_insert(file);
        (first != file && !is_alias(archive, [first, file])).then(|| {
            let detail = format!("all its messages are also in {}", archive.files[first].name);
            Fault::new(0, Rule::DuplicateMessage, detail).within(&own.name, None).into()
        })
    };
    files.filter_map(judge).collect()
}
