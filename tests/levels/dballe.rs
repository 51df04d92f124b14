//! DB-All.e's current table, and that of version 7.19.

use gribnote::Notation::{Dballe, Dballe719};

use crate::{check_refused, check_row, level};

const WITHOUT_VALUE: [u16; 44] = [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 101, 200, 201, 204, 206, 207, 209, 210, 211, 212, 213, 214, 215,
    220, 222, 223, 224, 232, 233, 234, 240, 242, 243, 244, 245, 246, 247, 248, 249, 251, 252, 253,
    254, 256, 257,
];

const IN_BOTH_TABLES: [(&str, &str); 25] = [
    ("8,14,-,-", "8=14"),
    ("20,2631,-,-", "20=263.1"),
    ("100,50000,-,-", "100=50000"),
    ("102,-1600,-,-", "102=-1.6"),
    ("103,2000,-,-", "103=2"),
    ("103,-,-,-", "103"),
    ("104,9950,-,-", "104=0.995"),
    ("105,137,-,-", "105=137"),
    ("106,0,106,100", "106=0 106=0.1"),
    ("107,3200,-,-", "107=320"),
    ("108,3000,1,-", "108=3000 1"),
    ("109,-2000,-,-", "109=-0.000002"),
    ("111,4000,-,-", "111=0.4"),
    ("117,30000,-,-", "117=30"),
    ("160,500,-,-", "160=0.5"),
    ("235,2992,-,-", "235=299.2"),
    ("241,3,-,-", "241=3"),
    ("256,-,258,2", "256 258=2"),
    ("256,-,259,5", "256 259=5"),
    ("256,-,260,1", "256 260=1"),
    ("256,-,261,1", "256 261=1"),
    ("256,-,262,-", "256 262"),
    ("256,-,263,2", "256 263=2"),
    ("264,-,-,-", "264"),
    ("264,-,261,2", "264 261=2"),
];

#[test]
fn both_tables_read_and_write_their_common_rows() {
    for notation in [Dballe, Dballe719] {
        for code in WITHOUT_VALUE {
            check_row(notation, &format!("{code},-,-,-"), &code.to_string());
        }
        for (text, expected) in IN_BOTH_TABLES {
            check_row(notation, text, expected);
        }
    }
}

#[test]
fn only_the_current_table_has_161_and_265() {
    for (text, expected) in [("161,3000,-,-", "161=3"), ("265,3,-,-", "265=3")] {
        assert!(check_row(Dballe, text, expected).write(Dballe719).is_err());
        check_refused(&format!("dballe-7.19:{text}"));
    }
}

#[test]
fn refuses_reserved_types_and_misplaced_groups() {
    let texts = ["0", "10", "99", "110", "112", "190", "266", "258,1", "1,-,259,1", "264,-,258,1"];
    for text in texts.into_iter().chain(["", "103,1.5", "1,-,-,-,-", "-,5"]) {
        check_refused(&format!("dballe:{text}"));
    }
}

#[test]
fn writes_what_the_table_does_not_list() {
    let written = |text| level(text).write(Dballe).ok();
    assert_eq!(written("grib2:10").as_deref(), Some("200,-,-,-"));
    assert_eq!(written("grib2:151,0,151,1").as_deref(), Some("151,0,151,1"));
    assert_eq!(written("grib2:20,263.15").as_deref(), Some("20,2632,-,-"));
    for text in ["grib2:237", "grib2:110", "horizontal plane", "3000 km above ground"] {
        assert_eq!(written(text), None, "{text}");
    }
}
