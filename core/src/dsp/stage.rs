//! What a stage is, what it is told, and what it works on.

use super::block::{Block, SHORT_SPAN};
use super::io::Outputs;
use super::routing::Routing;
use super::steady::Steady;
use super::time::{Changes, Clock, Gains, Timeline, Timing};
use super::{ChannelSet, Time};
use crate::hold::Powers;
use crate::params::Hold;

/// What a stage is told when parameters have changed.
pub(super) struct Update<'a> {
    pub timeline: &'a mut Timeline,
    /// It is new only when `clock.jumps`.
    pub routing: Routing,
    pub changes: Changes,
    pub clock: Clock,
    /// As it acts on this routing, and what the listener that it is for makes of each degree.
    pub hold: Hold,
    pub powers: &'a Powers,
}

impl<'a> Update<'a> {
    /// The same at another time.
    pub fn with(&mut self, changes: Changes, clock: Clock) -> Update<'_> {
        Update { timeline: self.timeline, changes, clock, ..*self }
    }

    /// The room that the weights are held for, if any.
    pub fn room(&self) -> Option<&'a Powers> {
        (self.hold == Hold::Loudspeakers).then_some(self.powers)
    }
}

/// A span of samples on its way through a chain. The first stages change `input` in place, one
/// writes `output` from it, and the last ones change that.
pub(super) struct Span<'a> {
    pub now: Time,
    pub input: &'a mut Block,
    /// Each row of the input that holds this span, even if that is silence.
    pub loaded: ChannelSet,
    pub output: Outputs<'a>,
    /// How many of the outputs hold sound.
    pub written: usize,
    /// A weight for each degree that is still to be applied, by the stage that writes.
    pub weights: Option<Gains>,
    /// What goes into the reverb, while that is on.
    pub send: Option<[f32; SHORT_SPAN]>,
    /// The harmonics of the walls' reflections, in the rows that sound.
    pub reflections: Option<&'a mut Block>,
    /// The levels that the input goes between round a change of routing, and when.
    pub dip: Option<([f32; 2], Timing)>,
}

impl<'a> Span<'a> {
    #[inline(always)]
    pub fn new(now: Time, input: &'a mut Block, loaded: ChannelSet, output: Outputs<'a>) -> Self {
        Self {
            now,
            input,
            loaded,
            output,
            written: 0,
            weights: None,
            send: None,
            reflections: None,
            dip: None,
        }
    }
}

/// What a stage does until something changes.
#[derive(Clone, Copy)]
pub(super) struct Status {
    /// Whether it leaves the samples as they are, so that it is passed over.
    pub is_neutral: bool,
    /// The next sample at which a glide ends.
    pub until: Time,
}

impl Status {
    pub fn neutral_if(is_neutral: bool) -> Self {
        Self { is_neutral, until: Time::NEVER }
    }

    pub fn active_until(until: Time) -> Self {
        Self { is_neutral: false, until }
    }
}

pub(super) trait Stage: Send {
    /// Starts the glides that have changed or are due, and returns the sample at which more are.
    fn update(&mut self, update: &mut Update) -> Time;

    /// Comes before each span, and ends the glides that are over.
    fn settle(&mut self, now: Time) -> Status;

    fn process(&mut self, span: &mut Span);

    /// Each row of the input that it reads for the outputs.
    fn wanted_inputs(&self) -> ChannelSet {
        ChannelSet::NONE
    }

    /// What it comes down to while nothing glides, if it is that simple.
    fn steady(&self) -> Option<Steady> {
        None
    }

    /// Writes what it makes of each degree, if it decodes and that has changed.
    fn tell_powers(&mut self, _: &mut Powers) -> bool {
        false
    }

    /// For how many samples it can sound after its input has ended.
    fn tail(&self) -> usize {
        0
    }

    /// For how many more a hall rings. A change of routing does not wait for those.
    fn reverberation(&self) -> usize {
        0
    }
}
