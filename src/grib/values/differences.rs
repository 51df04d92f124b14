//! Undoes spatial differencing (template 5.3): adds differences up to integers again.

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::failure::{Failure, Unpacked, damaged};
use super::sink::{BLOCK, MISSING, Sink};
use super::vector::Vector;
use crate::base::text::thousands;

/// A slope takes time but no data, so a few octets could otherwise keep a thread busy for long.
const LONGEST_SLOPES: u64 = 250_000_000;

/// Stands between the groups and the sink. Of order 0, it only passes integers on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Differences {
    /// 0 to 3.
    pub order: usize,
    /// The first `order` integers, which have no differences.
    first: [i64; 3],
    /// What was taken from each difference to make it positive.
    least: i64,
    started: usize,
    /// How many integers were worked out one by one from repeated differences.
    sloped: u64,
    /// The last integer, and its first and second differences.
    last: [i64; 3],
}

impl Differences {
    pub fn new(order: usize, first: [i64; 3], least: i64) -> Self {
        Self { order, first, least, ..Self::default() }
    }

    /// Adds up as much as fits 32-bit lanes, and returns how much that was.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    fn add_up_in_lanes(&mut self, vector: Vector, is_marked: bool, block: &mut [u32]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let (Vector::Avx2(token), [level, slope, _]) = (vector, self.last)
            && [level, slope, self.least].iter().all(|number| number.abs() < avx2::SUMMABLE)
        {
            let (mut last, least) = ([level as i32, slope as i32], self.least as i32);
            let block = block.as_chunks_mut().0;
            let rounds = match self.order {
                1 => avx2::add_up(token, false, is_marked, least, &mut last, block),
                2 => avx2::add_up(token, true, is_marked, least, &mut last, block),
                _ => 0,
            };
            [self.last[0], self.last[1]] = last.map(i64::from);
            return rounds * super::vector::LANES;
        }
        0
    }

    /// Returns a number with a bit above the 32nd if some integer was negative or too large.
    #[inline(always)]
    fn add_up<const ORDER: usize, const MARKED: bool>(&mut self, block: &mut [u32]) -> i64 {
        let (mut last, least, mut seen) = (self.last, self.least, 0);
        for slot in block {
            if MARKED && *slot == MISSING {
                continue;
            }
            let mut carried = i64::from(*slot) + least;
            for sum in last[..ORDER].iter_mut().rev() {
                *sum = sum.wrapping_add(carried);
                carried = *sum;
            }
            (*slot, seen) = (carried as u32, seen | carried);
        }
        self.last = last;
        seen
    }

    fn restore<const MARKED: bool>(&mut self, vector: Vector, mut block: &mut [u32]) -> Unpacked {
        let mut seen = 0;
        while self.started < self.order
            && let Some((slot, rest)) = std::mem::take(&mut block).split_first_mut()
        {
            if !MARKED || *slot != MISSING {
                let (integer, [previous, slope, _]) = (self.first[self.started], self.last);
                self.last = [integer, integer - previous, integer - previous - slope];
                (*slot, seen, self.started) = (integer as u32, seen | integer, self.started + 1);
            }
            block = rest;
        }
        seen |= vector.run(
            #[inline(always)]
            |vector| {
                let done = self.add_up_in_lanes(vector, MARKED, block);
                match self.order {
                    0 => 0,
                    1 => self.add_up::<1, MARKED>(&mut block[done..]),
                    2 => self.add_up::<2, MARKED>(&mut block[done..]),
                    _ => self.add_up::<3, MARKED>(&mut block[done..]),
                }
            },
        );
        match seen >> 32 {
            0 => Ok(()),
            ..0 => damaged("the differences add up to values below the field's least"),
            _ => damaged("the differences overflow"),
        }
    }

    /// Passes a block on. In a marked one, `MISSING` stays as it is.
    pub fn pass(
        &mut self,
        block: &mut [u32],
        is_marked: bool,
        vector: Vector,
        sink: &mut dyn Sink,
    ) -> Unpacked {
        if is_marked {
            self.restore::<true>(vector, block).map(|()| sink.marked(block))
        } else {
            self.restore::<false>(vector, block).map(|()| sink.integers(block))
        }
    }

    /// Passes on `count` equal differences. Where the field is flat, that takes no time.
    pub fn repeat(&mut self, difference: u32, mut count: u64, sink: &mut dyn Sink) -> Unpacked {
        if self.order == 0 {
            sink.repeat(difference, count);
            return Ok(());
        }
        while count > 0 {
            let is_level = self.last[1..self.order].iter().all(|&slope| slope == 0);
            if self.started == self.order && is_level && i64::from(difference) + self.least == 0 {
                sink.repeat(self.last[0] as u32, count);
                break;
            }
            if self.sloped > LONGEST_SLOPES {
                let most = thousands(LONGEST_SLOPES);
                return Err(Failure::TooLarge(format!("over {most} values lie on even slopes")));
            }
            self.sloped += count.min(BLOCK as u64);
            let mut block = vec![difference; count.min(BLOCK as u64) as usize];
            self.pass(&mut block, false, Vector::Plain, sink)?;
            count -= block.len() as u64;
        }
        Ok(())
    }
}
