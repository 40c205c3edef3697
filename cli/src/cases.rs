//! The design options of `weights`, `compare`, `plot` and `layout`, and the weights that they name.

use crate::output::printable;
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;
use zonal_core::design::{Design, Nulls, Setting, Tuning};
use zonal_core::params::{Param, Side};
use zonal_core::text::{DEGREE_UNITS, excerpt, number, trimmed};
use zonal_core::{Dimension, Weights};

/// The most combinations that the lists may give.
const MAX_CASES: usize = 1000;
const NULLS: &str = "nulls";

/// Each option takes one value, or in `compare` and `plot` a list with commas.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Design", allow_negative_numbers = true)]
pub struct Options {
    #[arg(long, value_name = "NAME", help = design_help())]
    design: Vec<String>,
    /// From 0 to 100. A fraction blends its neighbours [default: 3]
    #[arg(long, value_name = "N")]
    order: Vec<String>,
    /// A real number from 2 to 256 [default: 3]
    #[arg(long, value_name = "D")]
    dimension: Vec<String>,
    /// The full opening for cap, slepian and ring, or the spacing for trapezoid [default: 90]
    #[arg(long, value_name = "DEGREES")]
    angle: Vec<String>,
    /// The flatness L of max-flat, limited to N - 1 [default: 1]
    #[arg(long, value_name = "L")]
    flatness: Vec<String>,
    /// How far down the sidelobes of dolph-chebyshev are, from 20 to 80 [default: 30]
    #[arg(long, value_name = "DB")]
    sidelobes: Vec<String>,
    /// The degree at which butterworth is 3 dB down [default: 3]
    #[arg(long, value_name = "N")]
    cutoff: Vec<String>,
    /// The exponent of butterworth [default: 5]
    #[arg(long, value_name = "K")]
    steepness: Vec<String>,
    /// Where nulls is silent, from 0 to 180 [default: 180]
    #[arg(long, value_name = "DEGREES")]
    first_null: Vec<String>,
    /// Its second null. 0 is none [default: 0]
    #[arg(long, value_name = "DEGREES")]
    second_null: Vec<String>,
    /// Your own weights: a CSV or JSON file, or a list such as 1,0.6,0.2
    #[arg(long, value_name = "FILE-OR-LIST", allow_hyphen_values = true)]
    pub weights: Vec<String>,
}

fn design_help() -> String {
    let keys: Vec<_> =
        Design::ALL.iter().chain(Design::APPROXIMATIONS).map(|design| design.key).collect();
    format!("One of {}, ring, nulls", keys.join(", "))
}

/// A design with its settings, or a user's weights.
#[derive(Clone)]
pub enum Recipe {
    Designed(Design, Tuning),
    Nulls(Nulls),
    Own(String, Weights),
}

impl Recipe {
    pub fn key(&self) -> &str {
        match self {
            Self::Designed(design, _) => design.key,
            Self::Nulls(_) => NULLS,
            Self::Own(name, _) => name,
        }
    }

    /// The settings that the design reads.
    pub fn settings(&self) -> Vec<(Setting, f64)> {
        let Self::Designed(design, tuning) = self else { return Vec::new() };
        design.settings.iter().map(|&setting| (setting, tuning.get(setting))).collect()
    }

    /// Such as `Cap 80°`.
    pub fn label(&self) -> String {
        if let Self::Nulls(nulls) = self {
            return nulls.used().fold("Nulls".to_owned(), |label, angle| {
                format!("{label} {}°", trimmed(angle, 3))
            });
        }
        let Self::Designed(design, _) = self else { return printable(self.key()) };
        self.settings().into_iter().fold(design.name.to_owned(), |label, (setting, value)| {
            let value = trimmed(value, 3);
            match setting {
                Setting::Angle => format!("{label} {value}°"),
                Setting::Flatness => format!("{label} L = {value}"),
                Setting::Sidelobes => format!("{label} {value} dB"),
                Setting::Cutoff => format!("{label} {value}"),
                Setting::Steepness => format!("{label}/{value}"),
            }
        })
    }

