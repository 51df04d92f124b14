//! Parses sections 0 to 3 of a message, which need no tables.

use nom::bytes::complete::{tag, take};
use nom::combinator::{cond, map_opt};
use nom::multi::length_data;
use nom::number::complete::{be_u16, be_u24, u8 as octet};
use nom::{IResult, Parser};

use super::{Descriptor, EcmwfLocal};
use crate::base::time::Stated;
use crate::tables;

type Parsed<'a, T> = IResult<&'a [u8], T, ()>;

/// What sections 0 to 3 say (WMO regulations 94.1 to 94.5).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Header<'a> {
    pub master_table: u8,
    pub centre: u16,
    pub subcentre: u16,
    pub update_sequence: u8,
    pub data_category: u8,
    /// The international subcategory, which came with edition 4. Its 255 is `None` too.
    pub subcategory: Option<u8>,
    pub local_subcategory: u8,
    pub table_version: u8,
    pub local_table_version: u8,
    pub reference_time: Stated,
    pub subsets: u16,
    pub compressed: bool,
    pub local: Option<EcmwfLocal<'a>>,
    /// Two octets a descriptor.
    pub descriptor_octets: &'a [u8],
    /// Where the descriptors start in the message.
    pub(super) descriptors_start: usize,
    /// Where section 4's bits start and end in the message.
    pub(super) data_start: usize,
    pub(super) data_end: usize,
}

impl<'a> Header<'a> {
    /// Section 3's descriptors, unexpanded.
    pub fn descriptors(&self) -> impl ExactSizeIterator<Item = Descriptor> + Clone + use<'a> {
        Descriptor::all_in(self.descriptor_octets)
    }

    /// The data category's name in WMO's table A.
    pub fn category_name(&self) -> Option<&'static str> {
        tables::bufr::category_name(self.data_category)
    }

    /// Whether the message defines descriptors for those after it.
    pub fn holds_tables(&self) -> bool {
        self.data_category == 11
    }
}

/// Reads the header of an edition 2, 3 or 4 message.
///
/// `bytes` starts at `BUFR` and reaches at least to the end of section 4's length.
pub(crate) fn parse(bytes: &[u8]) -> Option<Header<'_>> {
    sections(bytes).ok().map(|(_, header)| header)
}

fn sections(bytes: &[u8]) -> Parsed<'_, Header<'_>> {
    let (rest, (_, _, edition)) = (tag("BUFR"), be_u24, octet).parse(bytes)?;
    let (rest, identification) = section(rest)?;
    let (_, (mut header, has_local_section)) = match edition {
        2 | 3 => identification_before_edition_4(identification, edition)?,
        4 => identification_of_edition_4(identification)?,
        _ => return Err(nom::Err::Error(())),
    };
    let (rest, local_section) = cond(has_local_section, section).parse(rest)?;
    let (rest, description) = section(rest)?;
    let (descriptors, (_, subsets, flags)) = (octet, be_u16, octet).parse(description)?;
    let section_4 = bytes.len() - rest.len();
    let (rest, data_length) = be_u24(rest)?;

    header.subsets = subsets;
    header.compressed = flags & 0x40 != 0;
    header.descriptor_octets = without_padding(descriptors);
    header.descriptors_start = section_4 - descriptors.len();
    header.data_start = section_4 + 4;
    header.data_end = header.data_start.max(section_4 + data_length as usize);
    header.local = local_section.and_then(|body| EcmwfLocal::parse(body, &header));
    if let Some(local) = header.local.filter(|_| edition < 4) {
        // The key states the century, which section 1 lacks.
        let year = &mut header.reference_time.year;
        if local.observed.year == *year - 100 {
            *year = local.observed.year;
        }
    }
    Ok((rest, header))
}

/// A section's octets after its length.
fn section(input: &[u8]) -> Parsed<'_, &[u8]> {
    length_data(map_opt(be_u24, |length| length.checked_sub(3))).parse(input)
}

/// Some encoders pad section 3 with more than the one octet that makes it even.
fn without_padding(octets: &[u8]) -> &[u8] {
    let mut octets = &octets[..octets.len() & !1];
    while let [rest @ .., 0, 0] = octets {
        octets = rest;
    }
    octets
}

fn identification_before_edition_4(input: &[u8], edition: u8) -> Parsed<'_, (Header<'_>, bool)> {
    let (rest, (master_table, origin, update_sequence, flags)) =
        (octet, be_u16, octet, octet).parse(input)?;
    let (rest, (data_category, local_subcategory, table_version, local_table_version)) =
        (octet, octet, octet, octet).parse(rest)?;
    let (rest, (year, month, day, hour, minute)) =
        (octet, octet, octet, octet, octet).parse(rest)?;
    let (subcentre, centre) = if edition == 2 { (0, origin) } else { (origin >> 8, origin & 255) };
    let year = full_year(year.into());
    let header = Header {
        master_table,
        centre,
        subcentre,
        update_sequence,
        data_category,
        local_subcategory,
        table_version,
        local_table_version,
        reference_time: Stated { year, month, day, hour, minute, second: 0 },
        ..Header::default()
    };
    Ok((rest, (header, flags & 0x80 != 0)))
}

fn identification_of_edition_4(input: &[u8]) -> Parsed<'_, (Header<'_>, bool)> {
    let (rest, (master_table, centre, subcentre, update_sequence, flags)) =
        (octet, be_u16, be_u16, octet, octet).parse(input)?;
    let (rest, (data_category, subcategory, local_subcategory)) =
        (octet, octet, octet).parse(rest)?;
    let (rest, (table_version, local_table_version, year)) = (octet, octet, be_u16).parse(rest)?;
    let (rest, &[month, day, hour, minute, second]) =
        map_opt(take(5_usize), <[u8]>::first_chunk).parse(rest)?;
    // A leap second is the one before it, as in the data.
    let (year, second) = (full_year(year.into()), if second == 60 { 59 } else { second });
    let header = Header {
        master_table,
        centre,
        subcentre,
        update_sequence,
        data_category,
        subcategory: (subcategory != 255).then_some(subcategory),
        local_subcategory,
        table_version,
        local_table_version,
        reference_time: Stated { year, month, day, hour, minute, second },
        ..Header::default()
    };
    Ok((rest, (header, flags & 0x80 != 0)))
}

/// Places a year of the century in 1951 to 2050. Encoders write 2000 as 0 or as 100, some
/// count on from 1900, and some still write two digits where four have room.
pub(super) fn full_year(year: i32) -> i32 {
    match year {
        0..=50 => 2000 + year,
        51..=254 => 1900 + year,
        _ => year,
    }
}
