//! Remembers what was formatted, by the subject that it was formatted from.
//!
//! An archive repeats its parameters, levels and grids in every file, and its times within a
//! file, while no two records have all of them alike. So each of these is a subject of its own,
//! and one changed octet costs only the subject that holds it.
//!
//! Text can never be another record's: the function that writes it is handed the subject and
//! nothing else, and the key is all that the subject feeds to a `Hasher`.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use hashbrown::HashTable;

/// A full store starts afresh, which costs one miss for each thing still in use.
const MOST_BYTES: usize = 2 << 20;
const MOST_KEY_WORDS: usize = 64;

/// A subject, as exact words. One that is too long for them is not remembered.
pub struct Key {
    words: [u64; MOST_KEY_WORDS],
    length: usize,
    hash: u64,
}

impl Default for Key {
    fn default() -> Self {
        Self { words: [0; MOST_KEY_WORDS], length: 0, hash: 0 }
    }
}

impl Key {
    /// `user` tells apart those who write different things of one subject.
    #[inline(always)]
    pub fn set(&mut self, user: usize, subject: &impl Hash) {
        let mut filler = Filler { words: &mut self.words, length: 0, hash: 0 };
        filler.write_usize(user);
        subject.hash(&mut filler);
        (self.length, self.hash) = (filler.length, filler.finish());
    }
}

struct Filler<'a> {
    words: &'a mut [u64; MOST_KEY_WORDS],
    length: usize,
    hash: u64,
}

impl Hasher for Filler<'_> {
    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        self.words[self.length % MOST_KEY_WORDS] = word;
        self.length += 1;
        self.hash = (self.hash.rotate_left(23) ^ word).wrapping_mul(0xf135_7aea_2e62_a9c5);
    }

    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) {
        let (whole, rest) = bytes.as_chunks();
        whole.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        // The leading 1 keeps the count of bytes, so that trailing zeros tell.
        self.write_u64(rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
    }

    #[inline(always)]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.hash ^ self.hash >> 32
    }
}

/// Text from the tables, which its address identifies at less cost than its letters.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word(pub Option<&'static str>);

impl Hash for Word {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.map_or(0, |word| word.as_ptr().addr()));
        state.write_usize(self.0.map_or(0, str::len));
    }
}

pub struct Entry {
    hash: u64,
    key: Range<u32>,
    value: Range<u32>,
    /// For the caller: where it last put this value.
    pub mark: (u64, u32),
}

/// What a store keeps its values in, end to end.
pub trait Buffer: Default + AsRef<[u8]> {
    fn empty(&mut self);
}

impl Buffer for String {
    fn empty(&mut self) {
        self.clear();
    }
}

impl Buffer for Vec<u8> {
    fn empty(&mut self) {
        self.clear();
    }
}

/// Keys and values lie in two buffers, so a miss allocates nothing.
#[derive(Default)]
pub struct Store<B> {
    entries: HashTable<Entry>,
    keys: Vec<u64>,
    values: B,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<B: Buffer> Store<B> {
    /// Gives `take` the key's entry and the place of its value, which `make` appends if it is new.
    #[inline(always)]
    pub fn with<T>(
        &mut self,
        key: &Key,
        make: impl FnOnce(&mut B),
        take: impl FnOnce(&mut Entry, &B, Range<usize>) -> T,
    ) -> T {
        let words = key.words.get(..key.length);
        let is_same =
            |entry: &Entry| entry.hash == key.hash && self.keys.get(span(&entry.key)) == words;
        if let Some(entry) = words.and_then(|_| self.entries.find_mut(key.hash, is_same)) {
            let value = span(&entry.value);
            return take(entry, &self.values, value);
        }
        let mut entry = self.make(key.hash, words.unwrap_or_default(), make);
        let value = span(&entry.value);
        let taken = take(&mut entry, &self.values, value);
        if words.is_some() {
            self.entries.insert_unique(key.hash, entry, |entry| entry.hash);
        }
        taken
    }

    #[inline(never)]
    fn make(&mut self, hash: u64, words: &[u64], make: impl FnOnce(&mut B)) -> Entry {
        if size_of_val(&self.keys[..]) + self.values.as_ref().len() > MOST_BYTES {
            self.entries.clear();
            self.keys.clear();
            self.values.empty();
        }
        let ends = |store: &Self| (store.keys.len() as u32, store.values.as_ref().len() as u32);
        let starts = ends(self);
        self.keys.extend_from_slice(words);
        make(&mut self.values);
        let ends = ends(self);
        Entry { hash, key: starts.0..ends.0, value: starts.1..ends.1, mark: (0, 0) }
    }
}

#[derive(Default)]
pub struct Memo {
    pub key: Key,
    pub texts: Store<String>,
    /// Typed cells, for the columnar formats.
    pub cells: Store<Vec<u8>>,
    /// The cells that the reports of the current BUFR message share.
    pub message_cells: String,
}

impl Memo {
    /// Appends what `write` makes of the subject. It is a function, so it can capture nothing.
    #[inline(always)]
    pub fn put<S: Hash + Copy>(&mut self, subject: S, out: &mut String, write: fn(S, &mut String)) {
        self.key.set(write as usize, &subject);
        self.texts.with(
            &self.key,
            |text| write(subject, text),
            |_, all, at| out.push_str(&all[at]),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subject_gets_its_own_text_however_long_it_is_and_however_full_the_memo() {
        let (mut memo, mut random) = (Memo::default(), fastrand::Rng::with_seed(1));
        for _ in 0..20_000 {
            // Runs of zeros of nearly one length, and some that are too long for a key.
            let length = random.choice([0..20, 480..520]).map_or(0, |range| random.usize(range));
            let mut subject = vec![0_u8; length];
            if length > 0 && random.bool() {
                subject[random.usize(..length)] = random.u8(..3);
            }
            let (mut first, mut second) = (String::new(), String::new());
            memo.put(&subject[..], &mut first, |octets, out| *out += &format!("{octets:?}"));
            memo.put(&subject[..], &mut second, |octets, out| *out += &octets.len().to_string());
            assert_eq!((first, second), (format!("{subject:?}"), length.to_string()));
        }
        assert!(memo.texts.values.len() < MOST_BYTES + 2000);
    }
}
