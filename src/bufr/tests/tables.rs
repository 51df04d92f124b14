//! Which tables serve a message: those compiled in, the user's, and the file's own.

use super::draft::Draft;
use super::*;
use crate::bufr::ErrorKind;

const ELEMENT_TABLE: &str = "#code|key|type|name|unit|scale|reference|width\n\
    012250|leafTemperature|double|LEAF TEMPERATURE|K|1|0|13\n";
const SEQUENCE_DEF: &str = "\"312250\" = [ 012250,\n  005002 ]\n";
const TABLE_B: &str = "FXY,ElementName_en,BUFR_Unit,BUFR_Scale,BUFR_ReferenceValue,\
    BUFR_DataWidth_Bits\n012250,\"Temperature, leaf\",K,1,0,13\n";
const TABLE_D: &str = "FXY1,Title_en,FXY2\n312250,Leaf,012250\n312250,Leaf,005002\n";

fn load(files: &[(&str, &[u8])]) -> Result<Tables, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    Tables::with_directories(&[folder.path().into()])
}

fn leaf_report(local_version: u8) -> Vec<u8> {
    let draft = Draft::new(&[312_250]).with(|it| it.local_version = local_version);
    draft.bits(&[(2800, 13)]).latitude().build()
}

fn latitude(message: &[u8], tables: &Tables) -> Option<String> {
    Some(decode_with(message, tables).ok()?.lat_min?.to_string())
}

#[test]
fn each_message_gets_the_versions_that_it_names() {
    for message in fixture("versions-13-14") {
        assert_eq!(bounds(&decode(&message).unwrap()), "44.5 44.5 - -");
    }
    assert_eq!(bounds(&decode(&fixture("ecmwf-local")[0]).unwrap()), "-33.5 -33.5 - -");
    let future = Draft::new(&[14_028, 5002]).with(|it| it.version = 200).bits(&[(1, 20)]);
    assert_eq!(bounds(&decode(&future.latitude().build()).unwrap()), "44.5 44.5 - -");
}

#[test]
fn a_later_versions_element_is_believed_only_if_the_data_fits() {
    let draft = Draft::new(&[1125, 5002]).with(|it| it.version = 13).bits(&[(0, 4)]).latitude();
    assert_eq!(bounds(&decode(&draft.build()).unwrap()), "44.5 44.5 - -");
    let error = decode(&draft.bits(&[(0, 64)]).build()).unwrap_err().to_string();
    assert!(error.contains("001125 is not in table B version 13"), "{error}");
}

#[test]
fn an_unknown_descriptor_is_named_with_its_table_and_the_remedy() {
    let error = decode(&leaf_report(3)).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::UnknownDescriptor, Some(37)));
    let text = error.to_string();
    assert!(text.contains("312250 is not in local table D version 3 of centre 7"), "{text}");
    assert!(text.contains("--bufr-tables"), "{text}");
}

#[test]
fn eccodes_layout_serves_only_the_version_in_its_path() {
    let tables = load(&[
        ("bufr/tables/0/local/3/7/0/element.table", ELEMENT_TABLE.as_bytes()),
        ("bufr/tables/0/local/3/7/0/sequence.def", SEQUENCE_DEF.as_bytes()),
    ]);
    let found = [3, 4].map(|version| latitude(&leaf_report(version), tables.as_ref().unwrap()));
    assert_eq!(found, [Some("44.5".into()), None]);
}

#[test]
fn csv_is_read_as_a_spreadsheet_saves_it() {
    let saved =
        format!("\u{feff}Our table\r\n{}\r\n;;\r\n", TABLE_D.replace(',', ";").replace(";0", ";"));
    let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let tables = load(&[("TableB.csv", TABLE_B.as_bytes()), ("ours.csv", &utf16)]).unwrap();
    assert_eq!(latitude(&leaf_report(1), &tables).as_deref(), Some("44.5"));
}

#[test]
fn unversioned_tables_leave_older_master_versions_alone() {
    let newer = TABLE_B.replace("012250", "014028").replace(",13\n", ",24\n");
    let tables = load(&[("TableB.csv", newer.as_bytes())]).unwrap();
    assert_eq!(latitude(&fixture("versions-13-14")[0], &tables).as_deref(), Some("44.5"));
    let future = Draft::new(&[14_028, 5002]).with(|it| it.version = 200).bits(&[(1, 24)]);
    assert_eq!(latitude(&future.latitude().build(), &tables).as_deref(), Some("44.5"));
}

