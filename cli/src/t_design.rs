//! `zonal t-design`.

use crate::destination;
use crate::output::{print, progress};
use anyhow::Result;
use std::path::PathBuf;
use zonal_core::files::layout::to_json;
use zonal_core::layout::Layout;
use zonal_core::{Dimension, t_design};

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "\
Examples:
  zonal t-design --t 7 -o design.json
  zonal t-design --t 11 --dimension 2"
)]
pub struct Search {
    /// The strength: up to 30 on the sphere, and 999 on the circle. Order N needs 2N + 1
    #[arg(long)]
    t: usize,
    /// 2 for a ring, or 3 for a sphere
    #[arg(long, value_name = "D", default_value_t = 3.0)]
    dimension: f64,
    /// Another seed gives another design
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write to a file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Search {
    pub fn run(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| destination::check(path, None::<PathBuf>))?;
        let bar = progress(1000);
        let report = |done: f64| bar.set_position((1000.0 * done) as u64);
        let points = t_design::find(self.t, Dimension::new(self.dimension)?, self.seed, report)?;
        drop(bar);
        let layout = Layout::from_directions(
            format!("{}-design of {} points", self.t, points.len()),
            &points,
        )?;
        let json = to_json(layout.name(), Some(&layout), None)?;
        let Some(path) = &self.output else { return print(&json) };
        let input = format!("{} {} {}", self.t, self.dimension, self.seed);
        destination::write(path, json.as_bytes(), input.as_bytes())
    }
}
