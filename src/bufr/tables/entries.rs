//! Entries of tables B and D that were read at run time.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::decimal::Decimal;
use crate::bufr::Descriptor;
use crate::bufr::descriptor::Family;
use crate::bufr::role::Role;
use crate::tables::bufr::{Element, Kind};

/// An entry of table B.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::bufr) struct Entry {
    pub element: Element,
    /// A role that the table gives, in place of the one that follows from the descriptor.
    pub role: Option<Role>,
}

impl From<Element> for Entry {
    fn from(element: Element) -> Self {
        Self { element, role: None }
    }
}

/// Makes an element from a table's cells, or says which of them is wrong.
pub(in crate::bufr) fn element(
    [unit, scale, reference, width]: [&str; 4],
) -> Result<Element, String> {
    let unit = unit.to_ascii_lowercase();
    let kind = if unit.contains("ccitt") || unit.contains("ia5") || unit.starts_with("char") {
        Kind::Text
    } else if unit.contains("table") {
        Kind::Code
    } else {
        Kind::Number
    };
    Ok(Element {
        kind,
        scale: integer::<i8>("scale", scale)?.into(),
        reference: integer("reference value", reference)?,
        width: integer("width", width)?,
    })
}

/// Spreadsheets add a typographic minus, a fraction or an exponent; table messages pad after a sign.
fn integer<T: TryFrom<i64>>(what: &str, cell: &str) -> Result<T, String> {
    let plain = cell.replace('\u{2212}', "-").replace(char::is_whitespace, "").replace(',', ".");
    let may_be_thousands = plain.rsplit_once('.').is_some_and(|(_, fraction)| fraction.len() == 3);
    let whole = Decimal::parse(&plain).filter(|_| !may_be_thousands).and_then(Decimal::to_integer);
    let fitting = whole.and_then(|whole| whole.try_into().ok());
    fitting.ok_or_else(|| format!("the {what} {cell:?} is not a plain whole number in its range"))
}

/// A map by class and entry number. A clone shares each class until one of them changes it.
#[derive(Clone)]
struct Classes<T>([Option<Arc<[Option<T>; 256]>>; 64]);

impl<T> Default for Classes<T> {
    fn default() -> Self {
        Self([const { None }; 64])
    }
}

impl<T: Clone + PartialEq> Classes<T> {
    fn get(&self, descriptor: Descriptor) -> Option<&T> {
        self.0[usize::from(descriptor.x())].as_ref()?[usize::from(descriptor.y())].as_ref()
    }

    fn set(&mut self, descriptor: Descriptor, entry: T) -> bool {
        let is_new = self.get(descriptor) != Some(&entry);
        if is_new {
            let class = &mut self.0[usize::from(descriptor.x())];
            let class = class.get_or_insert_with(|| Arc::new([const { None }; 256]));
            Arc::make_mut(class)[usize::from(descriptor.y())] = Some(entry);
        }
        is_new
    }
}

#[derive(Clone, Default)]
pub(in crate::bufr) struct Entries {
    elements: Classes<Entry>,
    sequences: Classes<Arc<[u16]>>,
    /// Table A's mnemonics, by data category and, for those that state one, local subcategory.
    types: Arc<Types>,
}

type Types = BTreeMap<(u8, Option<u8>), Arc<str>>;

impl Entries {
    pub fn element(&self, descriptor: Descriptor) -> Option<Entry> {
        self.elements.get(descriptor).copied().filter(|_| descriptor.family() == Family::Element)
    }

    pub fn sequence(&self, descriptor: Descriptor) -> Option<&[u16]> {
        let members = self.sequences.get(descriptor)?;
        (descriptor.family() == Family::Sequence).then_some(members)
    }

    pub fn message_type(&self, category: u8, subcategory: u8) -> Option<&Arc<str>> {
        let of = |subcategory| self.types.get(&(category, subcategory));
        of(Some(subcategory)).or_else(|| of(None))
    }

    /// Names a type of message, and says whether that changed anything. NCEP's library takes the
    /// category and the subcategory from a mnemonic such as `NC002001`, and else uses the entry.
    pub fn set_message_type(&mut self, entry: Option<u8>, mnemonic: &str) -> bool {
        let number = |digits: std::ops::Range<usize>| mnemonic.get(digits)?.parse::<u8>().ok();
        let key = match (number(2..5), number(5..8), entry) {
            (Some(category), subcategory @ Some(_), _) => (category, subcategory),
            (_, _, Some(category)) => (category, None),
            _ => return false,
        };
        let is_new = self.types.get(&key).is_none_or(|known| **known != *mnemonic);
        if is_new {
            Arc::make_mut(&mut self.types).insert(key, mnemonic.into());
        }
        is_new
    }

    /// Defines an element, and says whether that changed anything.
    pub fn set_element(&mut self, descriptor: Descriptor, entry: Entry) -> bool {
        self.elements.set(descriptor, entry)
    }

    /// Defines a sequence, and says whether that changed anything.
    pub fn set_sequence(&mut self, descriptor: Descriptor, members: &[u16]) -> bool {
        self.sequences.set(descriptor, members.into())
    }
}