#[test]
fn mistakes_name_their_file_line_and_cause() {
    let cases = [
        ("element.table", ELEMENT_TABLE.replace("|13", "|x"), "element.table: line 2: the width"),
        ("sequence.def", SEQUENCE_DEF.replace(']', ""), "sequence.def: line 1: expected"),
        ("TableD.csv", TABLE_D.replace("005002", "5-2"), "TableD.csv: line 3: \"5-2\" is not"),
        ("TableB.csv", TABLE_B.replace(",0,", ",-9.000,"), "line 2: the reference value"),
        ("TableB.csv", "a,b\n".into(), "TableB.csv: line 1: expected the columns"),
        ("notes.md", String::new(), "no BUFR tables here"),
    ];
    for (name, text, expected) in cases {
        let error = load(&[(name, text.as_bytes())]).err().unwrap();
        assert!(error.contains(expected), "{error}");
    }
}

/// A table message laid out as NCEP's library does it, which ecCodes cannot encode.
pub fn ncep_tables(pressure_width: u32) -> Vec<u8> {
    let elements = [
        ("001194", "SID", "CCITT IA5", "0", "0", 64),
        ("006240", "XOB", "DEG E", "2", "-18000", 16),
        ("004215", "DHR", "HOURS", "3", "-24000", 16),
        ("007245", "POB", "MB", "1", "0", pressure_width),
        ("012245", "TOB", "DEG C", "1", "-2732", 14),
        ("012246", "TQM", "CODE TABLE", "0", "0", 5),
    ];
    let sequences = [
        ("360002", "101000 031001"),
        ("360003", "101000 031001"),
        ("348001", "001194 006240 005002 004215 360002 348002"),
        ("348002", "360003 007245 360003 348003"),
        ("348003", "012245 012246"),
    ];
    let list = [101_000, 31_001, 300_004, 105_000, 31_001, 300_003, 205_064, 101_000, 31_001, 30];
    let mut draft =
        Draft::new(&[&[103_002, 1, 2, 3][..], &list].concat()).with(|it| it.category = 11);
    for (entry, name) in [("240", "ADPUPA   UPPER-AIR REPORTS"), ("063", "NC002001 FIXED LAND")] {
        draft = draft.text(entry, 3).text(name, 64);
    }
    draft = draft.bits(&[(elements.len() as u64, 8)]);
    for (code, name, unit, scale, reference, width) in elements {
        let (sign, size) = reference.strip_prefix('-').map_or(("+", reference), |size| ("-", size));
        draft = draft.text(code, 6).text(name, 64).text(unit, 24).text("+", 1).text(scale, 3);
        draft = draft.text(sign, 1).text(size, 10).text(&width.to_string(), 3);
    }
    draft = draft.bits(&[(sequences.len() as u64, 8)]);
    for (code, members) in sequences {
        draft = draft.text(code, 6).text("", 64).bits(&[(members.split(' ').count() as u64, 8)]);
        draft = members.split(' ').fold(draft, |draft, member| draft.text(member, 6));
    }
    draft.build()
}

/// One level, whose pressure and temperature each have an older version below them.
fn prepbufr_report(pressure_width: u32) -> Vec<u8> {
    let draft = Draft::new(&[348_001]).with(|it| it.category = 240).text("72403", 8);
    let draft = draft.bits(&[(46_250, 16)]).latitude().bits(&[(22_500, 16), (1, 8)]);
    let pressures = [(2, 8), (8500, pressure_width), (8490, pressure_width)];
    draft.bits(&pressures).bits(&[(2, 8), (2800, 14), (1, 5), (2810, 14), (2, 5)]).build()
}

fn absorb(tables: &Tables, message: &[u8]) -> Tables {
    tables.absorb(&parse(message).unwrap(), message).unwrap()
}

#[test]
fn a_file_may_carry_its_own_tables() {
    let tables = absorb(&Tables::default(), &ncep_tables(14));
    let contents = decode_with(&prepbufr_report(14), &tables).unwrap();
    assert_eq!(stations(&contents), ["72403"]);
    assert_eq!(bounds(&contents), "44.5 44.5 282.5 282.5");
    assert_eq!(times(&contents), "2026-01-15T04:30:00Z 2026-01-15T04:30:00Z");
    assert_eq!(levels(&contents), "100=85000:2");
}

