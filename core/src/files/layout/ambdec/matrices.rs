//! The matrices of an AmbDec configuration of version 3, with their order gains and crossover.

use super::{find, lines, number};
use crate::decoder::Imported;
use crate::error::refuse;
use crate::{Error, Format, MAX_CHANNELS, Result, design, text};

/// The values of `/dec/coeff_scale`, and the levels that they name.
const SCALES: [&str; 3] = ["sn3d", "n3d", "fuma"];
const FORMATS: [Format; 3] = [Format::AmbiX, Format::N3d, Format::FuMa];

/// What the matrices of a file share.
struct Shape<'a> {
    name: &'a str,
    /// The ACN index of each column.
    columns: Vec<usize>,
    scale: Format,
    /// The output of each row.
    channels: &'a [usize],
}

fn required<T>(text: &str, command: &str, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    find(text, command).ok_or_else(|| Error::new(format!("{command} is missing")))?.read(read)
}

/// `None` for a file that has only loudspeakers.
pub(super) fn parse(text: &str, name: &str, channels: &[usize]) -> Result<Option<Imported>> {
    if find(text, "add_row").is_none() {
        return Ok(None);
    }
    if find(text, "/dec/chan_mask").is_none() {
        refuse!(
            "there is no /dec/chan_mask, and Zonal plays the matrices of AmbDec's version 3 only. \
             Save the file again in AmbDec, or open it as a layout"
        );
    }
    let scale = required(text, "/dec/coeff_scale", |rest| text::choose("scale", rest, &SCALES))?;
    let columns = required(text, "/dec/chan_mask", columns)?;
    if FORMATS[scale] == Format::FuMa && columns.iter().any(|&index| index >= 16) {
        refuse!("/dec/chan_mask goes beyond order 3, where the scale fuma ends");
    }
    let shape = Shape { name, columns, scale: FORMATS[scale], channels };
    let bands = required(text, "/dec/freq_bands", |rest| number(Some(rest), "number of bands"))?;
    let imported = if bands == 1.0 {
        shape.matrix(text, "/matrix/{", 1.0)?
    } else if bands == 2.0 {
        let crossover = required(text, "/opt/xover_freq", |rest| number(Some(rest), "crossover"))?;
        let ratio = find(text, "/opt/xover_ratio")
            .map_or(Ok(0.0), |line| line.read(|rest| number(Some(rest), "ratio")))?;
        let lift = 10f64.powf(ratio / 40.0);
        let low = shape.matrix(text, "/lfmatrix/{", lift.recip())?;
        shape.matrix(text, "/hfmatrix/{", lift)?.with_low_band(crossover, low)?
    } else {
        refuse!("/dec/freq_bands says {bands}, and can be 1 or 2");
    };
    Ok(Some(imported.asking_for(design::BASIC)))
}

fn columns(mask: &str) -> Result<Vec<usize>> {
    let digits = mask.to_lowercase();
    let Ok(bits @ 1..) = u64::from_str_radix(digits.trim_start_matches("0x"), 16) else {
        refuse!("\"{}\" is not a hexadecimal mask of 1 to 64 channels", text::excerpt(mask));
    };
    Ok((0..MAX_CHANNELS).filter(|index| bits >> index & 1 == 1).collect())
}

fn numbers(words: &str) -> Result<Vec<f64>> {
    words.split_whitespace().take(MAX_CHANNELS + 1).map(|word| number(Some(word), "gain")).collect()
}

impl Shape<'_> {
    /// The block that starts with `opening`, times `level`.
    fn matrix(&self, text: &str, opening: &str, level: f64) -> Result<Imported> {
        let mut block = lines(text).skip_while(|line| line.command != opening);
        if block.next().is_none() {
            refuse!("{opening} is missing");
        }
        let degrees = self.columns.last().map_or(0, |last| last.isqrt()) + 1;
        let mut order_gains = vec![1.0; degrees];
        let mut rows = Vec::new();
        for line in block.take_while(|line| line.command != "/}") {
            line.read(|rest| {
                let gains = numbers(rest)?;
                let count = gains.len();
                match &*line.command {
                    "order_gain" if count >= degrees => order_gains = gains,
                    "order_gain" => {
                        refuse!("{count} order gains are too few for {degrees} degrees")
                    }
                    "add_row" if count == self.columns.len() => rows.push(gains),
                    "add_row" => refuse!(
                        "there are {count} gains, but /dec/chan_mask has {} channels",
                        self.columns.len()
                    ),
                    other => refuse!("\"{}\" has no place in a matrix", text::excerpt(other)),
                }
                Ok(())
            })?;
        }
        if rows.len() != self.channels.len() {
            refuse!("{opening} has {} rows for {} loudspeakers", rows.len(), self.channels.len());
        }
        let for_sn3d = |row: Vec<f64>| {
            let mut gains = vec![0.0; degrees * degrees];
            for (&index, gain) in self.columns.iter().zip(row) {
                gains[index] = level * order_gains[index.isqrt()] * self.scale.scale(index) * gain;
            }
            gains
        };
        let rows = self.channels.iter().copied().zip(rows.into_iter().map(for_sn3d)).collect();
        Imported::new(self.name.to_owned(), rows, true, None).map_err(|error| error.at(opening))
    }
}
