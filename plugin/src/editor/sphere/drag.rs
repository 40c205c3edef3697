//! Dragging a direction.

use super::projection::{Kind, Projection};
use crate::editor::controls::Controls;
use crate::editor::widgets::FINE;
use egui::{CursorIcon, Id, PointerButton, Pos2, Response, Role, Sense, Ui, Vec2, WidgetInfo};
use zonal_core::params::{Field, Param};
use zonal_core::{Direction, wrap_degrees};

/// The size of a handle, in points.
pub(super) const RADIUS: f32 = 9.0;

const SOURCE_TIP: &str =
    "Drag a source to move it. A double click resets it, and a right click names it";
const BEAM_TIP: &str = "Drag a beam to aim it. A double click resets it";

/// The azimuth and the elevation of something that can be dragged.
#[derive(Clone, Copy)]
pub(in crate::editor) struct Handle(pub [Param; 2]);

impl Handle {
    pub const PANNER: Self = Self([Param::Azimuth, Param::Elevation]);

    /// Or of a beam.
    pub fn of_source(index: usize) -> Self {
        Self([Field::Azimuth, Field::Elevation].map(|angle| Param::Source(index as u8, angle)))
    }

    /// A Panner's one, or those of a Multi's sources or a Beam's beams.
    pub fn all_of(controls: &Controls) -> Vec<Self> {
        match [Param::Sources, Param::Beams].into_iter().find(|&count| controls.has(count)) {
            Some(count) => (0..controls.settings.whole(count)).map(Self::of_source).collect(),
            None => vec![Self::PANNER],
        }
    }

    pub fn direction(self, controls: &Controls) -> Direction {
        Direction::from_degrees(controls.get(self.0[0]), controls.get(self.0[1]))
    }

    pub fn distance_param(self) -> Param {
        match self.0[0] {
            Param::Source(source, _) => Param::Source(source, Field::Distance),
            _ => Param::Distance,
        }
    }

    pub fn range_param(self) -> Param {
        match self.0[0] {
            Param::Source(source, _) => Param::Source(source, Field::Range),
            _ => Param::Range,
        }
    }

    /// A beam has no distance, and gives 0.
    pub fn distance(self, controls: &Controls) -> f64 {
        controls.get(self.distance_param())
    }

    /// Where it is drawn with these values of its parameters.
    pub(super) fn place(self, view: &Projection, value: impl Fn(Param) -> f64) -> Pos2 {
        let [azimuth, elevation] = self.0.map(&value);
        view.place_at(Direction::from_degrees(azimuth, elevation), value(self.distance_param()))
    }
}

/// A drag under way.
#[derive(Clone, Copy, Default)]
struct Grip {
    /// Where the handle would be on an endless view. With Shift it falls behind the pointer.
    point: Pos2,
    pointer: Pos2,
    is_below: bool,
}

pub(in crate::editor) fn sense(ui: &Ui, view: &Projection, tip: &str) -> Response {
    let id = Id::unique(("sphere", view.kind));
    // The sliders reach the same values, so the keyboard passes this by.
    let response = ui.interact(view.area().expand(RADIUS), id, Sense::CLICK | Sense::DRAG);
    response
        .widget_info(|| WidgetInfo::labeled(Role::Canvas, true, format!("{:?} view", view.kind)));
    response.on_hover_cursor(CursorIcon::Crosshair).on_hover_text(tip)
}

/// A press on a handle selects it, and a press elsewhere calls the selected one there.
pub(in crate::editor) fn interact(
    ui: &Ui,
    view: &Projection,
    controls: &mut Controls,
    handles: &[Handle],
    selected: &mut usize,
) -> Response {
    let is_beam = controls.has(Param::Beams);
    let response = sense(ui, view, if is_beam { BEAM_TIP } else { SOURCE_TIP });
    follow_pointer(ui, &response, view, controls, handles, selected);
    response
}

