//! Designing by hand: which side a gesture changes, and how that becomes the user's own.

use super::controls::Controls;
use zonal_core::params::{Custom, Param, Side};
use zonal_core::{BusWeights, DesignSection};

/// The one that is heard more.
pub(super) fn edited_side(controls: &Controls) -> Side {
    if controls.unmodulated.get(Param::Morph) > 50.0 { Side::B } else { Side::A }
}

/// The highest degree that `Order` and the bus let through.
pub(super) fn top_degree(controls: &Controls) -> usize {
    (controls.get(Param::Order).ceil() as usize).min(controls.basis().order())
}

/// The weights that one side has now.
pub(super) fn present(controls: &Controls, side: Side) -> BusWeights {
    *DesignSection::new(&controls.settings, controls.basis()).end(side)
}

/// The values under which one side has `weights`. Own ones above the order stay, if it is own already.
pub(super) fn as_own(controls: &Controls, side: Side, weights: &[f64]) -> Vec<(Param, f64)> {
    let (top, order) = (top_degree(controls), controls.get(Param::Order));
    let count = if controls.settings.custom(side) == Custom::Own { top + 1 } else { usize::MAX };
    let value = |(degree, param): (usize, Param)| {
        let share = (order + 1.0 - degree as f64).min(1.0);
        (param, if degree <= top { weights[degree] / share } else { 0.0 })
    };
    // The switch comes last, so that no block hears the weights that were there before.
    let switch = (Param::CUSTOMS[side as usize], f64::from(Custom::Own as u8));
    Param::own_weights(side).enumerate().take(count).map(value).chain([switch]).collect()
}

/// One step of a gesture that gives a side `weights`.
pub(super) fn drag_to(controls: &mut Controls, side: Side, weights: &[f64]) {
    for (param, value) in as_own(controls, side, weights) {
        controls.drag(param, value);
    }
}
