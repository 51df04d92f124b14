//! Runs a program over section 4, and shows an observer the values that have a role.

use super::bitmap::{Bitmaps, Stored};
use super::bits::{Column, Numbers, Reader, Storage};
use super::limits::Budget;
use super::operators::Operators;
use super::program::{Count, Field, Group, Instruction, Program};
use super::role::Role;
use super::{DecodeError, Descriptor, ErrorKind, Header};
use crate::tables::bufr::{Element, Kind};

pub(super) type Outcome = Result<(), DecodeError>;

const DATA_PRESENT_INDICATOR: Descriptor = Descriptor(31 << 8 | 31);

/// What the walk shares with its observer.
pub(super) struct Pass {
    /// How many subsets are walked at once.
    pub subsets: usize,
    /// How many values each stored one stands for, under delayed repetition.
    pub repeats: u64,
    pub budget: Budget,
    /// The bit of the message at which the subsets ended, once they have.
    pub end: usize,
}

/// Receives a message's values, in order.
pub(super) trait Observer {
    /// Sees every column of compressed data, whatever it stands for.
    fn column(&mut self, _: &Column<'_>, _: Storage) -> Outcome {
        Ok(())
    }
    /// Whether it wants to see this element, with a role or without.
    fn awaits(&self, _: &Field) -> bool {
        false
    }
    fn awaited(&mut self, _: &Field, _: &Column<'_>, _is_text: bool) {}
    fn numbers(&mut self, field: &Field, numbers: &Numbers<'_>, pass: &mut Pass) -> Outcome;
    fn text(&mut self, field: &Field, column: &Column<'_>, pass: &mut Pass) -> Outcome;
    /// A turn of a group that holds a vertical coordinate has ended.
    fn end_level(&mut self) {}
    /// One plain subset, or all compressed ones, have ended.
    fn end_subsets(&mut self, pass: &mut Pass) -> Outcome;
}

/// How compressed data stores the new reference values of operator 203. Encoders differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NewReferences {
    /// As in plain data, which is how ecCodes and NCEP's library write them.
    Bare,
    /// Followed by a count of increment bits, like every other compressed value.
    Compressed,
}

/// Walks every subset, and returns how many bits of section 4 are left over.
pub(super) fn walk(
    program: &Program,
    header: &Header<'_>,
    message: &[u8],
    new_references: NewReferences,
    observer: &mut impl Observer,
) -> Result<usize, DecodeError> {
    let reader = Reader::new(header, message);
    let budget = Budget::for_bits(reader.bits_left());
    let mut walker = Walker {
        pass: Pass { subsets: reader.subsets, repeats: 1, budget, end: 0 },
        reader,
        observer,
        operators: Operators::default(),
        bitmaps: program.has_markers.then(Bitmaps::default),
        new_references,
        is_superseded: false,
    };
    let passes = if header.compressed { header.subsets.min(1) } else { header.subsets };
    for _ in 0..passes {
        walker.subsets(program).map_err(|error| error.at(walker.reader.position() / 8))?;
    }
    Ok(walker.reader.bits_left())
}

struct Walker<'a, O> {
    reader: Reader<'a>,
    observer: &'a mut O,
    pass: Pass,
    operators: Operators,
    /// Kept only for a program that has markers.
    bitmaps: Option<Bitmaps>,
    new_references: NewReferences,
    is_superseded: bool,
}

impl<'a, O: Observer> Walker<'a, O> {
    fn subsets(&mut self, program: &Program) -> Outcome {
        self.operators.reset();
        if let Some(bitmaps) = &mut self.bitmaps {
            bitmaps.reset();
        }
        self.run(&program.instructions)?;
        self.pass.end = self.reader.position();
        self.observer.end_subsets(&mut self.pass)
    }

