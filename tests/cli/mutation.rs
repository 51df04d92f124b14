//! Seeded damage to every sample: nothing panics, and remembered text never differs from fresh.

use crate::support::*;

fn mutants(seed: u64, count: usize) -> Vec<Vec<u8>> {
    let names = [
        "gfs.t06z.f006.grib2",
        "ifs-ens.grib2",
        "era5.grib",
        "synop.bufr",
        "temp.bufr",
        "satellite.bufr",
        "../tests/data/templates.grib2",
    ];
    let (samples, mut random) = (names.map(messages), fastrand::Rng::with_seed(seed));
    let mut mutant = || {
        let of_file = random.choice(&samples).unwrap();
        let mut message = of_file[random.usize(..of_file.len())].clone();
        for _ in 0..random.usize(..3) {
            let at = random.usize(4..message.len().min(260));
            message[at] = random
                .choice([0, 1, 0x80, 0xff, random.clone().u8(..), message[at].wrapping_add(1)])
                .unwrap();
        }
        message
    };
    (0..count).map(|_| mutant()).collect()
}

#[test]
fn no_command_panics_on_damaged_messages() {
    let folder = Folder::with("a", mutants(1, 4000).concat());
    let commands = [
        "scan -f jsonl --bufr levels",
        "scan",
        "scan -f idx",
        "scan -f index",
        "scan -f parquet",
        "summary",
        "check --html page",
        "extract -w field=2 -o -",
        "learn -o expect.toml",
        "check --expect expect.toml --html page",
    ];
    for command in commands {
        let ran = folder.run(&format!("{command} a"));
        assert_eq!(ran.status, 1, "{command}: {}", ran.err.lines().last().unwrap_or_default());
        let unexpected = ran.out.lines().find(|line| line.contains("unexpected-field"));
        assert_eq!(unexpected, None, "what was learnt is read back the same");
    }
}

#[test]
fn the_order_of_messages_changes_no_record() {
    let (folder, mutants) = (Folder::new(), mutants(2, 3000));
    let names: Vec<_> = (0..mutants.len()).map(|index| format!("in/{index}\n")).collect();
    names.iter().zip(mutants).for_each(|(name, message)| folder.write(name.trim(), message));
    folder.write("forward", names.concat());
    folder.write("backward", names.into_iter().rev().collect::<String>());
    // A memo whose key lacked an octet would give each message the text of the first that is like it.
    for format in ["jsonl", "idx", "table"] {
        let [forward, backward] = ["forward", "backward"].map(|list| {
            let out = folder.run(&format!("scan -j1 -f {format} --files-from {list}")).out;
            let cells = |line: &str| {
                line.split("  ")
                    .map(str::trim)
                    .filter(|cell| !cell.is_empty())
                    .take(5)
                    .collect::<Vec<_>>()
                    .join("|")
            };
            let mut lines: Vec<_> = out
                .lines()
                .map(|line| {
                    if format == "table" {
                        cells(line).chars().take(45).collect()
                    } else {
                        line.to_owned()
                    }
                })
                .collect();
            lines.sort();
            lines
        });
        assert!(forward.len() > 2000);
        assert_eq!(forward.iter().zip(&backward).find(|(a, b)| a != b), None);
    }
}

/// One run over all the files remembers text from each for the next. Backwards, every mutant
/// comes before its original, so whichever was written afresh in one run is not in the other.
#[test]
fn no_header_octet_is_forgotten_by_remembered_text() {
    let (folder, mut random, mut names) = (Folder::new(), fastrand::Rng::with_seed(12), Vec::new());
    let first = |name| messages(name).swap_remove(0);
    let firsts = ["ifs-ens.grib2", "era5.grib", "gts-bulletins.grib", "synop.bufr"].map(first);
    for message in firsts.into_iter().chain([Grib2::rain().0]) {
        for at in 0..message.len().min(220) {
            let mut mutant = message.clone();
            mutant[at] ^= if at == 0 { 0 } else { 1 << random.u8(..8) };
            names.push(format!("in/{:04}\n", names.len()));
            folder.write(names[names.len() - 1].trim(), mutant);
        }
    }
    folder.write("forward", names.concat());
    folder.write("backward", names.into_iter().rev().collect::<String>());
    for format in ["jsonl", "csv", "tsv", "idx", "index", "table", "parquet"] {
        let [forward, backward] = ["forward", "backward"].map(|list| {
            let ran = folder.run(&format!("scan -j1 -f {format} --files-from {list} -o out"));
            assert_eq!(ran.status, 1, "{}", ran.err);
            let mut lines: Vec<String> = match format {
                "parquet" => parquet_rows(&folder),
                // Columns are as wide as the rows before them made them.
                _ => (folder.text("out").lines())
                    .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
                    .collect(),
            };
            lines.sort();
            lines
        });
        assert!(forward.len() > 700 && forward.len() == backward.len(), "{format}");
        assert_eq!(forward.iter().zip(&backward).find(|(a, b)| a != b), None, "{format}");
    }
}

fn parquet_rows(folder: &Folder) -> Vec<String> {
    let file = std::fs::File::open(folder.path("out")).unwrap();
    let reader = parquet::file::reader::SerializedFileReader::new(file).unwrap();
    reader.into_iter().map(|row| row.unwrap().to_string()).collect()
}
