//! A message told report by report, and cut into its reports.

use super::draft::Draft;
use super::*;
use crate::bufr::Decoded;

fn with_decoded<T>(message: &[u8], ask: impl FnOnce(&Decoded<'_>) -> T) -> T {
    let (header, mut decoder) = (parse(message).unwrap(), Decoder::default());
    ask(&decoder.decode(&header, message, &Tables::default(), Detail::Reports).unwrap())
}

fn reports(message: &[u8]) -> Vec<Contents> {
    with_decoded(message, |decoded| {
        let narrowed = |report| {
            let mut one = Contents::default();
            decoded.narrow(report, &mut one);
            one
        };
        (0..parse(message).unwrap().subsets.into()).map(narrowed).collect()
    })
}

fn elements(contents: &Contents) -> Vec<u32> {
    contents.elements.iter().map(|descriptor| descriptor.number()).collect()
}

#[test]
fn each_report_holds_what_it_would_hold_alone() {
    let mut random = fastrand::Rng::with_seed(3);
    for message in every_message() {
        let all = reports(&message);
        assert_eq!(with_decoded(&message, |it| it.contents().clone()), decode(&message).unwrap());
        for (at, own) in (0..).zip(&all) {
            let alone = with_decoded(&message, |decoded| decoded.cut(&[at])).unwrap();
            assert_eq!(&decode(&alone).unwrap(), own);
        }
        let kept: Vec<_> = (0..all.len() as u16).filter(|&at| at == 0 || random.bool()).collect();
        let some = with_decoded(&message, |decoded| decoded.cut(&kept)).unwrap();
        assert!(reports(&some).iter().eq(kept.iter().map(|&at| &all[usize::from(at)])));
        assert_eq!(with_decoded(&some, |decoded| decoded.unread_bits()), None);
    }
}

#[test]
fn compressed_reports_have_their_own_elements_and_levels() {
    let draft = Draft::new(&[7032, 12_101, 13_003]).compressed(3);
    let heights = [(150, 16), (6, 6), (0, 6), (50, 6), (50, 6)];
    let temperatures = [(28_000, 16), (2, 6), (0, 2), (1, 2), (3, 2)];
    let all = reports(&draft.bits(&heights).bits(&temperatures).bits(&[(127, 7), (0, 6)]).build());
    assert_eq!(all.iter().map(levels).collect::<Vec<_>>(), ["103=1.5:1", "103=2:1", ""]);
    assert_eq!([elements(&all[1]), elements(&all[2])], [vec![7032, 12_101], vec![7032]]);
}

#[test]
fn an_element_counts_if_any_turn_of_its_group_holds_a_value() {
    let draft = Draft::new(&[102_000, 31_001, 33_007, 33_002, 1015]);
    let turns = [(3, 8), (127, 7), (3, 2), (127, 7), (3, 2), (70, 7), (3, 2)];
    assert_eq!(elements(&decode(&draft.bits(&turns).text("", 20).build()).unwrap()), [33_007]);
}

#[test]
fn a_report_without_a_number_keeps_its_name_beside_those_with_one() {
    let draft = Draft::new(&[1018, 301_001]).with(|it| it.subsets = 2);
    let draft = draft.text("Col", 5).bits(&[(6, 7), (10, 10)]);
    let message = draft.text("Pass", 5).bits(&[(6, 7), (1023, 10)]).build();
    assert_eq!(stations(&decode(&message).unwrap()), ["06010", "Pass"]);
}

#[test]
fn a_buoy_is_dated_by_its_observation_and_not_by_its_last_fix() {
    let draft = Draft::new(&[8021, 301_011, 8021, 301_011]);
    let day = |significance, day| [(significance, 5), (2026, 12), (1, 4), (day, 6)];
    let message = draft.bits(&day(26, 2)).bits(&day(31, 15)).build();
    let time = with_decoded(&message, |decoded| decoded.subset(0).time);
    assert_eq!(time.unwrap().to_string(), "2026-01-15T00:00:00Z");
}

#[test]
fn reports_whose_bitmaps_differ_are_not_cut() {
    let draft = Draft::new(&[12_101, 13_003, 223_000, 31_031, 31_031, 223_255]).compressed(2);
    let draft = draft.bits(&[(28_000, 16), (0, 6), (50, 7), (0, 6)]);
    let bitmap = [(0, 1), (2, 6), (0, 2), (1, 2), (0, 1), (2, 6), (1, 2), (0, 2)];
    let message = draft.bits(&bitmap).bits(&[(28_100, 16), (0, 6)]).build();
    let refusal = with_decoded(&message, |decoded| decoded.cut(&[1])).unwrap_err();
    assert!(refusal.to_string().contains("bitmaps differ"), "{refusal}");
}

#[test]
fn padding_is_not_unread_data() {
    let unread = |tail: &[(u64, u32)]| {
        let message = Draft::new(&[13_003]).bits(&[(50, 7)]).bits(tail).build();
        with_decoded(&message, |decoded| decoded.unread_bits())
    };
    assert_eq!([unread(&[(1, 1)]), unread(&[(0, 57)]), unread(&[(0x55, 9)])], [None; 3]);
    assert_eq!([unread(&[(0x155, 9)]), unread(&[(1, 17)])], [Some(9), Some(17)]);
}
