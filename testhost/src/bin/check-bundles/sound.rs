//! Gains at order 7, and state from one format to the other.

use crate::{comes_true, expect, run_timers};
use anyhow::Result;
use zonal_core::params::{Param, Product, Settings};
use zonal_core::{Basis, Direction};
use zonal_testhost::{clap, vst3};

const RATE: f64 = 48_000.0;

fn are_near(first: &[f32], second: &[f32]) -> bool {
    first.len() == second.len() && first.iter().zip(second).all(|(a, b)| (a - b).abs() < 2e-5)
}

pub fn check(entry: &clap::PluginEntry, factory: &vst3::Factory) -> Result<()> {
    let mut harmonics = [0.0; 64];
    Basis::Spherical(7).evaluate(Direction::from_degrees(70.0, 20.0), &mut harmonics);
    let exact = harmonics.map(|gain| gain as f32);
    let aim = [(0, Param::Azimuth, 70.0), (0, Param::Elevation, 20.0)];
    let gains =
        clap::Plugin::start(entry, Product::Panner, (1, 64), RATE)?.render(&[[1.0]], 1, &aim)?;
    expect("CLAP gains at order 7", are_near(&gains.concat(), &exact), true)?;
    let gains =
        vst3::Plugin::start(factory, Product::Panner, (1, 64), RATE)?.render(&[[1.0]], 1, &aim)?;
    expect("VST3 gains at order 7", are_near(&gains.concat(), &exact), true)?;

    let tone = |channel: u8| {
        (0..500u16).map(|at| 0.1 * (0.01 * f32::from(at) * f32::from(channel)).cos()).collect()
    };
    let input: Vec<Vec<f32>> = (1..=64).map(tone).collect();
    for product in Product::ALL {
        let widths = (if product == Product::Panner { 2 } else { 64 }, 64);
        let mut first = clap::Plugin::start(entry, product, widths, RATE)?;
        first.jump_to(&Settings::new(product).with(Param::Morph, 60.0).with(Param::Gain, -3.0))?;
        let mut second = vst3::Plugin::start(factory, product, widths, RATE)?;
        second.load(&first.save()?)?;
        let mut third = clap::Plugin::start(entry, product, widths, RATE)?;
        third.load(&second.save()?)?;
        let sound = first.render(&input, 100, &[])?.concat();
        let again = [second.render(&input, 100, &[])?, third.render(&input, 100, &[])?];
        let is_kept = sound.iter().any(|&sample| sample != 0.0)
            && again.iter().all(|other| are_near(&other.concat(), &sound));
        expect(
            &format!("{} keeps its state from CLAP to VST3 and back", product.name()),
            is_kept,
            true,
        )?;
    }
    // With no editor open, only a timer can tell the host.
    let mut decoder = vst3::Plugin::start(factory, Product::Decoder, (4, 2), RATE)?;
    decoder.render(&[[0.0; 64]], 64, &[(0, Param::Output, 1.0)])?;
    comes_true(|| {
        run_timers(&decoder);
        Ok(!decoder.host.restarts.borrow().is_empty())
    })?;
    expect("An automated Output asks for a restart", decoder.host.restarts.take().len(), 1)
}
