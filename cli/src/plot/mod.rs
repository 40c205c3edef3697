//! `zonal plot`.

mod bands;
mod canvas;
mod chart;
mod figure;
mod loudness;
mod polar;
mod raster;

use crate::cases::{Case, Defaults, Options, Recipe, Selection};
use crate::destination;
use crate::output::{print, printable};
use anyhow::{Result, bail, ensure};
use canvas::Curve;
use chart::Axes;
use figure::{Figure, Panel};
use std::path::{Path, PathBuf};
use zonal_core::design::{BASIC, IN_PHASE, MAX_RE, SUPERCARDIOID};
use zonal_core::metrics::Metrics;
use zonal_core::text::trimmed;
use zonal_core::{Dimension, Order, gegenbauer};

const MAX_CURVES: usize = 24;
const MAX_PANELS: usize = 12;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// Patterns over angle, with negative lobes dashed
    Polar,
    /// Weights over degree
    Weights,
    /// The directivity factor over order
    Q,
    /// arccos rV over order
    #[value(alias = "r-v")]
    RV,
    /// arccos rE over order
    #[value(alias = "r-e")]
    RE,
    /// The front-to-back ratio over order
    Fbr,
    /// All four metrics over order
    Metrics,
    /// The polynomials P_0 to P_N
    Polynomials,
    /// The pattern of the design section over angle and frequency
    Bands,
    /// Loudness over Morph, with each Normalise and with Hold
    Loudness,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal plot --design max-re --order 1,2,5 --dimension 2,3 --db -o max-re.svg
  zonal plot weights --design cap --angle 80 --order 30 -o cap.png
  zonal plot metrics --order 7 -o metrics.svg
  zonal plot polynomials --order 5 --dimension 2,3,4 -o polynomials.svg
  zonal plot bands --design max-re --bands 2 --band-order-1 1 --db -o bands.png
  zonal plot loudness --design basic --design-b in-phase -o loudness.png

Design options take lists with commas, and each dimension gets a panel. Without --design, the
designs are basic, max-re, supercardioid and in-phase. Over order, --order is the highest.
`bands` and `loudness` take one value for each option, and have the defaults of Zonal Shaper.")]
pub struct Plot {
    #[arg(default_value = "polar", ignore_case = true)]
    kind: Kind,
    /// A file that ends in .svg or .png. Without one, SVG goes to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw patterns, weights and Q in decibels
    #[arg(long)]
    db: bool,
    /// How many decibels a pattern or the weights span
    #[arg(long, value_name = "DB", default_value_t = 50, value_parser = clap::value_parser!(u8).range(10..=200))]
    range: u8,
    /// A line of text above the plot
    #[arg(long)]
    title: Option<String>,
    /// Pixels of a PNG for each unit of the SVG
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=6))]
    scale: u8,
    /// For `bands` and `loudness`: a preset that was saved in the editor. Flags override it
    #[arg(long, value_name = "FILE")]
    preset: Option<PathBuf>,
    #[command(flatten)]
    design: Options,
    #[command(flatten)]
    bands: bands::BandFlags,
}

