//! Parameters over time: from a host's events to the straight pieces that the kernels play.
//!
//! `Automation` turns events into lines and steps, `Waves` add to those, and a `Readout` has the
//! values at one sample. The `Timeline` joins the three for the stages.

mod automation;
mod blends;
mod changes;
mod fader;
mod glide;
mod lane;
mod line;
mod pace;
mod readout;
mod seam;
mod sections;
mod shape;
mod song;
mod timeline;
mod times;
mod tracked;
mod units;
mod waves;

pub(super) use blends::Blend;
pub(super) use changes::{Changes, Scope};
pub(super) use fader::Fader;
pub(super) use glide::{AngleGlide, Clock, Corners, Gains, Timing, WeightGlide, at_rate};
pub(super) use line::Line;
pub(super) use readout::Reading;
pub(super) use shape::Shape;
pub use song::Song;
pub(super) use timeline::Timeline;
pub(super) use tracked::TrackedGlide;
pub(super) use units::{Frames, Time};
