//! A descriptor list as a flat program, which serves all messages that share the list.

use super::Descriptor;
use super::descriptor::Family;
use super::role::{CloudGroup, Role};
use crate::tables::bufr::Element;

/// The count of octets before each of NCEP's subsets, and the bits that fill its last octet.
const NCEP_PADDING: [u32; 2] = [63_000, 63_255];

#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub descriptor: Descriptor,
    pub element: Element,
    pub role: Role,
    /// Operators resize neither class 31 nor an element whose width 206YYY gave.
    pub is_resizable: bool,
    /// Whether it is the report's own height, whatever else its role makes it.
    pub is_height: bool,
    /// Its place in the program's `elements`, from 1; 0 if it is not listed there.
    pub slot: u16,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Count {
    Fixed(u8),
    /// The count precedes the group in the data, in this many bits.
    Delayed(u16),
    /// Likewise, but the group's data is stored once and stands for every turn.
    Repeated(u16),
    /// As `Delayed`, but the turns after the first hold superseded values.
    Stacked(u16),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    pub count: Count,
    /// How many of the following instructions are replicated.
    pub length: usize,
    /// The bits of one plain turn, if it holds only elements that have no role.
    pub idle_bits: Option<u32>,
    /// Whether each turn is one level, whose vertical coordinate ends with it.
    pub is_level: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Field(Field),
    Group(Group),
    /// An operator that changes how elements are stored.
    Modify(Descriptor),
    /// 205YYY: this many characters.
    Characters(u8),
    /// An operator that begins, reuses or cancels a bitmap.
    Bitmap(Descriptor),
    /// 2XX255: a value for the bitmap's next element.
    Marker(Descriptor),
}

#[derive(Debug, Default)]
pub(super) struct Program {
    pub instructions: Vec<Instruction>,
    /// The distinct elements in order, without those that only shape the data.
    pub elements: Vec<Descriptor>,
    pub has_markers: bool,
    pub has_new_references: bool,
    pub has_quality: bool,
    pub has_time_offsets: bool,
    /// A descriptor that the message's table version lacks, and that another version supplied.
    pub borrowed: Option<Descriptor>,
}

impl Program {
    fn fields(&mut self) -> impl DoubleEndedIterator<Item = &mut Field> {
        self.instructions.iter_mut().filter_map(|instruction| match instruction {
            Instruction::Field(field) => Some(field),
            _ => None,
        })
    }

    /// Tells what each vertical significance (008002) introduces, by the elements after it.
    pub fn name_cloud_groups(&mut self) {
        let mut following = [0; 3];
        for field in self.fields().rev() {
            if field.descriptor.number() == 8002 && field.role == Role::None {
                field.role = Role::CloudGroup(CloudGroup::before(following));
            }
            if !matches!(field.descriptor.x(), 31 | 33) {
                following = [field.descriptor.number(), following[0], following[1]];
            }
        }
    }

    /// Two years in a row, and the parts of a time after them, are the period of CLIMAT's normals.
    pub fn forget_reference_periods(&mut self) {
        let mut fields: Vec<_> = self.fields().collect();
        for run in fields.chunk_by_mut(|a, b| a.descriptor.x() == 4 && b.descriptor.x() == 4) {
            let are_years = |pair: &[&mut Field]| pair.iter().all(|it| it.role == Role::Time(0));
            if let Some(start) = run.windows(2).position(are_years) {
                let parts = run[start..].iter_mut().filter(|it| matches!(it.role, Role::Time(_)));
                parts.for_each(|field| field.role = Role::None);
            }
        }
    }

    /// Gives each field its slot.
    pub fn list_elements(&mut self) {
        let is_listed = |it: &Descriptor| {
            it.family() == Family::Element && it.x() != 31 && !NCEP_PADDING.contains(&it.number())
        };
        let mut elements: Vec<_> =
            self.fields().map(|it| it.descriptor).filter(is_listed).collect();
        elements.sort_unstable();
        elements.dedup();
        for field in self.fields() {
            field.slot = elements.binary_search(&field.descriptor).map_or(0, |at| at as u16 + 1);
        }
        self.elements = elements;
    }
}
