//! `zonal weights` and `zonal compare`.

use crate::cases::{Case, Defaults, Options, Recipe};
use crate::output::{Style, csv, csv_text, print, print_json, table};
use anyhow::Result;
use serde_json::{Map, Value, json};
use zonal_core::Dimension;
use zonal_core::design::{Design, Setting};
use zonal_core::metrics::{Lobes, Metrics};
use zonal_core::text::trimmed;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal weights --design max-re --order 7
  zonal weights --design cap --angle 80 --order 30 --dimension 2.5 --json

Without --design, the design is max-re.")]
pub struct Weights {
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    design: Options,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  zonal compare --order 5
  zonal compare --design max-re,max-re-approx --order 1,3,7 --csv
  zonal compare --design in-phase --order 2 --weights 1,0.6,0.2

Design options take lists with commas. Without --design, all ten are compared.")]
pub struct Compare {
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    design: Options,
}

/// One measure of a case.
struct Figure {
    key: &'static str,
    name: &'static str,
    value: Option<f64>,
    decimals: usize,
    /// Whether the true value lies beyond this one.
    is_bound: bool,
}

impl Figure {
    fn all(case: &Case) -> [Self; 11] {
        let metrics = Metrics::new(&case.weights, case.dimension);
        let lobes = Lobes::new(&case.weights, case.dimension);
        let figures = [
            ("p", "P", Some(metrics.p), 6),
            ("e", "E", Some(metrics.e), 6),
            ("q", "Q", Some(metrics.q), 4),
            ("di_db", "DI dB", Some(metrics.di_db()), 2),
            ("r_v", "rV", Some(metrics.r_v), 6),
            ("r_v_spread_degrees", "rV spread °", Some(metrics.r_v_spread_degrees()), 2),
            ("r_e", "rE", Some(metrics.r_e), 6),
            ("r_e_spread_degrees", "rE spread °", Some(metrics.r_e_spread_degrees()), 2),
            ("fbr_db", "FBR dB", Some(metrics.fbr_db), 2),
            ("width_degrees", "-3 dB width °", lobes.width_degrees, 2),
            ("sidelobe_db", "Sidelobe dB", lobes.sidelobe_db, 2),
        ];
        figures.map(|(key, name, value, decimals)| {
            let is_bound = key == "fbr_db" && metrics.fbr_is_bound();
            Self { key, name, value: value.filter(|value| value.is_finite()), decimals, is_bound }
        })
    }

    fn text(&self) -> String {
        match self.value {
            Some(bound) if self.is_bound => {
                format!("{} {bound}", if bound > 0.0 { '>' } else { '<' })
            }
            Some(value) => readable(value, self.decimals),
            None => "none".to_owned(),
        }
    }
}

/// Fixed decimals, unless they would hide the value or make it very long.
fn readable(value: f64, decimals: usize) -> String {
    let is_hidden = decimals > 4 && value != 0.0 && value.abs() < 1e-4;
    if is_hidden || value.abs() >= 1e9 {
        format!("{value:.5e}")
    } else {
        format!("{value:.decimals$}")
    }
}

/// Everything about a case but its weights.
fn facts(case: &Case) -> Map<String, Value> {
    let order =
        if case.order.fract() == 0.0 { json!(case.order as u64) } else { json!(case.order) };
    let start = [
        ("design", json!(case.recipe.key())),
        ("order", order),
        ("dimension", json!(case.dimension.get())),
    ];
    let mut facts: Map<String, Value> =
        start.into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
    for setting in Setting::ALL {
        let value = case.recipe.settings().into_iter().find(|(read, _)| *read == setting);
        facts.insert(setting.name().to_lowercase(), json!(value.map(|(_, value)| value)));
    }
    let figures = Figure::all(case);
    facts.extend(figures.iter().map(|figure| (figure.key.to_owned(), json!(figure.value))));
    facts.insert("fbr_is_bound".to_owned(), json!(figures.iter().any(|figure| figure.is_bound)));
    facts
}

fn to_json(case: &Case) -> Value {
    let mut object = facts(case);
    object.insert("weights".to_owned(), json!(case.weights.as_slice()));
    if let Recipe::Nulls(nulls) = case.recipe {
        object.insert("nulls".to_owned(), nulls.used().collect());
    }
    object.into()
}

impl Weights {
    pub fn run(&self) -> Result<()> {
        let case = self.design.one(3.0, Dimension::SPHERE)?;
        if self.style.json {
            return print_json(&to_json(&case));
        } else if self.style.csv {
            return print(&zonal_core::files::weights::to_csv(case.weights.as_slice()));
        }
        let row = |(degree, &weight): (usize, &f64)| {
            let level = if weight == 0.0 {
                String::new()
            } else {
                format!("{:.2}", 20.0 * weight.abs().log10())
            };
            vec![degree.to_string(), readable(weight, 10), level]
        };
        let mut weights = vec![["Degree", "Weight", "dB"].map(String::from).to_vec()];
        weights.extend(case.weights.as_slice().iter().enumerate().map(row));
        let figures = Figure::all(&case).map(|figure| vec![figure.name.to_owned(), figure.text()]);
        let label = case.recipe.label();
        let order = case.order;
        let dimension = case.dimension.get();
        print(&format!(
            "{label}, order {order}, dimension {dimension}\n\n{}\n{}",
            table(&weights),
            table(&figures)
        ))
    }
}

impl Compare {
    pub fn run(&self) -> Result<()> {
        let selection =
            self.design.many(Defaults { designs: Design::ALL, order: 3.0, dimensions: &[3.0] })?;
        let mut cases = Vec::new();
        for &dimension in &selection.dimensions {
            cases.extend(selection.cases(dimension)?);
        }
        if self.style.json {
            print_json(&cases.iter().map(to_json).collect())
        } else if self.style.csv {
            print(&csv(&csv_rows(&cases))?)
        } else {
            print(&table(&table_rows(&cases)))
        }
    }
}

fn csv_rows(cases: &[Case]) -> Vec<Vec<String>> {
    let degrees = 0..cases.iter().map(|case| case.weights.order() + 1).max().unwrap_or(0);
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => csv_text(text),
        other => other.to_string(),
    };
    let row = |case: &Case| {
        let weights =
            degrees.clone().map(|degree| cell(&json!(case.weights.as_slice().get(degree))));
        facts(case).values().map(cell).chain(weights).collect()
    };
    let keys = cases.iter().take(1).flat_map(|case| facts(case).into_iter().map(|(key, _)| key));
    let headings = keys.chain(degrees.clone().map(|degree| format!("a_{degree}"))).collect();
    std::iter::once(headings).chain(cases.iter().map(row)).collect()
}

fn table_rows(cases: &[Case]) -> Vec<Vec<String>> {
    let shown = |case: &Case| Figure::all(case).into_iter().filter(|figure| figure.decimals == 2);
    let row = |case: &Case| {
        let start = [case.recipe.label(), trimmed(case.order, 3), trimmed(case.dimension.get(), 3)];
        start.into_iter().chain(shown(case).map(|figure| figure.text())).collect()
    };
    let names = cases.iter().take(1).flat_map(shown).map(|figure| figure.name);
    let headings = ["Design", "N", "D"].into_iter().chain(names).map(String::from).collect();
    std::iter::once(headings).chain(cases.iter().map(row)).collect()
}
