//! Pans a buffer from the front to the left at first order, while it morphs to In-phase.

use zonal_core::design;
use zonal_core::dsp::{Processor, Setup};
use zonal_core::params::{Param, Product, Settings, Side};

const FRAMES: usize = 4800;

fn main() -> zonal_core::Result<()> {
    let mut settings = Settings::new(Product::Panner);
    settings.choose_design(Side::B, design::IN_PHASE)?;
    settings.try_set(Param::Gain, -6.0)?;
    let mut panner = Processor::new(settings, Setup::new(48_000.0, 1, 4)?);

    panner.reach(Param::Azimuth, 90.0, FRAMES);
    panner.reach(Param::Morph, 100.0, FRAMES);
    let mono = vec![1.0; FRAMES];
    let mut wyzx = vec![vec![0.0; FRAMES]; 4];
    panner.process(&[mono], &mut wyzx);

    for frame in [0, FRAMES / 2, FRAMES - 1] {
        let samples: Vec<f32> = wyzx.iter().map(|channel| channel[frame]).collect();
        println!("frame {frame:4}: W, Y, Z, X = {samples:.3?}");
    }
    Ok(())
}
