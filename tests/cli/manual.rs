//! The manual stays true: its commands run, its output is real, and its tables are the code's.

use std::fs;

use crate::support::*;

fn page(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/{name}")).unwrap()
}

fn pages() -> Vec<String> {
    let docs = fs::read_dir(format!("{ROOT}/docs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    docs.filter(|name| name.ends_with(".md"))
        .map(|name| format!("docs/{name}"))
        .chain(["README.md".into()])
        .collect()
}

fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// `sh` blocks must succeed. `console` blocks must also print what they show.
#[test]
fn commands_run_and_print_what_is_shown() {
    let mut count = 0;
    for name in pages() {
        let (text, folder) = (page(&name), Folder::new());
        for line in
            blocks(&text, "sh").flat_map(str::lines).filter(|line| line.starts_with("gribnote "))
        {
            let ran = folder.run_shell(line, b"");
            assert_eq!(ran.status, 0, "{name}: {line}: {}", ran.err);
            count += 1;
        }
        for session in blocks(&text, "console").flat_map(|block| block.split("$ ").skip(1)) {
            let (line, shown) = session.split_once('\n').unwrap();
            let ran = folder.run_shell(line, b"");
            assert_eq!((ran.out + &ran.err).trim_end(), shown.trim_end(), "{name}: {line}");
            count += 1;
        }
    }
    assert!(count > 12);
}

#[test]
fn the_crontab_line_and_the_timer_report_a_fault_once() {
    let text = page("docs/qa.md");
    let crontab = blocks(&text, "crontab").next().unwrap().trim().splitn(6, ' ').last().unwrap();
    let service = text.lines().find_map(|line| line.strip_prefix("ExecStart=")).unwrap();
    assert_eq!(service.replace("%h", "$HOME"), crontab);
    let folder = Folder::with("incoming/gfs.grib2", sample("gfs.t06z.f006.grib2"));
    let install = "mkdir -p .cargo/bin && ln -s \"$(command -v gribnote)\" .cargo/bin";
    folder.run_shell(&format!("{install} && touch -t 202601151000 incoming/gfs.grib2"), b"");
    folder.run("learn incoming -o expect.toml");
    folder.run_shell("touch -t 202601151000 incoming/empty.grib2", b"");
    let [first, second] = [(); 2].map(|()| folder.run_shell(&format!("HOME=$PWD; {crontab}"), b""));
    assert!(first.status == 1 && first.out.contains("no-messages"), "{}{}", first.out, first.err);
    assert_eq!((second.status, second.out + &second.err), (0, String::new()));
    assert!(folder.text("qa.html").contains("no-messages"));
}

/// The rows of the table that starts with this header, without their code marks.
fn table(text: &str, header: &str) -> Vec<Vec<String>> {
    let rows = text
        .lines()
        .skip_while(|line| *line != header)
        .skip(2)
        .take_while(|line| line.starts_with('|'));
    rows.map(|row| {
        row.trim_matches('|').split('|').map(|cell| cell.trim().replace('`', "")).collect()
    })
    .collect()
}

#[test]
fn the_tables_of_columns_and_rules_are_the_codes() {
    let cases = [
        ("docs/columns.md", "columns -f jsonl", &["column", "type", "meaning"][..]),
        (
            "docs/rules.md",
            "check --list-rules -f jsonl",
            &["rule", "severity", "meaning", "remedy"],
        ),
    ];
    for (name, command, keys) in cases {
        let rows = Folder::new().run(command).json();
        let rows: Vec<Vec<_>> = rows
            .iter()
            .map(|row| keys.iter().map(|key| row[key].as_str().unwrap().replace('`', "")).collect())
            .collect();
        assert_eq!(table(&page(name), &format!("| {} |", keys.join(" | "))), rows, "{name}");
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = page("README.md");
    assert_eq!(
        pages().iter().find(|name| *name != "README.md" && !readme.contains(&format!("]({name})"))),
        None
    );
}

#[test]
fn completions_and_man_pages_know_every_flag() {
    let folder = Folder::new();
    assert!(folder.run("completions bash").out.contains("--new-only"));
    assert!(folder.run("man check").out.contains(r"\-\-new\-only"));
    folder.run("man --into pages");
    assert!(folder.text("pages/gribnote-scan.1").contains(r"\-\-sidecar"));
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let is_coloured = |variables: &str| {
        Folder::new()
            .run_shell(&format!("{variables} gribnote scan testdata"), b"")
            .out
            .contains('\x1b')
    };
    assert_eq!(
        ["", "NO_COLOR= CLICOLOR_FORCE=1", "NO_COLOR=1 CLICOLOR_FORCE=1"].map(is_coloured),
        [false, true, false]
    );
}
