//! Feeds of BUFR reports.

use super::drill::*;
use crate::support::*;

/// A message of edition 4 from this time, with a subset for each of these values of its elements.
fn message(time: i64, category: u8, elements: &[(u16, usize)], subsets: &[Vec<u64>]) -> Vec<u8> {
    use chrono::{Datelike, Timelike};
    let date = chrono::DateTime::from_timestamp(time, 0).unwrap();
    let section = |body: &[u8]| [&(body.len() as u32 + 3).to_be_bytes()[1..], body].concat();
    let year = (date.year() as u16).to_be_bytes();
    let rest = [date.month(), date.day(), date.hour(), date.minute(), 0].map(|part| part as u8);
    let origin = [&[0, 0, 98, 0, 0, 0, 0, category, 255, 0, 30, 0][..], &year, &rest].concat();
    let mut layout = vec![0, 0, subsets.len() as u8, 128];
    layout.extend(elements.iter().flat_map(|(descriptor, _)| descriptor.to_be_bytes()));
    let values = subsets.iter().flat_map(|subset| subset.iter().zip(elements));
    let bits: Vec<_> = values
        .flat_map(|(value, &(_, width))| (0..width).rev().map(move |at| (value >> at & 1) as u8))
        .collect();
    let data = bits.chunks(8).map(|bits| (0..bits.len()).map(|at| bits[at] << (7 - at)).sum());
    let body = [
        section(&origin),
        section(&layout),
        section(&[0].into_iter().chain(data).collect::<Vec<_>>()),
    ]
    .concat();
    [&b"BUFR"[..], &(body.len() as u32 + 12).to_be_bytes()[1..], &[4], &body, b"7777"].concat()
}

/// Stations of block 3, with a place and a time.
fn synop(time: i64, category: u8, stations: impl Iterator<Item = u64>) -> Vec<u8> {
    use chrono::{Datelike, Timelike};
    let date = chrono::DateTime::from_timestamp(time, 0).unwrap();
    let elements = [
        (0x101, 7),
        (0x102, 10),
        (0x401, 12),
        (0x402, 4),
        (0x403, 6),
        (0x404, 5),
        (0x502, 15),
        (0x602, 16),
    ];
    let [year, month, day, hour] =
        [date.year() as u32, date.month(), date.day(), date.hour()].map(u64::from);
    let subsets: Vec<_> =
        stations.map(|it| vec![3, it, year, month, day, hour, 14_000 + it, 18_500]).collect();
    message(time, category, &elements, &subsets)
}

fn sounder(time: i64, satellites: [u64; 2]) -> Vec<u8> {
    let subsets: Vec<_> =
        satellites.iter().flat_map(|&satellite| vec![vec![satellite]; 20]).collect();
    message(time, 3, &[(0x107, 10)], &subsets)
}

/// Four days, six hours apart, of which the first three are learnt.
fn drill(file: impl Fn(usize, i64) -> Vec<u8>) -> (Drill, Vec<i64>) {
    let (mut drill, times) = (Drill::empty(), Model::usual().cycles);
    for (index, &time) in times.iter().enumerate() {
        if index == 12 {
            drill.learn();
        }
        drill.put(&format!("feed/{time}.bufr"), file(index, time), time + 2 * HOUR);
    }
    drill.passes();
    (drill, times)
}

#[test]
fn a_satellite_vanishes_while_the_count_holds() {
    let (drill, times) = drill(|_, time| sounder(time, [3, 4]));
    drill.put(&format!("feed/{}.bufr", times[14]), sounder(times[14], [3, 3]), now() - HOUR);
    drill.reports(&["satellite 4", "of BUFR category 3 is missing"]);
    drill.remove_cycle(times[15]);
    drill.reports(&["late", &words(times[15])]);
}

#[test]
fn stations_may_skip_a_cycle_as_they_did_before_but_not_in_droves() {
    let (drill, times) =
        drill(|index, time| synop(time, 0, (1..=60).filter(|it| *it != index as u64 + 1)));
    drill.put(
        &format!("feed/{}.bufr", times[14]),
        synop(times[14], 0, (1..40).chain(101..121)),
        now() - HOUR,
    );
    drill.reports(&["stations 03040, 03041", "are missing"]);
}

#[test]
fn soundings_are_due_only_at_their_hours_and_stragglers_make_no_cycle() {
    let soundings = |index, time| if index % 2 == 0 { synop(time, 2, 1..4) } else { Vec::new() };
    let (drill, times) = drill(|index, time| {
        [synop(time, 0, 1..40), synop(time - 6 * HOUR, 0, 50..51), soundings(index, time)].concat()
    });
    drill.put(&format!("feed/{}.bufr", times[14]), synop(times[14], 0, 1..40), now() - HOUR);
    drill.reports(&["BUFR category 2 is missing"]);
}

#[test]
fn a_message_or_a_file_that_is_there_twice() {
    let folder = Folder::with("in/a.bufr", sample("temp.bufr").repeat(3));
    assert_eq!(folder.run("check in -f jsonl").column("rule"), ["duplicate-message"]);
    ["in/a.bufr", "in/b.bufr"].iter().for_each(|name| folder.write(name, sample("temp.bufr")));
    assert!(
        folder
            .run("check in")
            .out
            .contains("b.bufr: byte 0: duplicate-message: all its messages are also in in/a.bufr")
    );
}
