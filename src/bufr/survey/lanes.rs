//! State that each subset has, stored once for as long as all subsets agree.

use crate::bufr::DecodeError;
use crate::bufr::bits::Numbers;
use crate::bufr::walk::Pass;

/// One value for each of the subsets that are walked at once.
#[derive(Clone, Debug)]
pub(super) enum Lanes<T> {
    Shared(T),
    Each(Vec<T>),
}

impl<T: Default> Default for Lanes<T> {
    fn default() -> Self {
        Self::Shared(T::default())
    }
}

impl Lanes<Option<i64>> {
    /// The whole part of each number.
    pub fn whole(numbers: &Numbers<'_>) -> Self {
        let whole = |value: Option<i64>| value.map(|value| numbers.whole(value));
        if numbers.is_shared() {
            Self::Shared(whole(numbers.get(0)))
        } else {
            Self::Each(numbers.stored().map(whole).collect())
        }
    }
}

impl<T: Copy> Lanes<T> {
    /// Makes the lanes from a function of the subset, which is called once if all agree.
    #[inline]
    pub fn build(
        count: usize,
        mut lane: impl FnMut(usize) -> Result<T, DecodeError>,
    ) -> Result<Self, DecodeError> {
        match count {
            1 => lane(0).map(Self::Shared),
            _ => (0..count).map(lane).collect::<Result<_, _>>().map(Self::Each),
        }
    }

    #[inline]
    pub fn get(&self, subset: usize) -> T {
        match self {
            Self::Shared(value) => *value,
            Self::Each(values) => values[subset],
        }
    }

    #[inline]
    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Shared(_))
    }
}

/// How many subsets must be visited, charged to the budget: one stands for all if they agree.
#[inline]
pub(super) fn to_visit(all_agree: bool, pass: &mut Pass) -> Result<usize, DecodeError> {
    if all_agree {
        return Ok(1);
    }
    pass.budget.spend(pass.subsets)?;
    Ok(pass.subsets)
}
