//! Reads the tables that a file carries in its category 11 messages, as NCEP's files do.

use super::bits::{Column, Numbers};
use super::descriptor::Family;
use super::program::{Field, Program};
use super::role::{Axis, Home, Role, StationPart};
use super::tables::entries::{self, Entries, Entry};
use super::tables::{Lookup, Tables};
use super::walk::{NewReferences, Observer, Outcome, Pass, walk};
use super::{DecodeError, Descriptor, ErrorKind, Header, limits};

// Entry numbers in class 0, whose elements spell a table.
const TYPE_ENTRY: usize = 1;
const TYPE_NAME: usize = 2;
const F: usize = 10;
const X: usize = 11;
const Y: usize = 12;
const NAME: usize = 13;
const UNIT: usize = 15;
const SCALE_SIGN: usize = 16;
const SCALE: usize = 17;
const REFERENCE_SIGN: usize = 18;
const REFERENCE: usize = 19;
const WIDTH: usize = 20;
const MEMBER: usize = 30;

impl Tables {
    /// The tables for the messages that follow this category 11 message in its file.
    pub fn absorb(&self, header: &Header<'_>, message: &[u8]) -> Result<Self, DecodeError> {
        let mut entries = self.carried_entries(header.centre);
        // Files repeat their tables; an unchanged identity keeps their programs cached.
        Ok(match read(header, message, &self.without_carried().lookup(header), &mut entries)? {
            true => self.carrying(header.centre, entries),
            false => self.clone(),
        })
    }
}

/// Adds a message's definitions to `entries`, and says whether that changed them.
fn read(
    header: &Header<'_>,
    message: &[u8],
    tables: &Lookup<'_>,
    entries: &mut Entries,
) -> Result<bool, DecodeError> {
    let program =
        Program::compile(header, tables).map_err(|error| error.after(header.descriptors_start))?;
    let mut reader = TableReader { entries, subsets: Vec::new(), changed: false };
    walk(&program, header, message, NewReferences::Bare, &mut reader)?;
    Ok(reader.changed)
}

struct TableReader<'a> {
    entries: &'a mut Entries,
    /// The entry that each of the subsets being walked is spelling.
    subsets: Vec<Draft>,
    changed: bool,
}

