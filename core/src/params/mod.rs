//! The parameters of the five processors: one table for the plugins, the editor, presets and the
//! command line.

mod bands;
pub(crate) mod blender;
mod choice;
mod choices;
pub(crate) mod custom;
pub(crate) mod degrees;
pub(crate) mod diffuse;
mod even_morph;
mod hall;
mod param;
mod period;
mod placing;
mod plugin;
mod product;
mod range;
pub(crate) mod section;
mod settings;
mod table;
mod waves;

pub(crate) use bands::playable_crossover;
pub use bands::{BandMap, BandSplit};
pub use choice::Choice;
pub use choices::{
    ArrayModel, Compensate, Custom, Hold, Input, Mounting, Normalise, Output, Side, Wave,
};
pub use custom::{design_values, own_values};
pub use period::{musical_periods, period_name};
pub use placing::{Pair, from_layout, from_matrix, idle_switches};
pub use plugin::Plugin;
pub use product::{MAX_BANDS, MAX_BEAMS, MAX_SOURCES, Product};
pub(crate) use range::ROUNDER;
pub use range::{Range, Unit};
pub use settings::Settings;
pub(crate) use table::Effect;
pub use table::{Field, Param};
pub(crate) use waves::Pace;
pub use waves::{Mover, SongTime};
