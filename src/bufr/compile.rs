//! Compiles a descriptor list into a program: sequences expanded, tables looked up and roles given.

use super::descriptor::Family;
use super::program::{Count, Field, Group, Instruction, Program};
use super::role::{self, Role, Setting};
use super::tables::{Lookup, Provenance};
use super::{DecodeError, Descriptor, ErrorKind, Header, limits};
use crate::tables::bufr::{Element, Kind};

/// NCEP's sequence that replicates the versions of one value, newest first.
const NCEP_EVENT_STACK: u32 = 360_003;

impl Program {
    /// An error's offset counts from the first descriptor.
    pub fn compile(header: &Header<'_>, tables: &Lookup<'_>) -> Result<Self, DecodeError> {
        let words: Vec<u16> = header.descriptors().map(|descriptor| descriptor.0).collect();
        let setting = Setting::of(header);
        let most_expanded = limits::expansion(words.len());
        let program = Self::default();
        let mut compiler =
            Compiler { tables, setting, program, open_groups: 0, expanded: 0, most_expanded };
        let mut rest = &words[..];
        while !rest.is_empty() {
            let offset = (words.len() - rest.len()) * 2;
            compiler.next(&mut rest, 0).map_err(|error| error.at(offset))?;
        }
        if setting.has_cloud_groups() {
            compiler.program.name_cloud_groups();
        }
        compiler.program.forget_reference_periods();
        compiler.program.list_elements();
        Ok(compiler.program)
    }
}

struct Compiler<'a> {
    tables: &'a Lookup<'a>,
    setting: Setting,
    program: Program,
    open_groups: usize,
    expanded: usize,
    most_expanded: usize,
}

fn take(list: &mut &[u16]) -> Option<Descriptor> {
    list.split_off_first().copied().map(Descriptor)
}

fn invalid(text: String) -> DecodeError {
    DecodeError::new(ErrorKind::Invalid, text)
}

/// Each method that compiles says whether it met a vertical coordinate that is still in force.
impl<'a> Compiler<'a> {
    fn all(&mut self, mut list: &[u16], depth: usize) -> Result<bool, DecodeError> {
        if depth > limits::NESTING {
            return Err(limits::exceeded(limits::NESTING, "nested sequences and replications"));
        }
        let mut opens_level = false;
        while !list.is_empty() {
            opens_level |= self.next(&mut list, depth)?;
        }
        Ok(opens_level)
    }

    /// Compiles the list's first descriptor, with those that it governs.
    fn next(&mut self, list: &mut &[u16], depth: usize) -> Result<bool, DecodeError> {
        let Some(descriptor) = take(list) else { return Ok(false) };
        self.expanded += 1;
        if self.expanded > self.most_expanded {
            return Err(limits::exceeded(self.most_expanded, "expanded descriptors"));
        }
        match descriptor.family() {
            Family::Element => {
                let field = self.field(descriptor)?;
                self.program.instructions.push(Instruction::Field(field));
                Ok(field.role.opens_level())
            }
            Family::Replication => {
                let count = match descriptor.y() {
                    0 => self.delayed_count(descriptor, take(list))?,
                    turns => Count::Fixed(turns),
                };
                self.group(descriptor, count, list, depth)
            }
            Family::Operator => {
                let instruction = self.operator(descriptor, list)?;
                self.program.instructions.push(instruction);
                Ok(false)
            }
            Family::Sequence => match *self.sequence(descriptor)? {
                // NCEP wraps a replication in a sequence, and puts the group after that.
                [head @ 0x4100, factor] => {
                    let count =
                        match self.delayed_count(Descriptor(head), Some(Descriptor(factor)))? {
                            Count::Delayed(width) if descriptor.number() == NCEP_EVENT_STACK => {
                                Count::Stacked(width)
                            }
                            count => count,
                        };
                    self.group(Descriptor(head), count, list, depth)
                }
                ref members => self.all(members, depth + 1),
            },
        }
    }