    /// A user's weights have their own order.
    pub fn at(&self, order: f64, dimension: Dimension) -> Result<Case> {
        let (order, weights) = match self {
            Self::Designed(design, tuning) => {
                (order, design.fractional_weights(order, dimension, tuning)?)
            }
            Self::Nulls(nulls) => (order, nulls.weights(order, dimension)?),
            Self::Own(_, weights) => (weights.order() as f64, weights.clone()),
        };
        Ok(Case { recipe: self.clone(), order, dimension, weights })
    }
}

/// One set of weights.
pub struct Case {
    pub recipe: Recipe,
    pub order: f64,
    pub dimension: Dimension,
    pub weights: Weights,
}

/// The values of all options.
pub struct Selection {
    pub recipes: Vec<Recipe>,
    pub orders: Vec<f64>,
    pub dimensions: Vec<Dimension>,
}

impl Selection {
    /// Every recipe at every order.
    pub fn cases(&self, dimension: Dimension) -> Result<Vec<Case>> {
        let count =
            |recipe: &Recipe| if matches!(recipe, Recipe::Own(..)) { 1 } else { usize::MAX };
        let pairs = self.recipes.iter().flat_map(|recipe| {
            self.orders.iter().take(count(recipe)).map(move |&order| (recipe, order))
        });
        pairs.map(|(recipe, order)| recipe.at(order, dimension)).collect()
    }
}

/// What stands in for options that are not given.
pub struct Defaults<'a> {
    pub designs: &'a [Design],
    pub order: f64,
    pub dimensions: &'a [f64],
}

impl Options {
    /// One case. Here a comma is a decimal comma, and own weights take the place of a design.
    pub fn one(&self, order: f64, dimension: Dimension) -> Result<Case> {
        let designs = if self.weights.is_empty() { &[zonal_core::design::MAX_RE][..] } else { &[] };
        let selection =
            self.read(Defaults { designs, order, dimensions: &[dimension.get()] }, &[])?;
        let (&[order], &[dimension], [recipe]) =
            (&selection.orders[..], &selection.dimensions[..], &selection.recipes[..])
        else {
            bail!("this command takes one design. `zonal compare` takes several");
        };
        for setting in Setting::ALL.into_iter().filter(|&setting| !self.typed(setting).is_empty()) {
            if recipe.settings().iter().all(|(read, _)| *read != setting) {
                crate::output::warn(format!(
                    "--{} has no effect on {}",
                    setting.name().to_lowercase(),
                    recipe.key()
                ));
            }
        }
        match recipe {
            Recipe::Nulls(nulls) if order < nulls.used().count() as f64 => {
                crate::output::warn(format!(
                    "order {order} has no room for every null, as each takes one order"
                ));
            }
            Recipe::Nulls(_) => {}
            _ if self.first_null.is_empty() && self.second_null.is_empty() => {}
            _ => crate::output::warn(format!("nulls have no effect on {}", recipe.key())),
        }
        recipe.at(order, dimension)
    }

    /// Any number of cases. Here a comma separates values.
    pub fn many(&self, defaults: Defaults) -> Result<Selection> {
        self.read(defaults, &[','])
    }

    /// The options that were given, as parameters of design A.
    pub fn as_params(&self) -> Result<Vec<(Param, String)>> {
        let common = [
            (Param::Design(Side::A), &self.design[..]),
            (Param::Order, &self.order),
            (Param::Dimension, &self.dimension),
            (Param::FirstNullA, &self.first_null),
            (Param::SecondNullA, &self.second_null),
        ];
        let tuning = Setting::ALL.map(|each| (Param::Tuning(Side::A, each), self.typed(each)));
        let mut given = Vec::new();
        for (param, typed) in common.into_iter().chain(tuning) {
            ensure!(typed.len() <= 1, "--{} takes one value here", crate::flags::flag(param));
            given.extend(typed.iter().map(|text| (param, text.clone())));
        }
        Ok(given)
    }

