//! The plugins as they are bundled, in the test hosts.

mod allocator;
mod bands;
mod binaural;
mod faults;
mod files;
mod interface;
mod lists;
mod manual;
mod osc;
mod session;
mod sound;
mod state;
mod track_width;
mod trackers;
mod waves;
mod zonal_binaural;

use std::sync::LazyLock;
use xtask::bundle::{self, Bundles};
use zonal_core::params::{Param, Product, Settings};
use zonal_testhost::clap::{Change, Plugin, PluginEntry, load};

const RATE: f64 = 48_000.0;

static BUNDLES: LazyLock<Bundles> = LazyLock::new(|| bundle::checked().unwrap());

fn bundled() -> PluginEntry {
    load(&BUNDLES.clap).unwrap()
}

/// A bundled plugin that sounds as `settings` say from its first sample.
fn start(settings: &Settings, widths: (usize, usize)) -> Plugin {
    let mut plugin = Plugin::start(&bundled(), settings.plugin(), widths, RATE).unwrap();
    plugin.jump_to(settings).unwrap();
    plugin
}

/// The widths of `product` on a track.
fn on_track(product: Product, channels: usize) -> (usize, usize) {
    (if product == Product::Panner { 2 } else { channels }, channels)
}

fn noise(random: &mut fastrand::Rng, channels: usize, frames: usize) -> Vec<Vec<f32>> {
    (0..channels).map(|_| (0..frames).map(|_| random.f32() - 0.5).collect()).collect()
}

/// Any value that a host can send, with both ends more often than by chance.
fn any_value(random: &mut fastrand::Rng, param: Param) -> f64 {
    param.range().value_at((1.1 * random.f32() - 0.05).clamp(0.0, 1.0))
}

/// `count` changes of any of `params`, in order of time.
fn any_changes(
    random: &mut fastrand::Rng,
    params: &[Param],
    count: usize,
    frames: usize,
) -> Vec<Change> {
    let change = |_| {
        let param = params[random.usize(..params.len())];
        (random.usize(..frames.max(1)), param, any_value(random, param))
    };
    let mut changes: Vec<Change> = (0..count).map(change).collect();
    changes.sort_by_key(|change| change.0);
    changes
}

#[track_caller]
fn assert_same(
    actual: &[Vec<f32>],
    expected: &[Vec<f32>],
    tolerance: f32,
    what: impl std::fmt::Debug,
) {
    let difference = zonal_measure::difference(actual, expected);
    assert!(difference <= tolerance.into(), "{what:?}: off by {difference}");
}