    fn sequence(&mut self, descriptor: Descriptor) -> Result<&'a [u16], DecodeError> {
        let found = self.tables.sequence(descriptor);
        self.known(descriptor, found)
    }

    fn known<T>(
        &mut self,
        descriptor: Descriptor,
        found: Option<(T, Provenance)>,
    ) -> Result<T, DecodeError> {
        let (entry, provenance) = found.ok_or_else(|| self.tables.unknown(descriptor))?;
        if provenance == Provenance::OtherVersion {
            self.program.borrowed.get_or_insert(descriptor);
        }
        Ok(entry)
    }

    fn field(&mut self, descriptor: Descriptor) -> Result<Field, DecodeError> {
        let entry = self.known(descriptor, self.tables.element(descriptor))?;
        let mut before = self.program.instructions.iter().rev().take(4);
        let before = before.find(|instruction| !matches!(instruction, Instruction::Modify(_)));
        let leads_group = matches!(before, Some(Instruction::Group(_)));
        let role = entry.role.unwrap_or_else(|| role::of(descriptor, self.setting, leads_group));
        self.program.has_time_offsets |= matches!(role, Role::TimeOffset(_));
        let is_height =
            role == Role::Height || role::is_height(descriptor, self.setting, self.open_groups > 0);
        Ok(Field {
            descriptor,
            element: entry.element,
            role: if is_height && role == Role::None { Role::Height } else { role },
            is_resizable: descriptor.x() != 31,
            is_height,
            slot: 0,
        })
    }

    /// Regulation 94.5.4 fixes the widths of WMO's factors, which so need no table.
    fn delayed_count(
        &mut self,
        head: Descriptor,
        factor: Option<Descriptor>,
    ) -> Result<Count, DecodeError> {
        let Some(factor) = factor.filter(|it| it.number() / 1000 == 31) else {
            return Err(invalid(format!(
                "no replication factor follows delayed replication {head}"
            )));
        };
        Ok(match factor.y() {
            0 => Count::Delayed(1),
            1 => Count::Delayed(8),
            2 => Count::Delayed(16),
            11 => Count::Repeated(8),
            12 => Count::Repeated(16),
            // Météo-France counts the pixels of a radar image in 32 bits.
            192.. => Count::Delayed(self.known(factor, self.tables.element(factor))?.element.width),
            _ => return Err(invalid(format!("{factor}, after {head}, is no replication factor"))),
        })
    }

    fn group(
        &mut self,
        replication: Descriptor,
        count: Count,
        list: &mut &[u16],
        depth: usize,
    ) -> Result<bool, DecodeError> {
        let members = list.split_off(..usize::from(replication.x())).ok_or_else(|| {
            invalid(format!("replication {replication} covers more descriptors than follow it"))
        })?;
        let start = self.program.instructions.len();
        let mut group = Group { count, length: 0, idle_bits: None, is_level: false };
        self.program.instructions.push(Instruction::Group(group));
        self.open_groups += 1;
        let opens_level = self.all(members, depth + 1)?;
        self.open_groups -= 1;

        let body = &self.program.instructions[start + 1..];
        group.length = body.len();
        group.idle_bits = body.iter().try_fold(0_u32, |bits, instruction| match instruction {
            Instruction::Field(field) if field.role == Role::None => {
                bits.checked_add(field.element.width.into())
            }
            _ => None,
        });
        // An optional block or a stack is part of a level, and not a list of them.
        group.is_level = opens_level && !matches!(count, Count::Delayed(1) | Count::Stacked(_));
        self.program.instructions[start] = Instruction::Group(group);
        Ok(opens_level && !group.is_level)
    }

    fn operator(
        &mut self,
        operator: Descriptor,
        list: &mut &[u16],
    ) -> Result<Instruction, DecodeError> {
        self.program.has_new_references |= operator.x() == 3;
        self.program.has_quality |= operator.x() == 22;
        Ok(match (operator.x(), operator.y()) {
            // The event operators, 241 to 243, only bracket descriptors.
            (1..=4 | 7 | 8 | 21, _) | (41..=43, 0 | 255) => Instruction::Modify(operator),
            (5, characters) => Instruction::Characters(characters),
            (6, width) => {
                let descriptor = take(list)
                    .ok_or_else(|| invalid(format!("no descriptor follows operator {operator}")))?;
                Instruction::Field(self.field_of_width(descriptor, width.into()))
            }
            (22..=25 | 32 | 35..=37, 0) | (37, 255) => Instruction::Bitmap(operator),
            (23..=25 | 32, 255) => {
                self.program.has_markers = true;
                Instruction::Marker(operator)
            }
            _ => {
                let text =
                    format!("operator {operator} is not in table C; ask the sender about it");
                return Err(DecodeError::new(ErrorKind::UnknownDescriptor, text));
            }
        })
    }

    /// The element after 206YYY, which has a meaning only if the tables agree on its width.
    fn field_of_width(&mut self, descriptor: Descriptor, width: u16) -> Field {
        let agrees = self.tables.element(descriptor).is_some_and(|(entry, provenance)| {
            entry.element.width == width && provenance == Provenance::Named
        });
        let known = if agrees { self.field(descriptor).ok() } else { None };
        let element = Element { kind: Kind::Code, scale: 0, reference: 0, width };
        let (role, is_resizable) = (Role::None, false);
        let opaque = Field { descriptor, element, role, is_resizable, is_height: false, slot: 0 };
        Field { is_resizable, ..known.unwrap_or(opaque) }
    }
}