#[test]
fn redefined_tables_do_not_mix_in_one_decoder() {
    let narrow = absorb(&Tables::default(), &ncep_tables(14));
    let wide = absorb(&narrow, &ncep_tables(20));
    let mut decoder = Decoder::default();
    for (tables, width) in [(&narrow, 14), (&wide, 20), (&narrow, 14)] {
        let message = prepbufr_report(width);
        let contents = decode_by(&mut decoder, &message, tables).unwrap();
        assert_eq!(levels(&contents), "100=85000:2");
    }
    assert_eq!(absorb(&wide, &ncep_tables(20)).identity(), wide.identity());
}

#[test]
fn a_local_element_may_count_a_replication() {
    let draft = Draft::new(&[101_000, 31_192, 30_001, 5002]).with(|it| it.local_version = 1);
    let message = draft.bits(&[(2, 32), (1, 4), (2, 4)]).latitude().build();
    let table = ELEMENT_TABLE.replace("012250", "031192").replace("|1|0|13", "|0|0|32");
    let tables = load(&[("element.table", table.as_bytes())]).unwrap();
    assert_eq!(latitude(&message, &tables).as_deref(), Some("44.5"));
    assert!(decode(&message).unwrap_err().to_string().contains("031192 is not in local table B"));
}

const OPERA_B: &str = "# Ours\nF;X;Y;name\n0;12;250;Leaf 2\" up; shaded;K;1;0;13;C;1;3\n";
const OPERA_D: &str = "# Leaf\n\n 3;12;250;  0;12;250\n  ;  ;   ;  0;05;002;latitude\n;;;;;\n";

#[test]
fn operas_tables_serve_the_centre_and_version_in_their_names() {
    let saved = "\u{feff}0,12,250,\"Leaf, shaded\",K,1,0,13\r\n";
    for table_b in [OPERA_B, saved] {
        let files = [("localtabb_7_3.csv", table_b), ("LOCALTABD_7_3.CSV", OPERA_D)];
        let tables = load(&files.map(|(name, text)| (name, text.as_bytes()))).unwrap();
        let found = [3, 4].map(|version| latitude(&leaf_report(version), &tables));
        assert_eq!(found, [Some("44.5".into()), None]);
    }
}

#[test]
fn operas_own_tables_serve_a_centre_that_is_all_ones() {
    let files = [("localtabb_65535_3.csv", OPERA_B), ("localtabd_65535_3.csv", OPERA_D)];
    let tables = load(&files.map(|(name, text)| (name, text.as_bytes()))).unwrap();
    let mut message = leaf_report(3);
    message[12..14].fill(255);
    assert_eq!(latitude(&message, &tables).as_deref(), Some("44.5"));
}

#[test]
fn mistakes_in_operas_tables_name_their_line() {
    let cases = [
        ("localtabb_7_3.csv", OPERA_B.replace(";13;", ";x;"), "line 3: the width"),
        ("localtabb_7_3.csv", "0;12;250;Leaf;K;1".into(), "line 1: expected F;X;Y;name"),
        ("localtabd_7_3.csv", OPERA_D.replace(" 3;", " 0;"), "line 3: descriptor 012250 does not"),
        ("localtabd_7_3.csv", OPERA_D.replace("05", "5x"), "line 4: \"0;5x;002\" is not"),
    ];
    for (name, text, expected) in cases {
        let error = load(&[(name, text.as_bytes())]).err().unwrap();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn no_tables_can_mend_an_illegal_master_table() {
    let error = |master_table| {
        let mut message = Draft::new(&[5002]).latitude().build();
        message[11] = master_table;
        decode(&message).unwrap_err().to_string()
    };
    assert!(error(13).contains("correct octet 4") && !error(13).contains("--bufr-tables"));
    assert!(error(10).contains("--bufr-tables"));
}

#[test]
fn a_files_table_a_names_its_types_of_message() {
    let tables = absorb(&Tables::default(), &ncep_tables(14));
    let name = |category, subcategory| {
        let mut message = Draft::new(&[348_001]).with(|it| it.category = category).build();
        message[20] = subcategory;
        tables.ncep_type(&parse(&message).unwrap())
    };
    let names = [name(240, 0), name(2, 1), name(2, 2), name(63, 0)];
    assert_eq!(names, [Some("ADPUPA"), Some("NC002001"), None, None]);
}
