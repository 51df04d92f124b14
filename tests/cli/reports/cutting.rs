//! `extract` on messages of which only some reports are asked for.

use crate::support::Folder;

#[test]
fn only_the_selected_reports_are_written() {
    let folder = Folder::new();
    let ran = folder.run("extract testdata/synop.bufr --bufr reports -w stations=16144 -o out");
    assert_eq!((ran.status, &*ran.err), (0, ""));
    let ran = folder.run("scan -f jsonl --bufr data out");
    assert_eq!([ran.column("subsets"), ran.column("stations")], [["1"; 2], [r#"["16144"]"#; 2]]);
    assert_eq!(folder.run("check --strict out").status, 0);
}

#[test]
fn a_message_whose_reports_are_all_selected_is_copied_as_it_is() {
    let folder = Folder::new();
    folder.run("extract testdata/synop.bufr --bufr reports -w 'lat>0' -o out");
    assert_eq!(folder.read("out"), folder.read("testdata/synop.bufr"));
}

#[test]
fn reports_that_come_along_are_remarked() {
    let remark =
        |flags| Folder::new().run(&format!("extract testdata/synop.bufr -o out {flags}")).err;
    let said = remark("-w stations=16144");
    assert!(said.contains("4 reports") && said.contains("--bufr reports"), "{said}");
    assert_eq!(remark("-w stations=16080,16144,16242") + &remark("-w data_category=0"), "");
}

#[test]
fn a_message_with_unread_data_is_not_cut() {
    let folder = Folder::with("in", super::rules::with_a_subset_too_few());
    let ran = folder.run("extract in --bufr reports -w subset=1 -o out");
    assert_eq!((ran.status, folder.read("out").len()), (1, 0));
    assert!(ran.err.contains("cannot be cut out safely") && ran.err.contains("in doubt"));
}
