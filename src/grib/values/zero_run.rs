//! Describes the longest run of zeros in data of fixed width, where zeros are values like any other.
//!
//! A broken download leaves such a run, and so does a dry region. What tells them apart is how the
//! field meets the run, and how common its least value is elsewhere.

use super::data::Data;
use super::failure::Unpacked;
use super::ieee;
use super::packed::{Packed, Scheme};
use super::tally::Statistics;

/// The longest run of zero octets, if one has 32 or more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ZeroRun {
    /// Where it starts in the input.
    pub offset: u64,
    pub octets: u64,
    /// How many values lie wholly in it.
    pub values: u64,
    /// How many runs of 32 octets or more the field has, with this one.
    pub runs: u64,
    /// About how many values outside all runs are packed as zero.
    pub scattered: u64,
    /// The jump from the run's value to the field before and after it, as a share of the field's
    /// range. `None` at an end of the data.
    pub edges: [Option<f64>; 2],
}

impl ZeroRun {
    /// Whether it looks cut out of a field that otherwise seldom has its least value.
    pub fn is_abrupt(&self) -> bool {
        let mut edges = self.edges.iter().flatten();
        // A jump over the whole range is a mask's.
        self.runs <= 8
            && self.scattered <= 2 + self.values / 50
            && self.edges != [None; 2]
            && edges.all(|edge| (0.05..0.999).contains(edge))
    }
}

/// `count` values were unpacked, of which `zeros` were packed as zero.
pub fn describe(
    packed: &Packed<'_>,
    data: &mut Data<'_>,
    [count, zeros]: [u64; 2],
    Statistics { min, max, .. }: Statistics,
) -> Unpacked<Option<ZeroRun>> {
    let (start, bits) = match packed.scheme {
        Scheme::Simple => (0, packed.bits()?.into()),
        Scheme::Ieee => ieee::layout(packed).map(|(start, size)| (start, size * 8))?,
        _ => return Ok(None),
    };
    let (found, scaling) = (data.zeros()?, packed.scaling()?);
    if found.runs == 0 || bits == 0 || min == max {
        return Ok(None);
    }
    let from = found.longest.start.saturating_sub(start) * 8;
    let (first, end) = (from.div_ceil(bits), count.min((from + found.longest.length * 8) / bits));
    let mut jump = |index: Option<u64>| -> Unpacked<Option<f64>> {
        let Some(index) = index.filter(|&index| index < count) else { return Ok(None) };
        let (mut integer, mut float) = ([0], Vec::new());
        let size = if packed.scheme == Scheme::Simple {
            data.integers(index * bits, bits as u32, &mut integer)?;
            scaling.distance(integer[0].into())
        } else {
            ieee::read(
                data.view(start + index * bits / 8, bits as usize / 8)?,
                bits / 8,
                &mut float,
            );
            float[0].abs()
        };
        Ok(Some(size / (max - min)).filter(|share| !share.is_nan()))
    };
    // The value next to the run may have lost some of its bits to it, so the one beyond is taken.
    let edges = [jump(first.checked_sub(2))?, jump(Some(end + 1))?];
    Ok((first < end).then(|| ZeroRun {
        offset: data.offset_of(found.longest.start),
        octets: found.longest.length,
        values: end - first,
        runs: found.runs,
        scattered: zeros.saturating_sub(found.octets * 8 / bits),
        edges,
    }))
}
