//! `--grib-tables`.

use crate::support::*;

/// Parameter 0.1.250 of a centre whose tables are not built in, at 500 hPa.
fn local_field(centre: u8) -> Grib2 {
    Grib2::temperature().set(1, 6, &[0, centre]).set(1, 11, &[1]).set(4, 10, &[1, 250])
}

fn names(folder: &Folder, tables: &str) -> Vec<String> {
    let ran = folder.run(&format!("scan in -f csv -c abbrev,short_name,name,units {tables}"));
    assert_eq!((ran.status, ran.err.as_str()), (0, ""));
    ran.out.lines().skip(1).map(Into::into).collect()
}

const CODE: &str = "discipline = 0 ; parameterCategory = 1 ; parameterNumber = 250 ;";

fn with_concepts(input: &[u8]) -> Folder {
    let folder = Folder::with("in", input);
    let at_ground = format!("{CODE}\n typeOfFirstFixedSurface = 1 ; # the ground\n");
    for (file, text) in [
        ("shortName", format!("#Fog\n'fog' = {{ {CODE} }}\n'sfog' = {{\n{at_ground}}}\n")),
        ("name", format!("'The farmer's fog' = {{ {CODE} }}\n'Ground fog' = {{ {at_ground} }}")),
        ("units", format!("\"kg kg-1\" = {{ {CODE} }}")),
        ("paramId", format!("'990001' = {{ {CODE} }}")),
    ] {
        folder.write(format!("t/grib2/localConcepts/200/{file}.def"), text);
    }
    folder
}

#[test]
fn eccodes_concepts_name_the_fields_of_their_centre_alone() {
    let at_ground = local_field(200).set(4, 23, &[1]);
    let folder = with_concepts(&[local_field(200).0, at_ground.0, local_field(201).0].concat());
    let given = names(&folder, "--grib-tables t");
    assert_eq!(given[..2], [",fog,The farmer's fog,kg kg-1", ",sfog,Ground fog,kg kg-1"]);
    assert_eq!(given[2], names(&folder, "")[2]);
    let found = folder.run("scan in --grib-tables t -w shortName=fog,paramId=990001 -f idx");
    assert_eq!(found.out, "1:0:d=2026011506:fog:500 mb:6 hour fcst:\n");
}

#[test]
fn the_remedy_for_an_unknown_code_works_also_with_a_state() {
    let folder = with_concepts(&local_field(200).0);
    assert!(folder.run("check in --state s.db").out.contains("unknown-local-code"));
    assert_eq!(folder.run("check in --state s.db --grib-tables t").out, "");
}

#[test]
fn a_gribtable_is_read_as_text_and_as_c() {
    let other_table = local_field(200).set(1, 11, &[2]);
    let folder =
        Folder::with("in", [local_field(200).0, other_table.0, Grib2::temperature().0].concat());
    let built_in = names(&folder, "");
    folder.write("a/mine", "# ours\n0:0:0:255:200:1:1:250:FOG:Fog: thick:kg/kg\n");
    folder.write(
        "b.dat",
        "/*\n int disc;\n*/\n{0,0,0,255,200,1,1,250, \"FOG\", \"Fog: thick\", \"kg/kg\"},\n",
    );
    for tables in ["a", "b.dat"] {
        let given = names(&folder, &format!("--grib-tables {tables}"));
        assert_eq!(given[0], "FOG,,Fog: thick,kg/kg");
        assert_eq!(given[1..], built_in[1..]);
    }
    folder.write("c/gribtable", "0:1:0:255:0:0:0:0:TEMP:Air temperature:K\n");
    assert_eq!(names(&folder, "--grib-tables c")[2], "TEMP,t,Air temperature,K");
}

#[test]
fn grib1_tables_come_in_three_forms() {
    let folder = Folder::with("in", grib1(&[(4, &[222]), (5, &[200]), (9, &[7])]));
    folder.write(
        "a/grib1/2.200.222.table",
        "# ours\n7 fog Fog (thick) (kg (kg)-1)\n8-255 8-255 Reserved",
    );
    folder.write("b/gribtab", "-1:200:-1:222\n0:var0:undefined\n7:FOG:Fog [kg/kg]\n");
    let entry = "'fog' = { table2Version = 222 ; indicatorOfParameter = 7 ; }";
    folder.write("c/localConcepts/200/shortName.def", entry);
    assert_eq!(names(&folder, "--grib-tables a"), [",fog,Fog (thick),kg (kg)-1"]);
    assert!(names(&folder, "--grib-tables b")[0].ends_with(",Fog,kg/kg"));
    assert!(folder.run("scan in -f idx --grib-tables b").out.contains(":FOG:"));
    assert_eq!(names(&folder, "--grib-tables c"), [",fog,fog,"]);
}

#[test]
fn a_bad_table_is_refused_by_file_and_line() {
    for (name, text, cause) in [
        ("gribtable", "#\n0:0:0:255:200:1:1:300:A:B:C", "gribtable: line 2: `300` is not"),
        ("gribtable", "0:0:0:255:200:1:1:250:A:\u{1b}[2J:C", "line 1: a name holds a control"),
        (
            "lfpw/name.def",
            "\n'a' = { discipline = 0 ;\n'b' = { }",
            "name.def: line 2: the entry has",
        ),
        ("lfpw/name.def", "'a' = { discipline = 0 level = 1 }", "line 1: expected conditions"),
        ("2026/name.def", "'a' = { discipline = 0 ; }", "t: no GRIB tables here"),
    ] {
        let ran = Folder::with(&format!("t/{name}"), text).run("scan testdata --grib-tables t");
        assert!(ran.status == 2 && ran.err.contains(cause), "{}", ran.err);
    }
}

#[test]
fn an_entry_with_a_key_that_is_not_read_gets_a_remark() {
    let folder = Folder::with("in", local_field(200));
    folder.write("t/localConcepts/200/name.def", format!("'Fog' = {{ {CODE} tide = 3 ; }}"));
    let ran = folder.run("scan in --grib-tables t -f jsonl");
    assert_eq!(ran.column("name"), ["-"]);
    assert!(ran.err.contains("left out 1 parameter") && ran.err.contains("tide"), "{}", ran.err);
}
