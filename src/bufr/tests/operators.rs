//! Replication and table C's operators. A place comes last, so that any slip moves it.

use super::draft::Draft;
use super::*;
use crate::bufr::ErrorKind;

/// Decodes a fixture's plain message, after checking its place and that of its compressed twin.
fn check(name: &str, least_latitude: &str) -> Contents {
    let messages = fixture(name);
    let [plain, compressed] = [0, 1].map(|index| decode(&messages[index]).unwrap());
    assert_eq!(bounds(&plain), format!("{least_latitude} 44.5 11.25 11.25"), "{name}");
    assert_eq!(bounds(&compressed), format!("{least_latitude} 45.5 11.25 11.25"), "{name}");
    let doubled: Vec<_> = plain.levels.iter().map(|&(level, count)| (level, count * 2)).collect();
    assert_eq!(compressed.levels, doubled, "{name}");
    plain
}

fn check_draft(draft: Draft) -> Contents {
    let contents = decode(&draft.latitude().build()).unwrap();
    assert_eq!(bounds(&contents), "44.5 44.5 - -");
    contents
}

#[test]
fn width_and_scale_change_for_numbers_but_not_codes() {
    check("operator-201-202", "-0.1234567");
    check("operator-207", "-89.1234567");
}

#[test]
fn new_reference_values_hold_until_cancelled() {
    assert_eq!(levels(&check("operator-203", "44.5")), "102=-430.5:1 102=12:1");
}

#[test]
fn associated_fields_and_unknown_data_are_passed_over() {
    assert_eq!(levels(&check("operator-204", "44.5")), "1:1 103=2:1");
    check("operator-205", "44.5");
    check("operator-206", "44.5");
}

#[test]
fn text_changes_width() {
    assert_eq!(stations(&check("operator-208", "44.5")), ["TWELVE CHARS"]);
}

#[test]
fn values_under_a_bitmap_take_their_elements_widths_and_count_as_none() {
    for operator in ["222", "223", "224", "225", "232", "235", "236-237"] {
        assert_eq!(levels(&check(&format!("operator-{operator}"), "44.5")), "1:1 103=2:1");
    }
}

#[test]
fn replications_nest() {
    assert_eq!(levels(&check("nested-replication", "44.5")), "106=0.1:2 106=0.5:4");
}

// ecCodes encodes none of the following as the regulations have it, so their bits are built here.

#[test]
fn data_not_present_spares_coordinates() {
    let draft = Draft::new(&[221_003, 12_101, 7032, 13_003, 12_101, 5002]);
    assert_eq!(levels(&check_draft(draft.bits(&[(150, 16), (28_000, 16)]))), "103=1.5:1");
}

#[test]
fn repetition_stores_its_data_once() {
    let draft = Draft::new(&[101_000, 31_011, 12_101, 101_000, 31_012, 33_007, 5002]);
    let contents = check_draft(draft.bits(&[(200, 8), (28_000, 16), (3000, 16), (70, 7)]));
    assert_eq!(levels(&contents), "103=2:200");
}

#[test]
fn nested_associated_fields_add_up() {
    let draft =
        Draft::new(&[204_002, 31_021, 204_003, 31_021, 13_003, 204_000, 13_003, 204_000, 5002]);
    check_draft(draft.bits(&[(1, 6), (1, 6), (0, 5), (50, 7), (0, 2), (50, 7)]));
}

#[test]
fn operators_spare_replication_factors_and_end_with_their_subset() {
    let draft = Draft::new(&[5002, 201_130, 101_000, 31_001, 13_003]).with(|it| it.subsets = 2);
    let subset = |draft: Draft| draft.latitude().bits(&[(1, 8), (50, 9)]);
    let contents = decode(&subset(subset(draft)).build()).unwrap();
    assert_eq!((&*bounds(&contents), &*levels(&contents)), ("44.5 44.5 - -", "103=2:2"));
}

#[test]
fn cancelling_backward_references_points_the_next_bitmap_at_newer_elements() {
    let statistic = [224_000, 101_001, 31_031, 224_255];
    let list = |cancel: &[u32]| {
        [&[12_101][..], &statistic, cancel, &[13_003], &statistic, &[5002]].concat()
    };
    let start = [(28_000, 16), (0, 1), (1, 16), (50, 7), (0, 1)];
    check_draft(Draft::new(&list(&[])).bits(&start).bits(&[(1, 16)]));
    check_draft(Draft::new(&list(&[235_000])).bits(&start).bits(&[(1, 7)]));
}

#[test]
fn a_defined_bitmap_outlives_one_that_is_used_once() {
    let (defined, once) = ([222_000, 236_000, 31_031, 31_031], [223_000, 31_031, 31_031, 223_255]);
    let list =
        [&[12_101, 13_003][..], &defined, &once, &[224_000, 237_000, 224_255, 5002]].concat();
    check_draft(Draft::new(&list).bits(&[(1, 16), (1, 7), (0b01, 2), (0b10, 2), (1, 7), (1, 16)]));
}

#[test]
fn compressed_reference_values_may_have_an_increment_width() {
    let draft = Draft::new(&[203_012, 5002, 203_255, 5002]).compressed(2);
    let draft = draft.bits(&[(2048 + 1000, 12), (0, 6), (5450, 15), (8, 6), (0, 8), (100, 8)]);
    assert_eq!(bounds(&decode(&draft.build()).unwrap()), "44.5 45.5 - -");
}

#[test]
fn lists_that_break_the_rules_are_invalid() {
    let lists: [&[u32]; 5] =
        [&[102_002, 12_101], &[101_000, 12_101], &[206_008], &[201_001, 12_101], &[223_255]];
    for list in lists {
        let error = decode(&Draft::new(list).bits(&[(0, 64)]).build()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid, "{list:?}: {error}");
    }
    let uneven = Draft::new(&[101_000, 31_001, 12_101]).compressed(2);
    let error = decode(&uneven.bits(&[(1, 8), (2, 6), (0, 2), (1, 2)]).build()).unwrap_err();
    assert!(error.to_string().contains("differs between compressed subsets"), "{error}");
}
