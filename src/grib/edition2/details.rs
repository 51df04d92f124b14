//! What a product template says beyond the parameter, the level and the time.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::u8;

use super::Product;
use crate::Decimal;
use crate::grib::{Parsed, signed, unsigned};
use crate::tables::templates::Block;

/// A scale factor and a scaled value.
pub fn scaled(input: &[u8]) -> Parsed<'_, Decimal> {
    (signed(1), signed(4)).map(|(scale, value)| Decimal::new(value, -scale as i16)).parse(input)
}

/// A kind of interval, by code table 4.9 or 4.91, with its two limits.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub kind: u8,
    pub first: Decimal,
    pub second: Decimal,
}

fn limits(input: &[u8]) -> Parsed<'_, Limits> {
    (u8, scaled, scaled).map(|(kind, first, second)| Limits { kind, first, second }).parse(input)
}

/// A satellite's band: series, satellite, instrument and wave number.
pub type Band = (u64, u64, u64, Decimal);

impl<'a> Product<'a> {
    /// Code table 4.3, the background process and the forecast process.
    pub fn process(&self) -> Option<[u8; 3]> {
        let [kind, background, forecast] =
            match self.either(&[Block::Process, Block::Observation])? {
                &[kind, observing] => [kind, 255, observing],
                block => block.try_into().ok()?,
            };
        let kind = if self.states_process_first() { *self.octets.get(2)? } else { kind };
        Some([kind, background, forecast])
    }

    /// The WMO put the kind of process before the aerosol in these two, and only there.
    fn states_process_first(&self) -> bool {
        // ecCodes writes them in the usual order. Aerosol codes start at 0xf230, which tells.
        matches!(self.template, 47 | 83)
            && matches!(self.octets.get(2..4), Some([0..=0xf1, 0xf2..=0xff]))
    }

    /// The kind of member (code table 4.6), and its number.
    pub fn member(&self) -> Option<(u8, u32)> {
        match self.either(&[Block::Member, Block::LargeMember, Block::UntypedMember])? {
            &[kind, number, _] => Some((kind, number.into())),
            &[number, _] => Some((255, number.into())),
            large => Some((large[0], unsigned(&large[1..5]) as u32)),
        }
    }

    pub fn has_ensemble_size(&self) -> bool {
        matches!(self.block(Block::Member), Some([_, _, 1..=254]))
    }

    /// What was derived from an ensemble's members, by code table 4.7.
    pub fn derived(&self) -> Option<u8> {
        self.either(&[Block::Derived, Block::LargeDerived]).map(|block| block[0])
    }

    /// The 13 octets of a probability: its number, their total, and its limits.
    pub fn probability_octets(&self) -> Option<&'a [u8]> {
        let block = self.either(&[Block::Probability, Block::ProbabilityLargeEnsemble])?;
        Some(&block[block.len() - 13..])
    }

    pub fn probability(&self) -> Option<Limits> {
        Some(limits(&self.probability_octets()?[2..]).ok()?.1)
    }

    /// The interval in a block of sizes, wavelengths or wave periods.
    pub fn limits(&self, block: Block) -> Option<Limits> {
        let octets = match block {
            Block::AerosolSize if self.states_process_first() => {
                self.octets.get(if self.template == 47 { 5 } else { 6 }..)?
            }
            _ => self.block(block)?,
        };
        Some(limits(octets).ok()?.1).filter(|limits| limits.kind != 255)
    }

    /// A chemical or an aerosol, by common code table C-14.
    pub fn constituent(&self) -> Option<u16> {
        let block = self.either(&[Block::Chemical, Block::Aerosol])?;
        Some(unsigned(if self.states_process_first() { self.octets.get(3..5)? } else { block })
            as u16)
    }

    pub fn bands(&self) -> impl Iterator<Item = Band> + use<'a> {
        let (octets, size, channel) = match self.block(Block::Satellite) {
            Some(block) => (block, 11, 0_usize),
            None => (self.block(Block::SatelliteExtended).unwrap_or(&[0]), 19, 2),
        };
        octets[1..].chunks_exact(size).filter_map(move |band| {
            let code = || take(2_usize).map(unsigned);
            let (_, (series, satellite, instrument, _, wave_number)) =
                (code(), code(), code(), take(channel), scaled).parse(band).ok()?;
            Some((series, satellite, instrument, wave_number))
        })
    }
}
