//! Damaged and hostile messages.

use super::draft::Draft;
use super::*;
use crate::bufr::ErrorKind;

#[test]
fn short_data_says_where_it_ends() {
    let message = Draft::new(&[5002, 12_101]).latitude().build();
    let error = decode(&message).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::EndsEarly, Some(message.len() - 5)));
}

#[test]
fn loops_that_read_nothing_run_out_of_steps() {
    let error = decode(&Draft::new(&[104_255, 103_255, 102_255, 101_255, 201_000]).build());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn nesting_and_expansion_are_limited() {
    let nested: Vec<u32> = (1..=40).rev().map(|covered| 100_001 + covered * 1000).collect();
    for list in [[&nested[..], &[12_101]].concat(), vec![307_080; 500]] {
        assert_eq!(decode(&Draft::new(&list).build()).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn many_subsets_cost_nothing_while_they_agree_and_are_charged_once_they_differ() {
    let temperatures = [(28_000, 16), (0, 6)].repeat(255);
    let draft = Draft::new(&[7032, 101_255, 12_101]).compressed(u16::MAX).bits(&[(200, 16)]);
    let agreeing = draft.clone().bits(&[(0, 6)]).bits(&temperatures);
    assert_eq!(levels(&decode(&agreeing.build()).unwrap()), format!("103=2:{}", 255 * 65_535));
    let differing = draft.bits(&[(1, 6)]).bits(&[(0, 1)].repeat(65_535)).bits(&temperatures);
    assert_eq!(decode(&differing.build()).unwrap_err().kind(), ErrorKind::Limit);
}

/// Decodes and absorbs, and says whether the message decoded.
fn survives(decoder: &mut Decoder, message: &[u8]) -> bool {
    let Some(header) = parse(message) else { return false };
    let tables = Tables::default().absorb(&header, message).unwrap_or_default();
    match decoder.decode(&header, message, &tables, Detail::Reports) {
        Ok(decoded) => {
            let (contents, mut one) = (decoded.contents(), Contents::default());
            for report in 0..header.subsets.min(5).into() {
                decoded.narrow(report, &mut one);
                assert!(one.elements.iter().all(|it| contents.elements.contains(it)));
                if let Ok(cut) = decoded.cut(&[report as u16]) {
                    assert_eq!(
                        decode_with(&cut, &tables).map(|it| it.levels),
                        Ok(one.levels.clone())
                    );
                }
                let station = decoded.subset(report).station;
                assert!(station.is_none_or(|it| one.stations().any(|other| other == it)));
            }
            assert!(contents.lat_min <= contents.lat_max && contents.time_min <= contents.time_max);
            assert!(contents.levels.is_sorted_by(|a, b| a.0 < b.0));
            true
        }
        Err(error) => {
            assert!(error.offset().is_some_and(|offset| offset <= message.len()), "{error}");
            false
        }
    }
}

#[test]
fn mutated_messages_decode_or_fail_cleanly() {
    let mut originals = every_message();
    originals.push(super::tables::ncep_tables(14));
    let (mut random, mut decoder, mut decoded) =
        (fastrand::Rng::with_seed(1), Decoder::default(), 0);
    for original in originals.iter().cycle().take(10_000) {
        let mut message = original.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(8..message.len());
            message[at] =
                [0, 255, random.u8(..), message[at] ^ 1 << random.u8(..8)][random.usize(..4)];
        }
        decoded += usize::from(survives(&mut decoder, &message));
    }
    assert!((1000..9000).contains(&decoded), "{decoded}");
}

#[test]
fn random_operators_decode_or_fail_cleanly() {
    let elements = [1002, 1128, 4001, 4006, 5001, 7003, 7004, 7032, 8002, 10_003, 12_101, 31_031];
    let others = [101_000, 102_003, 31_001, 31_011, 222_000, 223_255, 225_255, 236_000, 237_000];
    let (mut random, mut decoder, mut decoded) =
        (fastrand::Rng::with_seed(2), Decoder::default(), 0);
    for _ in 0..10_000 {
        let length = random.usize(1..10);
        let mut descriptor = || match random.u8(..8) {
            0 | 1 => 200_000 + random.u32(1..9) * 1000 + random.u32(..256),
            2 => others[random.usize(..others.len())],
            _ => elements[random.usize(..elements.len())],
        };
        let mut draft = Draft::new(&(0..length).map(|_| descriptor()).collect::<Vec<_>>());
        (draft.category, draft.subsets, draft.compressed) =
            (random.u8(..5), random.u16(..4), random.bool());
        let data: Vec<_> = (0..20).map(|_| (random.u64(..) & random.u64(..), 64)).collect();
        decoded += usize::from(survives(&mut decoder, &draft.bits(&data).build()));
    }
    assert!((1000..9000).contains(&decoded), "{decoded}");
}
