//! Tests of the public interface, in one program so that they link once.

mod ambdec;
mod audio_files;
mod automation;
mod bands;
mod containers;
mod crowds;
mod custom;
mod decoders;
mod decoding;
mod definitions;
mod delivery;
mod designs;
mod diffuse;
mod even_morph;
mod fuzz;
mod headphones;
mod hold;
mod labels;
mod layouts;
mod logs;
mod microphone;
mod misreadings;
mod mistakes;
mod playing;
mod processors;
mod range;
mod released;
mod reverb;
mod room_files;
mod rotation;
mod seam;
mod short_cuts;
mod text_files;
mod timecode;
mod venues;
mod waves;

use std::path::{Path, PathBuf};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn between(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

fn noise(random: &mut fastrand::Rng, frames: usize) -> Vec<f32> {
    (0..frames).map(|_| random.f32() - 0.5).collect()
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64, what: impl std::fmt::Debug) {
    assert!((actual - expected).abs() <= tolerance, "{what:?}: {actual} is not {expected}");
}

/// The message of an error.
#[track_caller]
fn refusal<T>(result: zonal_core::Result<T>) -> String {
    result.err().expect("this should have been refused").to_string()
}