/// [`interact`], for a view that is sensed already.
pub(in crate::editor) fn follow_pointer(
    ui: &Ui,
    response: &Response,
    view: &Projection,
    controls: &mut Controls,
    handles: &[Handle],
    selected: &mut usize,
) {
    let id = response.id;
    let (is_fine, is_down, origin) = ui.input(|input| {
        (
            input.modifiers.shift,
            input.pointer.button_down(PointerButton::Primary),
            input.pointer.press_origin(),
        )
    });
    let grip = ui.data_mut(|data| data.remove_temp::<Grip>(id));
    if response.double_clicked() {
        match handles.get(*selected) {
            Some(handle) if view.kind == Kind::Distance => {
                controls.reset(&[handle.distance_param()])
            }
            Some(Handle(params)) => controls.reset(params),
            None => {}
        }
        return;
    }
    let Some(pointer) = response.interact_pointer_pos() else { return };
    let origin = origin.unwrap_or(pointer);

    let mut was_called = false;
    let Some(mut grip) = grip.or_else(|| {
        // Under a wave the source and its centre both take the whole path along.
        let centre = |index: usize| handles[index].place(view, |param| controls.centre(param));
        let source = |index: usize| handles[index].place(view, |param| controls.get(param));
        let distance = |index| centre(index).distance(origin).min(source(index).distance(origin));
        // Of handles that lie on each other, the selected one is on top.
        let handicap = |index: usize| distance(index) - if index == *selected { 2.0 } else { 0.0 };
        let nearest = (0..handles.len()).min_by(|&a, &b| handicap(a).total_cmp(&handicap(b)))?;
        let is_hit = distance(nearest) <= RADIUS + 2.0;
        *selected = if is_hit { nearest } else { (*selected).min(handles.len() - 1) };
        was_called = !is_hit && !is_fine;
        let [azimuth, elevation] = handles[*selected].0.map(|param| controls.centre(param));
        let direction = Direction::from_degrees(azimuth, elevation);
        let point = if was_called { origin } else { centre(*selected) };
        let grip = Grip { point, pointer: origin, is_below: direction.elevation_degrees() < -0.01 };
        ((is_down || response.clicked()) && (is_hit || view.contains(origin))).then_some(grip)
    }) else {
        return;
    };

    let moved = pointer - std::mem::replace(&mut grip.pointer, pointer);
    grip.point += moved * if is_fine { FINE } else { 1.0 };
    if (was_called || moved != Vec2::ZERO)
        && let Some(handle @ Handle(params)) = handles.get(*selected)
    {
        let [azimuth, elevation] = view.angles(grip.point);
        let angles =
            [azimuth, if view.kind == Kind::Top && grip.is_below { -elevation } else { elevation }];
        let current = params.map(|param| controls.centre(param));
        let angles = match view.kind {
            Kind::Ring | Kind::Distance if current[1].abs() > 90.0 => [azimuth + 180.0, current[1]],
            Kind::Ring | Kind::Distance => [azimuth, current[1]],
            _ if was_called => angles,
            _ => nearer_spelling(angles, current),
        };
        if view.kind == Kind::Distance {
            let distance = f64::from(grip.point.distance(view.centre) / view.radii.x).min(1.0);
            controls.drag_heard(handle.distance_param(), (distance * 1e3).round() / 1e3);
        }
        for (&param, angle) in params.iter().zip(angles) {
            controls.drag_heard(param, (angle * 100.0).round() / 100.0);
        }
    }
    if is_down {
        ui.data_mut(|data| data.insert_temp(id, grip));
    }
}

/// A direction has two pairs of angles. Over a pole, the pair with an elevation past 90 degrees is
/// the one that keeps the azimuth from jumping.
fn nearer_spelling([azimuth, elevation]: [f64; 2], current: [f64; 2]) -> [f64; 2] {
    let way = |angles: &[f64; 2]| {
        (0..2).map(|axis| wrap_degrees(angles[axis] - current[axis]).abs()).sum::<f64>()
    };
    let plain = [azimuth, elevation];
    let over = [azimuth + 180.0, 180.0 - elevation];
    if way(&over) < way(&plain) { over } else { plain }
}