    fn typed(&self, setting: Setting) -> &[String] {
        [&self.angle, &self.flatness, &self.sidelobes, &self.cutoff, &self.steepness]
            [setting as usize]
    }

    fn read(&self, defaults: Defaults, separators: &[char]) -> Result<Selection> {
        let numbers = |name: &str, typed: &[String], default: &[f64]| -> Result<Vec<f64>> {
            let units = match name {
                "angle" | "first-null" | "second-null" => DEGREE_UNITS,
                "sidelobes" => &["db"],
                _ => &[],
            };
            let read = |text| {
                number(text, units)
                    .with_context(|| format!("--{name}: \"{}\" is not a number", excerpt(text)))
            };
            let values = typed.iter().flat_map(|list| list.split(separators)).map(read);
            if typed.is_empty() { Ok(default.to_vec()) } else { values.collect() }
        };
        let names = self.design.iter().flat_map(|list| list.split(','));
        // `None` stands for the nulls, which are no `Design`.
        let designs: Vec<Option<Design>> = if self.design.is_empty() {
            defaults.designs.iter().copied().map(Some).collect()
        } else {
            let named = |name: &str| {
                (!name.trim().eq_ignore_ascii_case(NULLS)).then(|| Design::named(name)).transpose()
            };
            names.map(named).collect::<Result<_, _>>()?
        };
        let orders = numbers("order", &self.order, &[defaults.order])?;
        let dimensions = numbers("dimension", &self.dimension, defaults.dimensions)?;
        let dimensions =
            dimensions.into_iter().map(Dimension::new).collect::<Result<Vec<_>, _>>()?;
        let check = |recipes: usize| {
            ensure!(
                recipes * orders.len() * dimensions.len() <= MAX_CASES,
                "the lists give more than the limit of {MAX_CASES} combinations"
            );
            Ok(())
        };

        let mut recipes = Vec::new();
        for design in designs {
            let Some(design) = design else {
                let seconds = numbers("second-null", &self.second_null, &[0.0])?;
                for first in numbers("first-null", &self.first_null, &[180.0])? {
                    check(recipes.len() + seconds.len())?;
                    for &second in &seconds {
                        recipes.push(Recipe::Nulls(Nulls::new([first, second])?));
                    }
                }
                continue;
            };
            let mut tunings = vec![Tuning::default()];
            for setting in Setting::ALL {
                let name = setting.name().to_lowercase();
                let mut values =
                    numbers(&name, self.typed(setting), &[Tuning::default().get(setting)])?;
                if setting == Setting::Sidelobes {
                    // People write them as a level below the main lobe too.
                    for value in values.iter_mut() {
                        *value = value.abs();
                    }
                }
                values.truncate(if design.settings.contains(&setting) { usize::MAX } else { 1 });
                check(recipes.len() + tunings.len() * values.len())?;
                let varied = tunings
                    .iter()
                    .flat_map(|tuning| values.iter().map(|&value| tuning.with(setting, value)));
                tunings = varied.collect::<Result<_, _>>()?;
            }
            recipes.extend(tunings.into_iter().map(|tuning| Recipe::Designed(design, tuning)));
        }
        for typed in &self.weights {
            recipes.push(own_weights(typed)?);
        }
        check(recipes.len()).map(|()| Selection { recipes, orders, dimensions })
    }
}

fn own_weights(typed: &str) -> Result<Recipe> {
    let path = Path::new(typed);
    if crate::flags::is_list(typed) {
        let weights = zonal_core::files::weights::parse(typed.as_bytes()).context("--weights")?;
        return Ok(Recipe::Own("own".to_owned(), weights));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Recipe::Own(name, zonal_core::files::weights::read(path)?))
}
