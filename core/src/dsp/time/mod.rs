//! Parameters over time: from a host's events to the straight pieces that the kernels play.

mod changes;
mod fader;
mod glide;
mod lane;
mod pace;
mod seam;
mod song;
mod timeline;
mod times;
mod tracked;
mod units;
mod waves;
mod weigher;

pub(super) use changes::{Changes, Scope};
pub(super) use fader::Fader;
pub(super) use glide::{AngleGlide, Clock, Gains, Timing, WeightGlide};
pub(super) use lane::Line;
pub use song::Song;
pub(super) use timeline::Timeline;
pub(super) use tracked::TrackedGlide;
pub(super) use units::{Frames, Time};
pub(super) use weigher::{Weigher, scaled};
