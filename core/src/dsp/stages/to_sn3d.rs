//! Brings the input's levels to SN3D or SN2D.

use crate::dsp::Time;
use crate::dsp::stage::{Span, Stage, Status, Update};
use crate::{Basis, Format};

#[derive(Default)]
pub(in crate::dsp) struct ToSn3d {
    /// `None` where the levels are those already.
    input: Option<(Format, Basis)>,
}

impl Stage for ToSn3d {
    fn update(&mut self, update: &mut Update) -> Time {
        let format = update.routing.reads;
        let is_plain = matches!(format, Format::AmbiX | Format::CircularSn2d);
        self.input = (!is_plain).then_some((format, update.routing.basis));
        Time::NEVER
    }

    fn settle(&mut self, _: Time) -> Status {
        Status::neutral_if(self.input.is_none())
    }

    fn process(&mut self, span: &mut Span) {
        let Some((format, basis)) = self.input else { return };
        for (index, row) in span.input.rows_mut().enumerate().take(basis.count()) {
            let scale = format.scale(index).recip() as f32;
            for sample in row {
                *sample *= scale;
            }
        }
    }
}
