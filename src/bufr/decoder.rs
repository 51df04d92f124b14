//! Decodes one message after another, keeping compiled descriptor lists and buffers between them.

use rustc_hash::FxHashMap;

use super::decoded::Decoded;
use super::program::Program;
use super::role::Setting;
use super::survey::{Detail, Survey};
use super::walk::{NewReferences, walk};
use super::{DecodeError, Header, Tables};

/// The cache is emptied when it holds more descriptor lists or more words than these.
const MOST_PROGRAMS: usize = 1024;
const MOST_WORDS: usize = 200_000;

/// Section 4 is padded to an even length; some encoders fill a word of eight octets.
const MOST_PADDING_BITS: usize = 64;

/// One thread's decoder.
#[derive(Default)]
pub(crate) struct Decoder {
    /// By everything that the compiler reads. A failure is kept too, since it costs as much.
    programs: FxHashMap<Box<[u8]>, Result<Program, DecodeError>>,
    cached_words: usize,
    key: Vec<u8>,
    survey: Survey,
}

impl Decoder {
    /// Finds the stations, places, times and levels in a whole message's data.
    pub fn decode<'a>(
        &'a mut self,
        header: &'a Header<'a>,
        message: &'a [u8],
        tables: &Tables,
        detail: Detail,
    ) -> Result<Decoded<'a>, DecodeError> {
        self.compile(header, tables);
        let compiled = self.programs[&self.key[..]].as_ref();
        let program = compiled.map_err(|error| error.clone().after(header.descriptors_start))?;
        let mut attempt = |new_references| {
            self.survey.begin(header, program, detail).map_err(|it| it.at(header.data_start))?;
            walk(program, header, message, new_references, &mut self.survey)
        };
        let mut new_references = NewReferences::Bare;
        if program.has_new_references && header.compressed {
            // Nothing says which form the encoder chose, so take the one that fits better.
            let mut left_over = |form| attempt(form).unwrap_or(usize::MAX);
            if left_over(NewReferences::Compressed) < left_over(NewReferences::Bare) {
                new_references = NewReferences::Compressed;
            }
        }
        let outcome = attempt(new_references);
        let fits = outcome.as_ref().is_ok_and(|&left_over| left_over < MOST_PADDING_BITS);
        // Another version's entry is believed only if the data then fits exactly.
        if let Some(descriptor) = program.borrowed.filter(|_| !fits) {
            return Err(tables.lookup(header).unknown(descriptor).at(header.descriptors_start));
        }
        let left_over = outcome?;
        self.survey.finish(program);
        Ok(Decoded { header, message, program, new_references, survey: &self.survey, left_over })
    }

    /// Leaves the message's key in `self.key`, and its program in the cache.
    fn compile(&mut self, header: &Header<'_>, tables: &Tables) {
        let Header { master_table, table_version, local_table_version, .. } = *header;
        self.key.clear();
        self.key.extend(tables.identity().to_le_bytes());
        self.key.extend([
            master_table,
            table_version,
            local_table_version,
            Setting::of(header) as u8,
        ]);
        self.key.extend([header.centre, header.subcentre].map(u16::to_le_bytes).as_flattened());
        self.key.extend(header.descriptor_octets);
        if self.programs.contains_key(&self.key[..]) {
            return;
        }
        if self.programs.len() >= MOST_PROGRAMS || self.cached_words > MOST_WORDS {
            self.programs.clear();
            self.cached_words = 0;
        }
        let program = Program::compile(header, &tables.lookup(header));
        self.cached_words += self.key.len() / 2;
        self.cached_words += program.as_ref().map_or(0, |program| program.instructions.len());
        self.programs.insert(self.key[..].into(), program);
    }
}
