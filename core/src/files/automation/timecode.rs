//! Times as hours, minutes, seconds and frames.

use crate::error::refuse;
use crate::{Result, text};

/// The frames a second of a timecode.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FrameRate {
    /// How many frame numbers a second of the timecode has.
    numbers: f64,
    /// How many frames a real second has.
    hertz: f64,
    drops_frames: bool,
}

impl FrameRate {
    /// Reads `25`, `23.976 fps` or `29.97 df`. The rates just below a whole one are NTSC's.
    pub fn parse(typed: &str) -> Result<Self> {
        let plain = typed.to_lowercase().replace("fps", "").replace("ndf", "");
        let drops_frames = plain.contains("df");
        let Some(rate) = text::number(&plain.replace("df", ""), &[])
            .filter(|rate| (1.0..=1000.0).contains(rate))
        else {
            refuse!("\"{}\" is not a frame rate such as 25 or 29.97 df", text::excerpt(typed));
        };
        let numbers = rate.ceil();
        let ntsc = numbers / 1.001;
        let hertz = match rate {
            _ if (rate - ntsc).abs() < 0.006 && rate != numbers => ntsc,
            _ if rate == numbers => rate,
            _ => refuse!("there is no timecode at {rate} frames a second"),
        };
        Self { numbers, hertz, drops_frames: false }.dropping_if(drops_frames)
    }

    fn dropping_if(self, drops: bool) -> Result<Self> {
        if drops && self.numbers % 30.0 != 0.0 {
            refuse!("only timecode at 29.97 or 59.94 frames a second drops frames");
        }
        Ok(if drops {
            Self { hertz: self.numbers / 1.001, drops_frames: true, ..self }
        } else {
            self
        })
    }
}

/// The seconds of `h:m:s:f`, or of `h:m:s;f`, which drops frames.
pub(super) fn seconds(timecode: &str, rate: Option<FrameRate>) -> Result<f64> {
    let shown = text::excerpt(timecode);
    let parts = timecode
        .split([':', ';'])
        .map(|part| text::number(part, &[]).filter(|part| part.is_sign_positive()));
    let parts: Vec<f64> = parts.collect::<Option<_>>().unwrap_or_default();
    let [hours, minutes @ ..60.0, seconds @ ..60.0, frames] = parts[..] else {
        refuse!("the time \"{shown}\" is not hours, minutes, seconds and frames");
    };
    let minutes = 60.0 * hours + minutes;
    let Some(rate) = rate else {
        if frames != 0.0 {
            refuse!(
                "the time \"{shown}\" needs a frame rate. Give --frame-rate, or a heading such as time (25 fps)"
            );
        }
        return Ok(60.0 * minutes + seconds);
    };
    let FrameRate { numbers, hertz, drops_frames } = rate.dropping_if(timecode.contains(';'))?;
    if frames >= numbers {
        refuse!("the time \"{shown}\" has a frame beyond the {numbers} of a second");
    }
    // Each minute but every tenth skips its first two numbers of 30.
    let dropped =
        if drops_frames { numbers / 15.0 * (minutes - (minutes / 10.0).floor()) } else { 0.0 };
    Ok(((60.0 * minutes + seconds) * numbers + frames - dropped) / hertz)
}
