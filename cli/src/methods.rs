//! `zonal methods`.

use crate::destination;
use crate::output::{print, print_json, table};
use anyhow::{Context, Result, ensure};
use serde_json::json;
use std::path::PathBuf;
use zonal_core::decoder::{Method, Room, Score};
use zonal_core::files::layout::to_json;
use zonal_core::params::Param;
use zonal_core::{Basis, Dimension, Direction};

const SOURCES: usize = 1000;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  zonal methods 7.1.4 --order 3
  zonal methods room.json --order 5 --export decoder.json

Sources carry max-rE weights. They lie round the horizon for a ring, and else above --lowest."
)]
pub struct Methods {
    #[arg(value_name = "FILE-OR-NAME", help = crate::layout::layout_help())]
    layout: PathBuf,
    /// The order of the stream
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(0..=7))]
    order: u8,
    /// The lowest elevation of the sources
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0)]
    lowest: f64,
    /// Trades accuracy of direction for a longer rE in the optimised method, from 0 to 100
    #[arg(long, value_name = "PERCENT", default_value = "0")]
    sharpness: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write a decoder as IEM JSON, and print no table
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    export: Option<PathBuf>,
    /// The method to export
    #[arg(long, default_value = "optimised", requires = "export")]
    method: String,
}

impl Methods {
    pub fn run(&self) -> Result<()> {
        ensure!(
            (-90.0..=80.0).contains(&self.lowest),
            "--lowest {} is outside -90 to 80 degrees",
            self.lowest
        );
        let layout = crate::layout::open(&self.layout)?;
        let basis = Basis::Spherical(self.order.into());
        let is_ring = layout.dimension() == Dimension::CIRCLE;
        let mut room = Room::new(layout).with_context(|| self.layout.display().to_string())?;
        room.set_sharpness(crate::flags::read(Param::Sharpness, &self.sharpness)?);
        if let Some(path) = &self.export {
            destination::check(path, [&self.layout])?;
            let decoding =
                room.decoding(basis, Method::ALL[Param::Method.parse(&self.method)? as usize]);
            let json = to_json(room.name(), room.layout(), Some(&decoding))?;
            let input = to_json(room.name(), room.layout(), None)?;
            return destination::write(path, json.as_bytes(), input.as_bytes());
        }

        let share = (1.0 - self.lowest.to_radians().sin()) / 2.0;
        let mut sources = if is_ring {
            Direction::ring(SOURCES)
        } else {
            Direction::spiral((SOURCES as f64 / share).round() as usize)
        };
        sources.truncate(SOURCES);
        let scores = Method::ALL.map(|method| room.decoding(basis, method).score(&sources));
        let named = Method::NAMES.into_iter().zip(scores);
        if self.json {
            let object = |(name, score): (&str, Score)| {
                let Score { loudness_range_db, mean_error_degrees, mean_r_e, .. } = score;
                json!({ "method": name, "loudness_range_db": loudness_range_db, "mean_error_degrees": mean_error_degrees, "mean_r_e": mean_r_e })
            };
            return print_json(&named.map(object).collect());
        }
        let mut rows = vec![
            ["Method", "Loudness range dB", "Mean rE error °", "Mean rE"]
                .map(String::from)
                .to_vec(),
        ];
        for (name, score) in named {
            let range = format!("{:.2}", score.loudness_range_db);
            let error = format!("{:.1}", score.mean_error_degrees);
            rows.push(vec![name.to_owned(), range, error, format!("{:.3}", score.mean_r_e)]);
        }
        print(&table(&rows))
    }
}
