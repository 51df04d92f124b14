//! Section 4: finds the blocks of a product template, whose places depend on counts inside it.

use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{recognize, rest};
use nom::number::complete::{be_u16, u8};

use super::Identification;
use crate::frame::Section;
use crate::grib::Parsed;
use crate::tables::templates::{self, Block, Piece};

pub struct Product<'a> {
    pub template: u16,
    /// NV: how many vertical coordinate values follow the template.
    pub coordinate_values: u16,
    /// The template's blocks, unless it is unknown.
    pub layout: Option<&'static [Block]>,
    /// Whether the section ends before its template does.
    pub is_cut: bool,
    /// Octet 10 on.
    pub octets: &'a [u8],
    /// Each block's start and end in `octets`; both are 0 for a block that is not there.
    spans: [[u16; 2]; Block::ALL.len()],
}

/// One block's octets.
fn block<'a>(pieces: &'static [Piece]) -> impl Parser<&'a [u8], Output = &'a [u8], Error = ()> {
    recognize(move |mut input: &'a [u8]| {
        let mut count = 0;
        for piece in pieces {
            input = match *piece {
                Piece::Fixed(length) => take(length)(input)?.0,
                Piece::Count => u8.map(|found| count = usize::from(found)).parse(input)?.0,
                Piece::Repeat(length) => take(count * usize::from(length))(input)?.0,
                Piece::Rest => rest(input)?.0,
            };
        }
        Ok((input, ()))
    })
}

pub fn parse<'a>(section: Section<'a>, origin: &Identification) -> Parsed<'a, Product<'a>> {
    let (octets, (_, coordinate_values, template)) =
        (take(5_usize), be_u16, be_u16).parse(section.head)?;
    let layout = templates::blocks(template, origin.centre, origin.subcentre);
    let template_length = section.length.saturating_sub(4 * u64::from(coordinate_values));
    let (mut spans, mut input, mut is_cut) = ([[0; 2]; Block::ALL.len()], octets, false);
    // Every template starts with the parameter, so that much is known even of an unknown one.
    for &listed in layout.unwrap_or(&[Block::Parameter]) {
        let (kind, pieces) = match (listed, template) {
            // The WMO gave this one a forecast time of two octets; some encoders write four.
            (Block::ForecastTime, 44) if template_length == 45 => (listed, &[Piece::Fixed(6)][..]),
            // ecCodes writes this one with the end of its interval, which the WMO's has not.
            (Block::Range, 1001) if template_length >= 46 => {
                (Block::Interval, Block::Interval.pieces())
            }
            _ => (listed, listed.pieces()),
        };
        let parsed = match pieces {
            // Most blocks are one piece, and this is the hottest loop of a scan.
            &[Piece::Fixed(length)] => take(length)(input),
            _ => block(pieces).parse(input),
        };
        let Ok((after, found)) = parsed else {
            is_cut = true;
            break;
        };
        let start = octets.len() - input.len();
        spans[kind as usize] = [start, start + found.len()].map(|at| at as u16);
        input = after;
    }
    Ok((input, Product { template, coordinate_values, layout, is_cut, octets, spans }))
}

impl<'a> Product<'a> {
    /// A block's octets, if the template has that block and the section holds it whole.
    pub fn block(&self, block: Block) -> Option<&'a [u8]> {
        let [start, end] = self.spans[block as usize].map(usize::from);
        (end > 0).then(|| &self.octets[start..end])
    }

    /// The first of these blocks that is there.
    pub fn either(&self, blocks: &[Block]) -> Option<&'a [u8]> {
        blocks.iter().find_map(|&block| self.block(block))
    }

    pub fn parameter(&self) -> Option<[u8; 2]> {
        self.block(Block::Parameter)?.try_into().ok()
    }

    pub fn surfaces(&self) -> Option<[u8; 12]> {
        self.block(Block::Surfaces)?.try_into().ok()
    }
}
