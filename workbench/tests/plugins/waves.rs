//! Waves against a host's transport, in both formats.

use crate::allocator::linked_vst3;
use crate::{RATE, start};
use zonal_core::files::state::State;
use zonal_core::params::{Param, Product, Settings, Wave};
use zonal_core::wrap_degrees;
use zonal_testhost::vst3;

/// The 5 ms after a jump of the transport.
const CHASE: usize = 242;

#[test]
fn orbit_follows_the_song_for_an_hour_and_round_a_loop_that_ends_inside_a_block() {
    let orbit = Settings::new(Product::Panner)
        .with(Param::AzimuthWave, Wave::Ramp.value())
        .with(Param::AzimuthDepth, 180.0)
        .with(Param::AzimuthPeriod, 2.0 / 3.0);
    let first = 3600 * RATE as usize;
    for (tempo, block) in [(Some(150.0), 1000), (Some(75.0), 37), (None, 512)] {
        let beat = (RATE * 60.0 / tempo.unwrap_or(120.0)) as usize;
        let cycle = tempo.map(|_| [first, first + beat].map(|sample| (sample / beat) as f64));
        let played = |at: usize| if cycle.is_some() { at % beat } else { at };

        let mut clap = start(&orbit, (1, 4));
        let mut vst3 = vst3::Plugin::start(&linked_vst3(), Product::Panner, (1, 4), RATE).unwrap();
        vst3.load(
            &State { settings: orbit.clone(), window: None, room: None, head: None }.to_bytes(),
        )
        .unwrap();
        for done in (0..5 * beat / 2).step_by(block) {
            let stream = clap.stream().unwrap();
            (stream.position, stream.tempo, stream.cycle) = (first + played(done), tempo, cycle);
            (vst3.position, vst3.tempo, vst3.cycle) = (first + played(done), tempo, cycle);
            let ones = [vec![1.0; block]];
            for wyzx in
                [clap.render(&ones, block, &[]).unwrap(), vst3.render(&ones, block, &[]).unwrap()]
            {
                for at in (0..block).filter(|at| played(done + at) >= CHASE + block.min(64)) {
                    let heard = f64::from(wyzx[1][at]).atan2(wyzx[3][at].into()).to_degrees();
                    let exact = 540.0 * (first + played(done + at)) as f64 / beat as f64;
                    let error = wrap_degrees(heard - exact);
                    assert!(error.abs() < 0.01, "{tempo:?}: {error} at {}", done + at);
                }
            }
        }
    }
}

#[test]
fn free_orbit_slows_down_alike_at_the_first_bar_and_seven_minutes_in() {
    const BLOCK: usize = 500;
    const BLOCKS: usize = 192;
    let orbit = Settings::new(Product::Panner).with_all([
        (Param::AzimuthWave, Wave::Ramp.value()),
        (Param::AzimuthDepth, 180.0),
        (Param::AzimuthPeriod, 1.0),
        (Param::FreeWaves, 1.0),
    ]);
    for first in [0, 420 * RATE as usize] {
        let mut clap = start(&orbit, (1, 4));
        let mut vst3 = vst3::Plugin::start(&linked_vst3(), Product::Panner, (1, 4), RATE).unwrap();
        vst3.load(&clap.save().unwrap()).unwrap();
        (clap.stream().unwrap().position, vst3.position) = (first, first);
        let mut paths = [Vec::new(), Vec::new()];
        for block in 1..=BLOCKS {
            let period =
                [(BLOCK - 1, Param::AzimuthPeriod, 1.0 + 3.0 * block as f64 / BLOCKS as f64)];
            let ones = [[1.0; BLOCK]];
            let outputs = [clap.render(&ones, BLOCK, &period), vst3.render(&ones, BLOCK, &period)];
            for (path, wyzx) in paths.iter_mut().zip(outputs.map(Result::unwrap)) {
                path.extend(
                    wyzx[1].iter().zip(&wyzx[3]).map(|(y, x)| f64::from(y.atan2(*x)).to_degrees()),
                );
            }
        }
        for path in paths {
            let turns =
                path.windows(2).map(|pair| wrap_degrees(pair[1] - pair[0])).sum::<f64>() / 360.0;
            // Four beats, at a period that grows evenly from 1 to 4.
            assert!((turns - 4.0 / 3.0 * 4f64.ln()).abs() < 0.02, "{first}: {turns}");
        }
    }
}
