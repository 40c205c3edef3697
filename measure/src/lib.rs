//! How every test measures sound. `f32::max` passes over NaN, and silence is equal to silence, so a
//! test that measures by hand can pass on a broken processor. These functions panic on both.

/// The highest magnitude, which may be zero. Use it for errors, and [`level`] for sound.
#[track_caller]
pub fn largest<T: Into<f64>>(values: impl IntoIterator<Item = T>) -> f64 {
    let mut largest = None;
    for value in values {
        let value: f64 = value.into();
        assert!(value.is_finite(), "a value is {value}");
        largest = Some(value.abs().max(largest.unwrap_or(0.0)));
    }
    largest.expect("there is nothing to measure")
}

/// The peak of all channels.
#[track_caller]
pub fn level(channels: &[impl AsRef<[f32]>]) -> f64 {
    let level = largest(channels.iter().flat_map(AsRef::as_ref).copied());
    assert!(level > 0.0, "the sound is silent");
    level
}

/// The largest difference between two sounds of the same size, at any one place.
#[track_caller]
pub fn difference(first: &[impl AsRef<[f32]>], second: &[impl AsRef<[f32]>]) -> f64 {
    level(first);
    level(second);
    assert_eq!(first.len(), second.len(), "the channels differ in number");
    let mut worst = 0.0;
    for (first, second) in first.iter().map(AsRef::as_ref).zip(second.iter().map(AsRef::as_ref)) {
        assert_eq!(first.len(), second.len(), "the channels differ in length");
        worst = largest(first.iter().zip(second).map(|(a, b)| a - b)).max(worst);
    }
    worst
}

/// The largest step from one sample to the next.
#[track_caller]
pub fn steepness(samples: &[f32]) -> f64 {
    level(&[samples]);
    largest(samples.windows(2).map(|pair| pair[1] - pair[0]))
}

/// The largest second difference, which a click raises and a low tone does not.
#[track_caller]
pub fn roughness(samples: &[f32]) -> f64 {
    level(&[samples]);
    largest(samples.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]))
}

/// The place of the highest magnitude.
#[track_caller]
pub fn loudest(samples: &[f32]) -> usize {
    let level = level(&[samples]);
    samples.iter().position(|sample| f64::from(sample.abs()) == level).expect("it is among them")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_give_their_values_and_refuse_nan_and_silence() {
        type Measure = fn(&[f32]) -> f64;
        let measures: [(Measure, f64); _] = [
            (|samples| level(&[samples]), 2.0),
            (|samples| difference(&[samples], &[[1.0; 3]]), 3.0),
            (steepness, 3.0),
            (roughness, 5.0),
            (|samples| loudest(samples) as f64, 1.0),
        ];
        for (measure, expected) in measures {
            assert_eq!(measure(&[0.0, -2.0, 1.0]), expected);
            for broken in [[0.0; 3], [1.0, f32::NAN, 1.0]] {
                assert!(std::panic::catch_unwind(|| measure(&broken)).is_err());
            }
        }
    }
}
