//! Turns a stream: the Shaper's scene, or the Decoder's against the listener's head.

use crate::ambisonics::rotation::{DegreeMatrices, SWAP};
use crate::dsp::block::{Block, SHORT_SPAN};
use crate::dsp::kernel::pose::{Pose, trace_pose};
use crate::dsp::kernel::rotate::{turn_circle, turn_moving, turn_still};
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::dsp::time::{Line, TrackedGlide};
use crate::dsp::{ChannelSet, Setup, Time, VectorUnit};
use crate::params::{Output, Param};
use crate::{Basis, Format, Rotation};

pub(in crate::dsp) struct Rotate {
    unit: VectorUnit,
    /// Yaw, pitch and roll.
    params: [Param; 3],
    basis: Basis,
    /// Whether the rows have FuMa's levels, which differ within a degree.
    is_fuma: bool,
    pose: Pose,
    tracked: TrackedGlide,
    /// Whether the pose may have changed since it last came to rest.
    is_moving: bool,
    is_neutral: bool,
    /// Those of the pose at rest.
    matrices: Box<DegreeMatrices<f32>>,
    swap: Box<DegreeMatrices<f32>>,
    turns: Block,
}

impl Rotate {
    pub fn scene(setup: Setup) -> Self {
        Self {
            unit: setup.unit,
            params: Param::SCENE_ANGLES,
            basis: Basis::Spherical(0),
            is_fuma: false,
            pose: Pose::default(),
            tracked: TrackedGlide::default(),
            is_moving: false,
            is_neutral: true,
            matrices: Box::default(),
            swap: Box::new(SWAP.map(|matrix| matrix.map(|column| column.map(|gain| gain as f32)))),
            turns: Block::new(6, SHORT_SPAN),
        }
    }

    /// It takes SN3D.
    pub fn against_head(setup: Setup) -> Self {
        let pose = Pose { is_inverse: true, ..Pose::default() };
        Self { params: Param::HEAD_ANGLES, pose, ..Self::scene(setup) }
    }

    /// Turns the front to `Azimuth` and `Elevation`. It takes the same levels within each degree.
    pub fn to_direction(setup: Setup) -> Self {
        Self { params: [Param::Azimuth, Param::Elevation, Param::Roll], ..Self::scene(setup) }
    }

    fn is_head(&self) -> bool {
        self.pose.is_inverse
    }

    /// Whether the pose may have changed since it was last settled.
    pub fn is_moving(&self) -> bool {
        self.is_moving
    }

    /// For SN3D, if it turns the sphere and is at rest.
    pub fn still_matrices(&self) -> Option<&DegreeMatrices<f32>> {
        (!self.is_moving && !self.is_neutral && !self.basis.is_circular()).then_some(&self.matrices)
    }

    fn come_to_rest(&mut self) {
        let angles = self.pose.angles.map(|angle| angle.target);
        self.is_moving = false;
        self.is_neutral = angles == [0.0; 3] && self.pose.tracked.is_none();
        if !self.is_neutral && !self.basis.is_circular() {
            let pose = Rotation::from_degrees(angles).after(self.tracked.target);
            let rotation = if self.is_head() { pose.inverse() } else { pose };
            *self.matrices = rotation.matrices(self.basis.order());
        }
    }

    /// In place.
    #[inline]
    pub fn turn(&mut self, now: Time, stream: &mut Block) {
        // A low order on a wide track costs no more than on its own.
        let Some(last) = stream.sounding.highest() else { return };
        let order = self.basis.degree(last);
        let is_circular = self.basis.is_circular();
        stream.sounding =
            ChannelSet::first(if is_circular { 2 * order + 1 } else { (order + 1).pow(2) });
        if self.is_moving || is_circular {
            self.turns.frames = stream.frames;
            trace_pose(self.unit, &self.pose, is_circular, now, &mut self.turns);
        }
        if self.is_fuma {
            self.scale_rows(stream, f64::recip);
        }
        match self.is_moving {
            _ if is_circular => turn_circle(self.unit, &self.turns, order, stream),
            true => turn_moving(self.unit, &self.swap, &self.turns, order, stream),
            false => turn_still(self.unit, &self.matrices, order, stream),
        }
        if self.is_fuma {
            self.scale_rows(stream, |scale| scale);
        }
    }

    fn scale_rows(&self, stream: &mut Block, scale: fn(f64) -> f64) {
        for (index, row) in stream.rows_mut().enumerate().take(self.basis.count()).skip(4) {
            let scale = scale(Format::FuMa.scale(index)) as f32;
            for sample in row {
                *sample *= scale;
            }
        }
    }
}

impl Stage for Rotate {
    fn update(&mut self, update: &mut Update) -> Time {
        let Update { ref timeline, routing, changes, clock, .. } = *update;
        let knot =
            |pose: &Pose| pose.angles.iter().map(|angle| angle.knot()).fold(Time::NEVER, Time::min);
        if changes.directions.is_empty() && knot(&self.pose) > clock.now {
            return knot(&self.pose);
        }
        self.basis = routing.basis;
        self.is_fuma = routing.reads == Format::FuMa && self.params == Param::SCENE_ANGLES;
        let is_heard = !self.is_head() || routing.output == Output::Headphones;
        let count = if self.basis.is_circular() { 1 } else { 3 };
        for (place, (angle, param)) in self.pose.angles.iter_mut().zip(self.params).enumerate() {
            let line =
                if is_heard && place < count { timeline.line(param) } else { Line::default() };
            self.is_moving |= angle.follow(line, clock);
        }
        let tracked = match timeline.tracked.unwrap_or_default() {
            _ if !is_heard || !self.is_head() => Rotation::default(),
            pose if self.basis.is_circular() => {
                Rotation::from_degrees([pose.degrees()[0], 0.0, 0.0])
            }
            pose => pose,
        };
        self.is_moving |= tracked != self.tracked.target;
        self.tracked.aim(tracked, clock);
        if timeline.tracked.is_none() && self.pose.tracked.is_some() {
            self.tracked = TrackedGlide::default();
            self.is_moving = true;
        }
        self.pose.tracked_timing = self.tracked.timing;
        knot(&self.pose)
    }

    fn settle(&mut self, now: Time) -> Status {
        if self.is_moving {
            self.pose.tracked = self.tracked.way(now);
            let timings = self.pose.angles.iter().map(|angle| &angle.timing);
            let ends =
                timings.chain([&self.tracked.timing]).filter_map(|each| each.settles_after(now));
            match ends.min() {
                Some(until) => return Status::active_until(until),
                None => self.come_to_rest(),
            }
        }
        Status::neutral_if(self.is_neutral)
    }

    fn process(&mut self, span: &mut Span) {
        self.turn(span.now, span.input);
    }
}
