//! `zonal layout`.

use crate::cases::Options;
use crate::output::{print, print_json, printable, table, warn};
use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use zonal_core::Dimension;
use zonal_core::files::layout::LayoutFile;
use zonal_core::layout::Layout;
use zonal_core::metrics::Metrics;
use zonal_core::t_design::DEFAULT_TOLERANCE_DEGREES;

pub fn layout_help() -> String {
    let names = zonal_core::layout::BUILT_IN_LAYOUTS.join(", ");
    format!(
        "An IEM JSON, .ambdec, SpatGRIS or ICST XML, CSV or Hardin-Sloane file, or one of {names}"
    )
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal layout room.json
  zonal layout dodecahedron --design in-phase --order 2 --json

The design is max-re at the suggested order and the layout's dimension, unless you name another.")]
pub struct Survey {
    #[arg(value_name = "FILE-OR-NAME", help = layout_help())]
    layout: PathBuf,
    /// How far the angles in the file may be off, for the strength t
    #[arg(long, value_name = "DEGREES", default_value_t = DEFAULT_TOLERANCE_DEGREES)]
    tolerance: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    design: Options,
}

/// Opens a file or a built-in layout, and prints its warnings.
pub fn open_file(name: &Path) -> Result<LayoutFile> {
    let (file, warnings) = LayoutFile::open_with_warnings(name)?;
    for warning in warnings {
        warn(warning);
    }
    Ok(file)
}

pub fn open(name: &Path) -> Result<Layout> {
    open_file(name)?.into_layout().with_context(|| name.display().to_string())
}

impl Survey {
    pub fn run(&self) -> Result<()> {
        ensure!(
            (0.0..=10.0).contains(&self.tolerance),
            "--tolerance {} is outside 0 to 10 degrees",
            self.tolerance
        );
        let layout = open(&self.layout)?;
        let t = layout.strength(self.tolerance);
        let dimension = layout.dimension();
        let real = layout.real().count();
        let order = t.saturating_sub(1) / 2;
        let suggested = layout.suggested_order(t);
        let case = self.design.one(suggested as f64, dimension)?;
        let summed = layout.survey(&case.weights);
        let continuous = Metrics::new(&case.weights, dimension);
        let measures = [
            ("p", "P", continuous.p, summed.p),
            ("e", "E", continuous.e, summed.e),
            ("r_v", "rV", continuous.r_v, summed.r_v),
            ("r_e", "rE", continuous.r_e, summed.r_e),
            ("direction_error_degrees", "rE error °", 0.0, summed.direction_error),
        ];
        let imaginary = layout.loudspeakers().len() - real;
        let lfe = layout.lfe_channels().len();

        if self.json {
            let mut survey = json!({ "design": case.recipe.key(), "order": case.order });
            for (key, _, continuous, summed) in measures {
                survey[key] = json!({ "continuous": continuous, "min": summed.min, "mean": summed.mean, "max": summed.max });
            }
            let report: Value = json!({
                "name": layout.name(),
                "loudspeakers": real,
                "imaginary": imaginary,
                "lfe": lfe,
                "dimension": dimension.get() as u8,
                "t": t,
                "tolerance_degrees": self.tolerance,
                "order": order,
                "suggested_order": suggested,
                "survey": survey,
            });
            return print_json(&report);
        }
        let shape = if dimension == Dimension::CIRCLE { "2, a ring" } else { "3" };
        let exact = if t == 0 { "none".to_owned() } else { order.to_string() };
        let mut rows =
            vec![["", "Continuous", "Lowest", "Mean", "Highest"].map(String::from).to_vec()];
        for (_, name, continuous, summed) in measures {
            let values = [continuous, summed.min, summed.mean, summed.max]
                .map(|value| format!("{value:.4}"));
            rows.push([&[name.to_owned()][..], &values].concat());
        }
        print(&format!(
            "{}\n\n\
             Loudspeakers     {real} real, {imaginary} imaginary, {lfe} LFE\n\
             Dimension        {shape}\n\
             Strength t       {t}, for angles that are within {}° of a design\n\
             Exact to order   {exact} (t ≥ 2N + 1)\n\
             Suggested order  {suggested}\n\n\
             {} at order {}, summed over the loudspeakers, for the sources that they cover:\n\n{}",
            printable(layout.name()),
            self.tolerance,
            case.recipe.label(),
            case.order,
            table(&rows)
        ))
    }
}