impl Plot {
    pub fn run(&self) -> Result<()> {
        let settings = || self.bands.settings(self.preset.as_deref(), &self.design);
        let title = self.title.as_deref().map(printable);
        let svg = match self.kind {
            Kind::Bands => {
                bands::to_svg(&settings()?, title.as_deref(), self.db.then_some(self.range.into()))?
            }
            Kind::Loudness => Figure { title, panels: loudness::panels(&settings()?)? }.to_svg()?,
            _ => self.figure()?.to_svg()?,
        };
        let Some(path) = &self.output else { return print(&svg) };
        let inputs = || self.design.weights.iter().map(Path::new).chain(self.preset.as_deref());
        destination::check(path, inputs())?;
        let bytes = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => svg.into_bytes(),
            Some("png") => raster::rasterise(&svg, self.scale.into())?,
            _ => bail!("{}: the name must end in .svg or .png", path.display()),
        };
        let read: Vec<_> = inputs().filter(|path| path.is_file()).flat_map(std::fs::read).collect();
        destination::write(path, &bytes, &read.concat())
    }

    fn figure(&self) -> Result<Figure> {
        if let Some(flag) = self.bands.any().or(self.preset.as_ref().map(|_| "preset".to_owned())) {
            bail!("--{flag} is for `zonal plot bands` and `loudness`");
        }
        let order = if matches!(self.kind, Kind::Polar | Kind::Weights) { 3.0 } else { 5.0 };
        let dimensions = if self.kind == Kind::Polynomials { &[2.0, 3.0, 4.0][..] } else { &[3.0] };
        let designs = &[BASIC, MAX_RE, SUPERCARDIOID, IN_PHASE];
        let selection = self.design.many(Defaults { designs, order, dimensions })?;
        let kinds = if self.kind == Kind::Metrics {
            &[Kind::Q, Kind::RV, Kind::RE, Kind::Fbr][..]
        } else {
            &[self.kind]
        };
        ensure!(
            kinds.len() * selection.dimensions.len() <= MAX_PANELS,
            "a plot holds at most {MAX_PANELS} panels"
        );
        let pairs = selection
            .dimensions
            .iter()
            .flat_map(|&dimension| kinds.iter().map(move |&kind| (kind, dimension)));
        let panels = pairs
            .map(|(kind, dimension)| self.panel(kind, &selection, dimension))
            .collect::<Result<_>>()?;
        Ok(Figure { title: self.title.as_deref().map(printable), panels })
    }

    fn panel(&self, kind: Kind, selection: &Selection, dimension: Dimension) -> Result<Panel> {
        let range_db = self.db.then_some(f64::from(self.range));
        let mut title = format!("D = {}", trimmed(dimension.get(), 3));
        let cases = selection.cases(dimension)?;
        let highest =
            Order::new(selection.orders.iter().copied().fold(1.0, f64::max).ceil() as usize)?.get();
        let is_one_order = cases.iter().all(|case| case.order == cases[0].order);
        let curve = |case: &Case, points| {
            let order = if is_one_order {
                String::new()
            } else {
                format!(", N = {}", trimmed(case.order, 3))
            };
            Curve { label: case.recipe.label() + &order, points }
        };
        if is_one_order && matches!(kind, Kind::Polar | Kind::Weights) {
            title = format!("N = {}, {title}", trimmed(cases[0].order, 3));
        }
        let (axes, curves): (_, Vec<Curve>) = match kind {
            Kind::Polar => (None, cases.iter().map(|case| curve(case, pattern(case))).collect()),
            Kind::Weights => {
                let level = |weight: f64| {
                    range_db.map_or(weight, |range| (20.0 * weight.abs().log10()).max(-range))
                };
                let points = |case: &Case| {
                    (0u8..)
                        .zip(case.weights.as_slice())
                        .map(|(n, &a)| (n.into(), level(a)))
                        .collect()
                };
                let axes = Axes {
                    x: "Degree n",
                    y: if self.db { "Weight (dB)" } else { "Weight" },
                    is_discrete: true,
                };
                (Some(axes), cases.iter().map(|case| curve(case, points(case))).collect())
            }
            Kind::Polynomials => {
                let point = |degree, x: f64| {
                    (x, gegenbauer::polynomials(x, dimension).nth(degree).unwrap_or(0.0))
                };
                let points = |degree| {
                    (0..=360)
                        .map(|step| point(degree, (f64::from(step) / 2.0).to_radians().cos()))
                        .collect()
                };
                let curves = (0..=highest)
                    .map(|degree| Curve { label: format!("n = {degree}"), points: points(degree) });
                (Some(Axes { x: "x", y: "Pn(x)", is_discrete: false }), curves.collect())
            }
            metric => {
                let (y, measure) = self.metric(metric);
                let curves = selection
                    .recipes
                    .iter()
                    .map(|recipe| over_order(recipe, highest, dimension, measure));
                (Some(Axes { x: "Order N", y, is_discrete: true }), curves.collect::<Result<_>>()?)
            }
        };
        ensure!(
            curves.len() <= MAX_CURVES,
            "{} curves are more than the limit of {MAX_CURVES}",
            curves.len()
        );
        Ok(Panel { title, axes, range_db, curves })
    }

    fn metric(&self, kind: Kind) -> (&'static str, Measure) {
        match kind {
            Kind::Q if self.db => ("Directivity index (dB)", |metrics| Some(metrics.di_db())),
            Kind::Q => ("Directivity factor Q", |metrics| Some(metrics.q)),
            Kind::RV => ("arccos rV (°)", |metrics| Some(metrics.r_v_spread_degrees())),
            Kind::RE => ("arccos rE (°)", |metrics| Some(metrics.r_e_spread_degrees())),
            _ => ("Front-to-back ratio (dB)", |metrics| {
                (!metrics.fbr_is_bound()).then_some(metrics.fbr_db)
            }),
        }
    }
}

type Measure = fn(&Metrics) -> Option<f64>;

/// Angles in degrees from the axis to the rear, with the gain over its peak.
fn pattern(case: &Case) -> Vec<(f64, f64)> {
    let steps = 360.max(48 * case.weights.order());
    let profile = case.weights.pattern(case.dimension).profile(steps).into_iter().enumerate();
    profile.map(|(step, gain)| (180.0 * step as f64 / steps as f64, gain)).collect()
}

/// A user's weights give one point.
fn over_order(
    recipe: &Recipe,
    highest: usize,
    dimension: Dimension,
    measure: Measure,
) -> Result<Curve> {
    let mut points = Vec::new();
    for order in 1..=highest {
        let case = recipe.at(order as f64, dimension)?;
        let value =
            measure(&Metrics::new(&case.weights, dimension)).filter(|value| value.is_finite());
        points.extend(value.map(|value| (case.order, value)));
    }
    points.dedup();
    Ok(Curve { label: recipe.label(), points })
}
