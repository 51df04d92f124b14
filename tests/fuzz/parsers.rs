//! One fuzzer for every parser. The variable `PARSER` chooses, so that they share one build.
#![no_main]

use std::sync::{Arc, LazyLock};

use gribnote::{Level, LevelFilter, Notation, internals};

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("set PARSER"));
static SAMPLE: LazyLock<Arc<[u8]>> = LazyLock::new(|| {
    let files = [
        &include_bytes!("../../testdata/era5.grib")[..],
        include_bytes!("../../testdata/aircraft.bufr"),
    ];
    files.concat().into()
});

/// Gives the input a sound start, length and end, so that the fuzzer gets past framing.
fn sealed(data: &[u8], word: &[u8; 4], edition: u8) -> Arc<[u8]> {
    let mut message = data.to_vec();
    message.resize(message.len().max(24), 0);
    let length = message.len();
    message[..4].copy_from_slice(word);
    message[7] = edition;
    message[length - 4..].copy_from_slice(b"7777");
    match (word, edition) {
        (b"GRIB", 2) => message[8..16].copy_from_slice(&(length as u64).to_be_bytes()),
        _ => message[4..7].copy_from_slice(&(length as u32).to_be_bytes()[1..]),
    }
    message.into()
}

fn use_in_every_way(bytes: &Arc<[u8]>) {
    for format in ["jsonl", "idx", "index", "table"] {
        internals::write(bytes, format, "levels", None);
    }
    let extracted = internals::extract(bytes, "field!=1");
    assert!(extracted.is_empty() || internals::frame(&extracted) > 0, "what is extracted is whole");
    let rules = internals::check(bytes, None).expect("what was learnt can be read");
    assert!(!rules.contains(&"unexpected-field"), "what was learnt covers its source");
}

fn level(text: &str) {
    let _ = text.parse::<LevelFilter>().map(|filter| filter.matches(&Level::NONE));
    if let Ok(level) = text.parse::<Level>() {
        assert_eq!(level.to_string().parse(), Ok(level), "its words read back");
        Notation::ALL.iter().for_each(|&notation| drop(level.write(notation)));
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    match PARSER.as_str() {
        "framing" => _ = internals::write(&data.into(), "idx", "data", None),
        "grib1" => use_in_every_way(&sealed(data, b"GRIB", 1)),
        "grib2" => use_in_every_way(&sealed(data, b"GRIB", 2)),
        "bufr" => use_in_every_way(&sealed(
            data,
            b"BUFR",
            data.get(7).map_or(4, |&edition| edition.clamp(2, 4)),
        )),
        "level" => level(&text),
        "where" => _ = internals::write(&SAMPLE, "idx", "data", Some(&text)),
        "expect" => _ = internals::check(&SAMPLE, Some(data)),
        name @ ("simple" | "complex" | "second-order" | "ccsds" | "run-length" | "image") => {
            let edition = data.get(7).map_or(2, |&edition| edition.clamp(1, 2));
            internals::values::unpack(name, &sealed(data, b"GRIB", edition));
        }
        other => panic!("there is no parser {other}"),
    }
});
