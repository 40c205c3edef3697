//! Sums over the degrees of a bus.
//!
//! A Multi needs a thousand sets of weights for one block. So they are worked out in arrays of `N`
//! degrees, which is [`FEW_DEGREES`] on all but the larger circles. Past the order they are zero.

use crate::{Basis, BusWeights, MAX_DEGREES};

/// Those of order 7.
pub(crate) const FEW_DEGREES: usize = 8;

/// `std::array::from_fn`, which often stays a call.
#[inline(always)]
pub(crate) fn each<T: Copy + Default, const N: usize>(value: impl Fn(usize) -> T) -> [T; N] {
    let mut values = [T::default(); N];
    for (n, slot) in values.iter_mut().enumerate() {
        *slot = value(n);
    }
    values
}

/// Joins halves, which suits vectors. `N` is 8, 16 or 32.
#[inline(always)]
pub(crate) fn reduce<T: Copy, const N: usize>(mut terms: [T; N], join: impl Fn(T, T) -> T) -> T {
    for half in [16, 8, 4] {
        for n in 0..if half < N { half } else { 0 } {
            terms[n] = join(terms[n], terms[n + half]);
        }
    }
    let mut four = [terms[0], terms[1], terms[2], terms[3]];
    if N > FEW_DEGREES {
        // Seeing that one value is wanted, the compiler would work out all terms one by one.
        four = std::hint::black_box(four);
    }
    join(join(four[0], four[2]), join(four[1], four[3]))
}

#[inline(always)]
pub(crate) fn sum<const N: usize>(term: impl Fn(usize) -> f64) -> f64 {
    reduce::<_, N>(each(term), |first, second| first + second)
}

/// Σ m_n p_n.
#[inline(always)]
pub(crate) fn total<const N: usize>(basis: Basis, term: impl Fn(usize) -> f64) -> f64 {
    const fn table(basis: Basis) -> BusWeights {
        let (mut table, mut n) = ([0.0; MAX_DEGREES], 0);
        while n < MAX_DEGREES {
            table[n] = basis.multiplicity(n);
            n += 1;
        }
        table
    }
    static TABLES: [BusWeights; 2] = [table(Basis::Spherical(0)), table(Basis::Circular(0))];
    let multiplicities = &TABLES[usize::from(basis.is_circular())];
    sum::<N>(|n| multiplicities[n] * term(n))
}
