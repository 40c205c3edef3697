//! Random numbers that projects depend on. A crate would be free to change its own.

/// The number at `place`, from -1 to 1, by the mixing function of SplitMix64.
pub(crate) fn drawn(place: i64) -> f64 {
    let mut bits = (place as u64).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits ^ bits >> 31) as i64 as f64 / i64::MAX as f64
}
