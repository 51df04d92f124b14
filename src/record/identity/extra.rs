//! The header octets that set a field apart and that no column spells out.
//!
//! Sizes of ensembles, data cut-offs, counts of missing values and vertical coordinates say how a
//! field was made and not what it is, and so are left out.

use std::hash::Hash;

use super::digest::Digest;
use crate::grib::edition1::{self, Extension};
use crate::grib::edition2::{self, statistic_word};
use crate::record::{Body, Record};
use crate::tables::templates::Block;

impl Record<'_> {
    /// A hash of those octets, if there are any.
    pub fn extra_id(&self) -> Option<u64> {
        if self.plainly_has_no_extra() {
            return None;
        }
        let mut digest = Digest::default();
        self.add_extra(&mut digest);
        (!digest.is_empty()).then(|| digest.wide() as u64 >> 16)
    }

    /// A short cut for the commonest field.
    #[inline]
    fn plainly_has_no_extra(&self) -> bool {
        self.grib2().is_some_and(|field| {
            (field.product.template, field.product.is_cut, field.head(2).len()) == (0, false, 0)
                && field.identification.time_significance <= 1
                && self.steps().end.is_some()
                && self.reference_time().is_some()
        })
    }

    pub(super) fn add_extra(&self, digest: &mut Digest) {
        let (stated, steps) = (self.stated_time(), self.steps());
        let has_steps = steps.start.is_some() && steps.end.is_some();
        match self.body {
            Body::Grib1(field) => of_grib1(&field.product, has_steps, digest),
            Body::Grib2(field) => {
                section_2(field, digest);
                section_4(field.product, has_steps, digest);
                if let significance @ 2..=254 = field.identification.time_significance {
                    digest.add(b'S', &[significance]);
                }
            }
            Body::Bufr(_) => return,
        }
        if self.reference_time().is_none() && !stated.has_no_year() {
            stated.hash(digest);
        }
    }
}

fn of_grib1(product: &edition1::Product<'_>, has_steps: bool, digest: &mut Digest) {
    let edition1::Product { time_range, time_unit, p1, p2, averaged, .. } = *product;
    // The steps and the step type say all about a single time or a single interval.
    if !has_steps || !matches!(time_range, 0..=5 | 10) || averaged > 1 {
        let [high, low] = averaged.to_be_bytes();
        digest.add(b'T', &[time_range, time_unit, p1, p2, high, low]);
    }
    match product.extension {
        Extension::Ecmwf(local) if local.number == 1 => {}
        Extension::Ecmwf(local) => digest.add(local.number as u8, local.body()),
        _ => unread(product.local, digest),
    }
}

/// A local section that is all zeros is padding.
fn unread(octets: &[u8], digest: &mut Digest) {
    if octets.iter().any(|&octet| octet != 0) {
        digest.add(b'L', octets);
    }
}

fn section_2(field: &edition2::Field<'_>, digest: &mut Digest) {
    let is_labels_alone = field.local().is_some_and(|local| {
        local.number == 1 && local.body().is_empty() && field.project().is_none()
    });
    if !is_labels_alone {
        unread(field.local_octets(), digest);
    }
}

fn section_4(product: &edition2::Product<'_>, has_steps: bool, digest: &mut Digest) {
    let Some(blocks) = product.layout.filter(|_| !product.is_cut) else {
        return digest.add(b'P', product.octets);
    };
    for &block in blocks {
        match (block, product.block(block)) {
            (Block::Parameter | Block::Surfaces | Block::Process | Block::Observation, _) => {}
            (Block::ForecastTime, _) if has_steps => {}
            (Block::Member | Block::LargeMember | Block::UntypedMember, _) => {
                // The number alone says that a member is the control, or is perturbed.
                match product.member() {
                    Some((255, _) | (1, 0) | (3, 1..)) | None => {}
                    Some((kind, _)) => digest.add(b'M', &[kind]),
                }
            }
            (Block::Interval | Block::Range, _) if has_steps => ranges(product, digest),
            (Block::Derived | Block::LargeDerived, Some([..=9, ..])) => {}
            (Block::Percentile | Block::Quantile, _) => {}
            (_, octets) => digest.add(b'B', octets.unwrap_or_default()),
        }
    }
}

/// All of the time ranges but the outermost length, which the steps give.
fn ranges(product: &edition2::Product<'_>, digest: &mut Digest) {
    let Some(interval) = product.interval() else { return };
    for (at, range) in interval.ranges().enumerate() {
        let is_continuous = range.increment_kind == 2 && range.increment.count == 0;
        if interval.count() > 1 || !is_continuous || statistic_word(range.statistic).is_none() {
            digest.add(b'R', &[range.statistic, range.increment_kind]);
            for amount in [Some(range.increment), (at > 0).then_some(range.length)].iter().flatten()
            {
                amount.seconds_from(None).ok_or((amount.unit, amount.count)).hash(digest);
            }
        }
    }
}
