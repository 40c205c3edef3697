//! The hall from above, in metres, with the listener, the sources and the first reflections.

use super::controls::Controls;
use super::sphere::{self, Handle};
use super::theme;
use super::widgets::{FINE, caption};
use egui::{
    Align2, CursorIcon, Id, Painter, PointerButton, Pos2, Rect, Response, Role, Sense, StrokeKind,
    Ui, WidgetInfo, vec2,
};
use zonal_core::params::Param;
use zonal_core::{Direction, Shoebox};

const RADIUS: f32 = 8.0;
/// In metres. A few of these are drawn round the listener.
const CIRCLES: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];

/// The front is at the top.
#[derive(Clone, Copy)]
struct Plan {
    listener: Pos2,
    points_per_metre: f32,
}

impl Plan {
    /// The largest that shows the hall and all sources, with room to drag one out of it.
    fn fit(rect: Rect, hall: Shoebox, places: &[[f64; 3]]) -> Self {
        let walls = places.iter().fold(hall, |hall, &place| hall.giving_way_to(place)).walls();
        let [along, across] = [0, 1].map(|axis| walls[axis][1].max(-walls[axis][0]) as f32);
        Self {
            listener: rect.center(),
            points_per_metre: 0.45 * (rect.height() / along).min(rect.width() / across),
        }
    }

    fn point(self, [front, left, _]: [f64; 3]) -> Pos2 {
        self.listener - self.points_per_metre * vec2(left as f32, front as f32)
    }

    fn place(self, point: Pos2, height: f64) -> [f64; 3] {
        let metres = (self.listener - point) / self.points_per_metre;
        [metres.y.into(), metres.x.into(), height]
    }

    fn outline(self, hall: Shoebox) -> Rect {
        let [along, across, _] = hall.walls();
        Rect::from_two_pos(
            self.point([along[0], across[0], 0.0]),
            self.point([along[1], across[1], 0.0]),
        )
    }
}

/// A drag under way. The scale and the source's height stay, so that a straight drag is a straight path.
#[derive(Clone, Copy)]
struct Grip {
    plan: Plan,
    height: f64,
    point: Pos2,
    pointer: Pos2,
}

#[derive(Default)]
pub(super) struct FloorPlan(Option<Grip>);

fn place_of(handle: Handle, value: impl Fn(Param) -> f64) -> [f64; 3] {
    let direction = Direction::from_degrees(value(handle.0[0]), value(handle.0[1]));
    direction.xyz().map(|part| part * value(handle.range_param()))
}

impl FloorPlan {
    pub fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        controls: &mut Controls,
        handles: &[Handle],
        selected: &mut usize,
    ) {
        let response = ui
            .interact(rect, Id::unique("floor plan"), Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(CursorIcon::Crosshair)
            .on_hover_text(
                "Drag a source nearer, away or past you. A double click brings it back to 1 m",
            );
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Hall from above"));
        let hall = Shoebox::new(controls.get(Param::Size));
        let places = |controls: &Controls| -> Vec<_> {
            handles.iter().map(|&handle| place_of(handle, |param| controls.get(param))).collect()
        };
        let plan =
            self.0.map_or_else(|| Plan::fit(rect, hall, &places(controls)), |grip| grip.plan);
        self.follow_pointer(ui, (&response, plan), controls, handles, selected);

        let (painter, places) = (ui.painter_at(rect), places(controls));
        painter.rect_filled(rect, theme::ROUNDING, theme::WELL);
        paint_hall(
            &painter,
            plan,
            hall,
            places[*selected],
            controls.settings.level(Param::Walls) > 0.0,
        );
        for index in (0..places.len()).filter(|index| index != selected).chain([*selected]) {
            let (point, colour) = (
                plan.point(places[index]),
                if index == *selected { theme::TEXT } else { theme::DIM },
            );
            painter.circle(point, RADIUS, colour, (1.5, theme::WELL));
            if controls.has(Param::Sources) {
                painter.text(point, Align2::CENTER_CENTER, index + 1, theme::SMALL, theme::WELL);
            }
        }
    }

    fn follow_pointer(
        &mut self,
        ui: &Ui,
        (response, plan): (&Response, Plan),
        controls: &mut Controls,
        handles: &[Handle],
        selected: &mut usize,
    ) {
        if response.double_clicked() {
            controls.reset(&[handles[*selected].range_param()]);
        }
        let (is_down, origin, is_fine) = ui.input(|input| {
            (
                input.pointer.button_down(PointerButton::Primary),
                input.pointer.press_origin(),
                input.modifiers.shift,
            )
        });
        let Some((pointer, origin)) =
            response.interact_pointer_pos().zip(origin).filter(|_| is_down)
        else {
            return self.0 = None;
        };
        // A press alone moves nothing, since one near the listener would be 12 dB louder.
        let grip = self.0.get_or_insert_with(|| {
            let away = |index: &usize| {
                let point = plan.point(place_of(handles[*index], |param| controls.get(param)));
                point.distance(origin) - if index == selected { 2.0 } else { 0.0 }
            };
            let nearest = (0..handles.len()).min_by(|a, b| away(a).total_cmp(&away(b)));
            *selected = nearest.filter(|index| away(index) <= RADIUS + 2.0).unwrap_or(*selected);
            let place = place_of(handles[*selected], |param| controls.centre(param));
            Grip { plan, height: place[2], point: plan.point(place), pointer: origin }
        });
        let moved = pointer - std::mem::replace(&mut grip.pointer, pointer);
        grip.point += moved * if is_fine { FINE } else { 1.0 };
        let place = plan.place(grip.point, grip.height);
        let Some(direction) = Direction::from_xyz(place).filter(|_| moved != egui::Vec2::ZERO)
        else {
            return;
        };
        let handle = handles[*selected];
        let range = place.iter().map(|part| part * part).sum::<f64>().sqrt();
        for (param, value) in [
            (handle.0[0], direction.azimuth_degrees()),
            (handle.0[1], direction.elevation_degrees()),
            (handle.range_param(), range),
        ] {
            controls.drag_heard(param, (value * 100.0).round() / 100.0);
        }
    }
}

fn paint_hall(painter: &Painter, plan: Plan, hall: Shoebox, source: [f64; 3], has_walls: bool) {
    let widened = hall.giving_way_to(source);
    painter.rect_filled(plan.outline(hall), 0.0, theme::CARD);
    painter.rect_stroke(plan.outline(widened), 0.0, (1.5, theme::DIM), StrokeKind::Middle);
    let mut last = 0.0;
    for metres in CIRCLES {
        let radius = plan.points_per_metre * metres as f32;
        if radius > last + 22.0 && radius < painter.clip_rect().height() / 2.0 - 8.0 {
            painter.circle_stroke(plan.listener, radius, theme::line(theme::GRID));
            caption(
                painter,
                plan.listener + vec2(0.0, radius),
                Align2::CENTER_CENTER,
                format!("{metres} m"),
            );
            last = radius;
        }
    }
    let colour = if has_walls { theme::DIFFUSE.gamma_multiply(0.7) } else { theme::GRID };
    // Those of the floor and the ceiling lie on the direct way.
    for (wall, image) in widened.images(source).into_iter().enumerate().take(4) {
        let share = widened.walls()[wall / 2][wall % 2] / image[wall / 2];
        let bounce = plan.point(image.map(|part| part * share));
        painter.line(vec![plan.point(source), bounce, plan.listener], theme::line(colour));
    }
    painter.line_segment([plan.point(source), plan.listener], (1.5, theme::POSITIVE));
    sphere::paint_head(painter, plan.listener);
}