impl Observer for TableReader<'_> {
    fn numbers(&mut self, _: &Field, _: &Numbers<'_>, _: &mut Pass) -> Outcome {
        Ok(())
    }

    fn text(&mut self, field: &Field, column: &Column<'_>, pass: &mut Pass) -> Outcome {
        if field.role != Role::TableEntry {
            return Ok(());
        }
        // A draft is large, so its subset must have paid for it with data.
        pass.budget.spend(pass.subsets * size_of::<Draft>() / 4)?;
        self.subsets.resize_with(pass.subsets, Draft::default);
        for (subset, draft) in self.subsets.iter_mut().enumerate() {
            let mut octets = Vec::new();
            column.text(subset, &mut octets);
            pass.budget.spend(octets.len())?;
            let text = String::from_utf8_lossy(&octets);
            let cell = text.trim_matches([' ', '\0']);
            self.changed |= draft.take(field.descriptor.y().into(), cell, self.entries)?;
        }
        Ok(())
    }

    fn end_subsets(&mut self, _: &mut Pass) -> Outcome {
        for mut draft in self.subsets.drain(..) {
            self.changed |= draft.finish_sequence(self.entries)?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Draft {
    /// The texts of entries `F` to `WIDTH`.
    cells: [Box<str>; WIDTH - F + 1],
    members: Vec<u16>,
    type_entry: Option<u8>,
}

fn invalid(cause: String) -> DecodeError {
    DecodeError::new(ErrorKind::Invalid, format!("the tables in this message are damaged: {cause}"))
}

impl Draft {
    /// Takes the text of one class 0 element, and says whether `entries` changed.
    fn take(
        &mut self,
        part: usize,
        text: &str,
        entries: &mut Entries,
    ) -> Result<bool, DecodeError> {
        if part == TYPE_ENTRY {
            self.type_entry = text.parse().ok();
            return Ok(false);
        }
        if part == TYPE_NAME {
            let word = text.split(' ').next().unwrap_or_default();
            return Ok(is_mnemonic(word) && entries.set_message_type(self.type_entry, word));
        }
        if part == MEMBER {
            if self.members.len() == limits::SEQUENCE_MEMBERS {
                return Err(limits::exceeded(limits::SEQUENCE_MEMBERS, "members in a sequence"));
            }
            let member = Descriptor::parse(text);
            self.members
                .push(member.ok_or_else(|| invalid(format!("{text:?} is no descriptor")))?.0);
            return Ok(false);
        }
        let changed = part == F && self.finish_sequence(entries)?;
        self.cells[part - F] = text.into();
        if part == WIDTH { self.finish_element(entries) } else { Ok(changed) }
    }

    fn cell(&self, part: usize) -> &str {
        &self.cells[part - F]
    }

    fn descriptor(&self, family: Family) -> Result<Descriptor, DecodeError> {
        let digits = format!("{}{:0>2}{:0>3}", self.cell(F), self.cell(X), self.cell(Y));
        let descriptor = Descriptor::parse(&digits).filter(|it| it.family() == family);
        descriptor.ok_or_else(|| invalid(format!("{digits:?} cannot be defined there")))
    }

    fn finish_sequence(&mut self, entries: &mut Entries) -> Result<bool, DecodeError> {
        let members = std::mem::take(&mut self.members);
        Ok(!members.is_empty()
            && entries.set_sequence(self.descriptor(Family::Sequence)?, &members))
    }

    fn finish_element(&self, entries: &mut Entries) -> Result<bool, DecodeError> {
        let descriptor = self.descriptor(Family::Element)?;
        let scale = [self.cell(SCALE_SIGN), self.cell(SCALE)].concat();
        let reference = [self.cell(REFERENCE_SIGN), self.cell(REFERENCE)].concat();
        let unit = self.cell(UNIT).to_ascii_uppercase();
        let mut element = entries::element([&unit, &scale, &reference, self.cell(WIDTH)])
            .map_err(|cause| invalid(format!("for {descriptor}, {cause}")))?;
        if matches!(&*unit, "MB" | "HPA" | "MILLIBARS") {
            // Levels are in pascals.
            element.scale -= 2;
        }
        let mnemonic = self.cell(NAME).split(' ').next().unwrap_or_default();
        Ok(entries.set_element(descriptor, Entry { element, role: ncep_role(mnemonic, &unit) }))
    }
}

/// NCEP begins the description of each entry with one; other centres write plain words.
fn is_mnemonic(word: &str) -> bool {
    let is_allowed = |it: u8| it.is_ascii_uppercase() || it.is_ascii_digit() || b"_.".contains(&it);
    (1..=8).contains(&word.len()) && word.bytes().all(is_allowed)
}

/// NCEP's local descriptors differ from file to file, but the mnemonics in their names do not.
fn ncep_role(mnemonic: &str, unit: &str) -> Option<Role> {
    Some(match mnemonic {
        "SID" | "RPID" | "STNM" => Role::Station(StationPart::Identifier),
        "XOB" => Role::Longitude,
        "YOB" => Role::Latitude,
        "DHR" | "FTIM" if unit.starts_with("HOUR") => Role::TimeOffset(3600),
        "FTIM" if unit.starts_with("SECOND") => Role::TimeOffset(1),
        "POB" => Role::Coordinate { axis: Axis::Pressure, is_value: true },
        "ZOB" => Role::Value(Home::Nowhere),
        "PMO" => Role::Value(Home::SeaLevelPressure),
        "ELV" => Role::Height,
        "GELV" => Role::None,
        _ => {
            // A variable's letter, then its quality mark, program, reason, background or error.
            let about = mnemonic.strip_prefix(['P', 'Q', 'T', 'Z', 'U', 'V', 'W'])?;
            matches!(about, "QM" | "PC" | "RC" | "FC" | "AN" | "OE" | "OETU")
                .then_some(Role::None)?
        }
    })
}
