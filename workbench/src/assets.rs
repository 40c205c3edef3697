//! `cargo xtask assets`: the built-in head and how close it comes to its measurements, and the
//! powers that `Hold` counts on.

use anyhow::{Context, Result};
use std::f64::consts::TAU;
use std::path::Path;
use zonal_core::files::{sofa, write_whole};
use zonal_core::head::{Head, Measurement};
use zonal_core::layout::Extent;
use zonal_core::{Basis, MAX_CHANNELS};

pub fn derive_head(source: &Path) -> Result<()> {
    let bytes = std::fs::read(source).with_context(|| {
        format!("{} cannot be read. Install Debian's libmysofa1, or name a copy", source.display())
    })?;
    let (rate, measurements) = sofa::parse(bytes)?;
    let head = Head::from_measurements("MIT KEMAR", rate, &measurements)?.to_bytes();
    let path = xtask::root().join("core/assets/kemar.head");
    write_whole(&path, &head)?;
    println!("Wrote {} ({} kB)", path.display(), head.len() / 1000);
    report_errors(&Head::from_bytes(&head)?, rate, &measurements);
    Ok(())
}

/// From the head that is compiled in, so a new head needs a second run.
pub fn derive_powers() -> Result<()> {
    let path = xtask::root().join("core/assets/hold.powers");
    write_whole(&path, &zonal_core::hold::derive_table())?;
    println!("Wrote {}", path.display());
    Ok(())
}

/// How far the differences between the ears are from the measured ones, round the horizon.
fn report_errors(head: &Head, rate: f64, measurements: &[Measurement]) {
    println!("{:6}{:>22}{:>26}", "Order", "Level dB: mean, worst", "Time µs: mean, worst");
    for basis in [1, 3, 5, 7].map(Basis::Spherical) {
        let filters = head.filters(basis, rate);
        let mut errors = [Vec::new(), Vec::new()];
        for measured in
            measurements.iter().filter(|each| each.direction.elevation_degrees().abs() < 1.0)
        {
            let mut gains = [0.0; MAX_CHANNELS];
            basis.evaluate(measured.direction, &mut gains);
            let tap = |ear: usize, at: usize| {
                filters.iter().zip(gains).map(|(each, gain)| each[ear][at] * gain as f32).sum()
            };
            let played =
                [0, 1].map(|ear| (0..filters[0][0].len()).map(|at| tap(ear, at)).collect());
            let [(levels, time), (true_levels, true_time)] =
                [&played, &measured.ears].map(|ears| differences(ears, rate));
            errors[0].extend(
                levels
                    .iter()
                    .zip(true_levels)
                    .map(|(level, true_level)| (level - true_level).abs()),
            );
            errors[1].push(1e6 * (time - true_time).abs());
        }
        let [level, time] = errors.map(Extent::of);
        println!(
            "{:<6}{:15.1}{:7.1}{:19.0}{:7.0}",
            basis.order(),
            level.mean,
            level.max,
            time.mean,
            time.max
        );
    }
}

/// Left against right: in dB for the octaves from 500 Hz to 8 kHz, and in seconds from 400 to 1400 Hz.
fn differences(ears: &[Vec<f32>; 2], rate: f64) -> ([f64; 5], f64) {
    // The power and the phase of one ear.
    let at = |ear: usize, hertz: f64| {
        let (real, imaginary) =
            (0..).zip(&ears[ear]).fold((0.0, 0.0), |sum, (index, &tap): (u32, _)| {
                let (sine, cosine) = (TAU * hertz * f64::from(index) / rate).sin_cos();
                (sum.0 + f64::from(tap) * cosine, sum.1 - f64::from(tap) * sine)
            });
        (real * real + imaginary * imaginary, f64::atan2(imaginary, real))
    };
    let octave = |ear, centre: f64| {
        (-8..=8).map(|step| at(ear, centre * (f64::from(step) / 16.0).exp2()).0).sum::<f64>()
    };
    let levels = [500.0, 1e3, 2e3, 4e3, 8e3]
        .map(|centre| 10.0 * (octave(0, centre) / octave(1, centre)).log10());
    let phases: Vec<(f64, f64)> = (8..=28)
        .map(|step| 50.0 * f64::from(step))
        .map(|hertz| (hertz, at(0, hertz).1 - at(1, hertz).1))
        .collect();
    let correlation = |lag: &f64| {
        phases.iter().map(|(hertz, phase)| (phase - TAU * hertz * lag).cos()).sum::<f64>()
    };
    let lags = (-1000..=1000).map(|microseconds| 1e-6 * f64::from(microseconds));
    (levels, lags.max_by(|a, b| correlation(a).total_cmp(&correlation(b))).unwrap_or(0.0))
}
