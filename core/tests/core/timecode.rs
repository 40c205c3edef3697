//! Automation whose times are hours, minutes, seconds and frames.

use crate::text_files::savings;
use crate::{assert_near, refusal};
use zonal_core::Result;
use zonal_core::files::automation::Automation;
use zonal_core::params::Product;

fn start(bytes: &[u8]) -> Result<f64> {
    Automation::parse(bytes, Product::Panner).map(|automation| automation.start().unwrap())
}

/// An hour of drop-frame timecode has 107,892 frames, and ten minutes have 17,982 (SMPTE 12M).
#[test]
fn timecode_counts_frames_at_the_rate_in_its_heading() {
    let ntsc = 1.001 / 30.0;
    for (heading, time, seconds) in [
        ("time", "00:00:01:00", 1.0),
        ("Timecode", "01:02:03:00", 3723.0),
        ("time", "1:02:03", 3723.0),
        ("time (25 fps)", "00:00:02:05", 2.2),
        ("TC [23.976]", "00:00:01:12", 36.0 * 1.001 / 24.0),
        ("time (29.97 fps)", "01:00:00:00", 108_000.0 * ntsc),
        ("time (29.97 df)", "01:00:00:00", 107_892.0 * ntsc),
        ("time (29.97 fps)", "00:10:00;00", 17_982.0 * ntsc),
        ("time (29.97 fps)", "00:01:00;02", 1800.0 * ntsc),
    ] {
        for separator in [',', '\t'] {
            for bytes in savings(&format!("{heading}{separator}azimuth\n{time}{separator}9\n")) {
                assert_near(start(&bytes).unwrap(), seconds, 1e-9, (heading, time));
            }
        }
    }
}

#[test]
fn timecode_that_cannot_be_placed_says_why() {
    for (heading, time, cause) in [
        ("time", "00:00:01:12", "needs a frame rate"),
        ("time (25 fps)", "00:00:01:25", "beyond the 25"),
        ("time (25 fps)", "00:61:01:00", "not hours, minutes"),
        ("time (25 df)", "00:00:01:00", "drops frames"),
        ("time (27.5 fps)", "00:00:01:00", "no timecode at 27.5"),
    ] {
        let message = refusal(start(format!("{heading},azimuth\n{time},9\n").as_bytes()));
        assert!(message.contains(cause), "{message}");
    }
}
