//! Reads an expectation file of any version, as people save it. Every mistake names its line.

mod feed;
mod items;
mod shape;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::Spanned;
use xxhash_rust::xxh3::xxh3_64;

use self::items::{Mistake, Reader, at};
use super::{Expectation, VERSION};
use crate::base::{text, text_file};
use crate::finding::rule::{Rule, Severity};
use crate::source;

/// No file is read past this size.
const LARGEST_FILE: u64 = 16 << 20;
const MOST_FEEDS: usize = 10_000;

/// Lower case for all but the letter of an escape, with every byte in its place.
fn lowered(text: &str) -> String {
    let mut is_escaped = false;
    let lower = |character: char| {
        let lower = if is_escaped { character } else { character.to_ascii_lowercase() };
        is_escaped = character == '\\' && !is_escaped;
        lower
    };
    text.chars().map(lower).collect()
}

/// A legacy code page does no harm in comments, which is where people use it.
fn without_foreign_comments(bytes: &[u8]) -> Vec<u8> {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    let tidy = lines.flat_map(|line| {
        let text_end = line.iter().rposition(|&byte| byte == b'"').unwrap_or(0);
        let is_comment = line.trim_ascii_start().starts_with(b"#");
        let mark = (0..line.len()).find(|&at| line[at] == b'#' && (is_comment || at > text_end));
        let kept =
            move |&(at, byte): &(usize, &u8)| byte.is_ascii() || mark.is_none_or(|mark| at < mark);
        line.iter().enumerate().filter(kept).map(|(_, &byte)| byte)
    });
    tidy.collect()
}

fn shaped<T: DeserializeOwned>(text: &str) -> Result<T, Mistake> {
    toml::from_str(text).map_err(|error| (error.span().unwrap_or_default(), error.message().into()))
}

fn grades(rules: &BTreeMap<String, shape::Text>) -> Result<BTreeMap<Rule, Severity>, Mistake> {
    let words = [Severity::Off, Severity::Warning, Severity::Error].map(|it| (it.name(), it));
    let grade = |(name, word): (&String, &shape::Text)| {
        Ok((at(word, Rule::named(name))?, at(word, items::one_of(&words, word.get_ref().trim()))?))
    };
    rules.iter().map(grade).collect()
}

fn parse(written: &str) -> Result<Expectation, Mistake> {
    let (text, mut reader) = (lowered(written), Reader::new(written));
    // The version comes first, since a newer file may have keys that this release does not know.
    let Some(version) = shaped::<shape::Versioned>(&text)?.version else {
        return Err((0..0, format!("the file must start with `version = {VERSION}`")));
    };
    let is_version_1 = *version.get_ref() == 1;
    let (rules, listed) = match *version.get_ref() {
        1 => {
            let shape::Version1 {
                cycles,
                bufr_window,
                bufr_window_centred,
                rules,
                fields,
                bufr,
                ..
            } = shaped(&text)?;
            let rest = shape::Feed::default();
            let feed =
                shape::Feed { cycles, bufr_window, bufr_window_centred, fields, bufr, ..rest };
            (rules, vec![Spanned::new(0..0, feed)])
        }
        VERSION => shaped(&text).map(|file: shape::Version2| (file.rules, file.feed))?,
        other => {
            let why = format!("this release reads versions 1 to {VERSION}, not {other}");
            return at(&version, Err(why));
        }
    };
    let mut feeds: Vec<super::Feed> = Vec::new();
    for place in &listed {
        let mut feed = feed::read(&mut reader, place, is_version_1)?;
        if feed.name.is_empty() && !is_version_1 {
            feed.name = format!("feed-{}", feeds.len() + 1);
        }
        let clash = |other: &super::Feed| match () {
            _ if other.name == feed.name => Some("another feed has this name"),
            _ if other.source.0 == feed.source.0
                && !other.fields.is_empty()
                && !feed.fields.is_empty() =>
            {
                Some("another feed has this source; put their fields in one")
            }
            _ => None,
        };
        let too_many = (feeds.len() == MOST_FEEDS).then_some("there are too many feeds");
        if let Some(why) = too_many.or_else(|| feeds.iter().find_map(clash)) {
            return at(place, Err(why.into()));
        }
        feeds.push(feed);
    }
    Ok(Expectation { is_version_1, feeds, rules: grades(&rules)?, ..Expectation::default() })
}

impl Expectation {
    pub fn open(path: &Path) -> Result<Self, String> {
        let (name, mut bytes) = (text::from_path(path), Vec::new());
        let read =
            File::open(path).and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes));
        read.map_err(|error| format!("cannot read {name}: {}", source::describe(&error)))?;
        Self::read(&bytes, &name)
    }

    /// `name` is what to call the file.
    pub fn read(bytes: &[u8], name: &str) -> Result<Self, String> {
        if bytes.len() as u64 > LARGEST_FILE {
            return Err(format!("{name}: an expectation file may have at most 16 MiB"));
        }
        let text = text_file::decode(bytes)
            .or_else(|why| text_file::decode(&without_foreign_comments(bytes)).map_err(|_| why))
            .map_err(|why| format!("{name}: {why}"))?;
        // Text pasted from a web page has no-break spaces.
        let text = text.replace('\u{a0}', " ");
        match parse(&text) {
            Ok(expectation) => {
                Ok(Self { name: name.into(), fingerprint: xxh3_64(text.as_bytes()), ..expectation })
            }
            Err((span, why)) => {
                let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
                Err(format!("{name}: line {line}: {why}"))
            }
        }
    }
}
