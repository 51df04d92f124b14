//! Seeded property tests: what a notation writes, it reads back.

use std::fmt::Write;

use fastrand::Rng;
use gribnote::{Level, LevelFilter, Notation};

const CENTRES: [u16; 5] = [7, 98, 78, 34, 54];

fn fixed_surface(random: &mut Rng, code: u8) -> [u8; 6] {
    let (factor, scaled) = match random.u8(..8) {
        0 => (u8::MAX, u32::MAX),
        1 => (random.u8(..), random.u32(..)),
        _ => (random.choice([0, 0, 1, 2, 4, 9, 0x82, 0x83]).unwrap(), random.u32(..300)),
    };
    let [a, b, c, d] = scaled.to_be_bytes();
    [code, factor, a, b, c, d]
}

/// Levels of every code in both editions, each with its centre.
fn sample() -> impl Iterator<Item = (Level, u16)> {
    let mut random = Rng::with_seed(3);
    let common = (0..12).flat_map(|_| 100..=121);
    (0..=255).chain(192..=255).chain(common).flat_map(move |code| {
        let centre = random.choice(CENTRES).unwrap();
        let grib1 = Level::from_grib1([code, random.u8(..), random.u8(..)], centre);
        let [single, layer, mixed] = [255, code, random.u8(..)].map(|second| {
            let octets = [code, second].map(|code| fixed_surface(&mut random, code)).concat();
            Level::from_grib2(octets.try_into().unwrap(), centre)
        });
        [grib1, single, layer, mixed].map(|level| (level, centre))
    })
}

#[test]
fn the_level_column_reads_back_without_a_centre() {
    let typed = ["dballe:256,-,263,2", "dballe:8,14", "dballe:265", "wxp:snd", "wxp:210-50mb"];
    for level in sample().map(|(level, _)| level).chain(typed.map(crate::level)) {
        assert_eq!(level.to_string().parse(), Ok(level), "{level}");
    }
}

#[test]
fn each_notation_reads_back_what_it_writes() {
    for &notation in Notation::ALL {
        let mut count = 0;
        for (level, centre) in sample().step_by(3) {
            let Ok(text) = level.write(notation) else { continue };
            // A code of NCEP's can be one that the sender's own table takes for something else.
            let mut readings = [None, Some(centre), Some(7)]
                .into_iter()
                .filter_map(|centre| Level::parse(&format!("{notation}:{text}"), centre).ok());
            let rounds = matches!(notation, Notation::Dballe | Notation::Dballe719);
            let is_same = |read: Level| match rounds {
                true => read.write(notation).as_ref() == Ok(&text),
                false => read.canonical() == level.canonical(),
            };
            assert!(readings.any(is_same), "{level} as {notation}:{text}");
            count += 1;
        }
        assert!(count > 60, "{notation} wrote only {count} levels");
    }
}

#[test]
fn damaged_text_is_refused_or_read_as_a_level_that_prints() {
    let mut random = Rng::with_seed(4);
    let pieces = ["-", ",", "..", ":", "to", "e99", "9223372036854775807", "?", "é", "[", "0"];
    for (level, _) in sample().step_by(8) {
        let notation = *random.choice(Notation::ALL).unwrap();
        let written = level.write(notation).map(|text| format!("{notation}:{text}"));
        let mut text = written.unwrap_or_else(|_| level.to_string());
        text.insert_str(random.usize(..=text.len()), random.choice(pieces).unwrap());
        match text.parse::<Level>() {
            Ok(read) => {
                assert!(!read.to_string().is_empty());
                Notation::ALL.iter().for_each(|&notation| _ = read.write(notation));
            }
            Err(error) => assert!(!error.reason().is_empty()),
        }
        _ = text.parse::<LevelFilter>();
    }
}

/// Octets decode and print, and the octets that are written for them mean the same.
fn check_grib1(numbers: impl Iterator<Item = u32>) {
    let mut text = String::new();
    for number in numbers {
        let [_, octets @ ..] = number.to_be_bytes();
        let centre = CENTRES[number as usize % CENTRES.len()];
        let level = Level::from_grib1(octets, centre);
        text.clear();
        write!(text, "{level}").unwrap();
        assert!(!text.is_empty());
        if let Ok(written) = level.write(Notation::Grib1) {
            let mut items = written.split(',').map(|item| item.parse().unwrap());
            let again = std::array::from_fn(|_| items.next().unwrap());
            let is_same =
                |centre| Level::from_grib1(again, centre).canonical() == level.canonical();
            assert!(is_same(centre) || is_same(7), "{octets:?} from {centre}");
        }
    }
}

#[test]
fn a_sample_of_grib1_octets_decodes() {
    let mut random = Rng::with_seed(5);
    check_grib1((0..50_000).map(|_| random.u32(..1 << 24)));
}

#[test]
#[ignore = "takes minutes in a debug build"]
fn all_grib1_octets_decode() {
    check_grib1(0..1 << 24);
}