    fn run(&mut self, mut instructions: &[Instruction]) -> Outcome {
        self.pass.budget.spend(1)?;
        while let Some(instruction) = instructions.split_off_first() {
            self.pass.budget.spend(1)?;
            match instruction {
                Instruction::Field(field) if self.operators.any => self.modified_field(field)?,
                Instruction::Field(field) => self.field(field, &field.element)?,
                Instruction::Group(group) => {
                    let (body, rest) = instructions.split_at(group.length);
                    self.group(group, body)?;
                    instructions = rest;
                }
                Instruction::Modify(operator) => self.operators.apply(*operator)?,
                Instruction::Characters(count) => {
                    self.column(usize::from(*count) * 8, Storage::Text)?;
                }
                Instruction::Bitmap(operator) => {
                    if let Some(bitmaps) = &mut self.bitmaps {
                        bitmaps.apply(*operator);
                    }
                }
                Instruction::Marker(marker) => self.marker(*marker)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn column(&mut self, width: usize, storage: Storage) -> Result<Column<'a>, DecodeError> {
        let column = self.reader.column(width, storage)?;
        self.observer.column(&column, storage)?;
        Ok(column)
    }

    #[inline]
    fn field(&mut self, field: &Field, element: &Element) -> Outcome {
        let is_text = element.kind == Kind::Text;
        let is_bitmap = self.bitmaps.is_some() && field.descriptor == DATA_PRESENT_INDICATOR;
        let storage = match field.descriptor.x() {
            _ if is_text => Storage::Text,
            31 if is_bitmap => Storage::Bitmap,
            31 => Storage::Count,
            _ => Storage::Number,
        };
        let column = self.column(element.width.into(), storage)?;
        if let Some(bitmaps) = &mut self.bitmaps {
            bitmaps.note(Stored { width: element.width, is_text })?;
            if is_bitmap && column.fits_a_number() {
                bitmaps.push_bit(column.count(0));
            }
        }
        if self.observer.awaits(field) && !self.is_superseded {
            self.observer.awaited(field, &column, is_text);
        }
        if field.role == Role::None || self.is_superseded {
            Ok(())
        } else if is_text {
            self.observer.text(field, &column, &mut self.pass)
        } else if column.fits_a_number() {
            let numbers = column.numbers(element.reference, element.scale);
            self.observer.numbers(field, &numbers, &mut self.pass)
        } else {
            Ok(())
        }
    }

    fn modified_field(&mut self, field: &Field) -> Outcome {
        if self.operators.omits(field.descriptor) {
            let stored = Stored { width: field.element.width, is_text: false };
            return self.bitmaps.as_mut().map_or(Ok(()), |bitmaps| bitmaps.note(stored));
        }
        if let Some(width) = self.operators.reference_width {
            let column = match self.new_references {
                NewReferences::Bare => self.column(width, Storage::Bare)?,
                NewReferences::Compressed => self.column(width, Storage::Count)?,
            };
            let bits = agreed(&column, "a new reference value")?;
            self.operators.set_reference(field.descriptor, bits, width);
            return Ok(());
        }
        if self.operators.associated_width() > 0 && field.descriptor.x() != 31 {
            self.column(self.operators.associated_width(), Storage::Count)?;
        }
        let element = if field.is_resizable {
            self.operators.modify(field.descriptor, field.element)?
        } else {
            field.element
        };
        self.field(field, &element)
    }

    fn group(&mut self, group: &Group, body: &[Instruction]) -> Outcome {
        let count = match group.count {
            Count::Fixed(count) => count.into(),
            Count::Delayed(width) | Count::Repeated(width) | Count::Stacked(width) => {
                if let Some(bitmaps) = &mut self.bitmaps {
                    bitmaps.note(Stored { width, is_text: false })?;
                }
                agreed(&self.column(width.into(), Storage::Count)?, "a replication factor")?
            }
        };
        let (repeats, was_superseded) = (self.pass.repeats, self.is_superseded);
        let is_repetition = matches!(group.count, Count::Repeated(_));
        let turns = if is_repetition { count.min(1) } else { count };

        let is_plain = !self.reader.compressed && !self.operators.any && self.bitmaps.is_none();
        let idle_bits = group.idle_bits.filter(|_| is_plain);
        if is_repetition {
            self.pass.repeats = repeats.saturating_mul(count);
        }
        for turn in 0..turns {
            if let Some(bits) = idle_bits.filter(|&bits| bits == 0 || !self.is_awaited(body)) {
                self.reader.skip(((turns - turn) as usize).saturating_mul(bits as usize))?;
                break;
            }
            self.run(body)?;
            if group.is_level {
                self.observer.end_level();
            }
            self.is_superseded |= matches!(group.count, Count::Stacked(_));
        }
        (self.pass.repeats, self.is_superseded) = (repeats, was_superseded);
        Ok(())
    }

    fn is_awaited(&self, body: &[Instruction]) -> bool {
        body.iter().any(|it| matches!(it, Instruction::Field(field) if self.observer.awaits(field)))
    }

    fn marker(&mut self, marker: Descriptor) -> Outcome {
        let Stored { width, is_text } =
            self.bitmaps.get_or_insert_default().next_referred(marker)?;
        // A difference statistic has one more bit, for its sign.
        let width = usize::from(width) + usize::from(marker.x() == 25);
        self.column(width, if is_text { Storage::Text } else { Storage::Number }).map(drop)
    }
}

/// A number that shapes the data, and on which compressed subsets must therefore agree.
#[inline]
fn agreed(column: &Column<'_>, what: &str) -> Result<u64, DecodeError> {
    let first = column.fits_a_number().then(|| column.count(0));
    let agreed = first.filter(|&first| (1..column.stored()).all(|at| column.count(at) == first));
    agreed.ok_or_else(|| {
        let text = format!("{what} is too wide, or differs between compressed subsets");
        DecodeError::new(ErrorKind::Invalid, text)
    })
}
