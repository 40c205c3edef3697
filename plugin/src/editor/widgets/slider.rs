//! The control for a number: drag it, click and type, use the arrow keys, or double-click to reset.

use super::habits::{self, Wish};
use crate::editor::controls::{Controls, Notice};
use crate::editor::theme;
use egui::{
    Align2, Color32, CursorIcon, Event, EventFilter, Id, Key, PointerButton, Rect, Response, Sense,
    StrokeKind, TextEdit, Ui, WidgetInfo, pos2, vec2,
};
use zonal_core::params::{Field, Param, Range, Unit};

/// How much slower a value moves while Shift is down.
pub(in crate::editor) const FINE: f32 = 0.1;
/// A drag rests on a mark while it is within this many points of it.
const SNAP: f32 = 3.0;
/// A narrow control still takes this many points from end to end.
const LEAST_TRAVEL: f32 = 240.0;

pub(in crate::editor) struct Slider<'a> {
    param: Param,
    label: &'a str,
    marks: &'a [f64],
    fill: Color32,
    /// Writes the value, in place of the parameter's own text.
    names: Option<fn(f64) -> String>,
    takes_wheel: bool,
}

impl<'a> Slider<'a> {
    /// With an empty `label` only the value is shown.
    pub fn new(param: Param, label: &'a str) -> Self {
        Self { param, label, marks: &[], fill: theme::FILLED, names: None, takes_wheel: true }
    }

    pub fn marks(self, marks: &'a [f64]) -> Self {
        Self { marks, ..self }
    }

    /// It then stays on its marks unless Shift is down, and writes values by `names`.
    pub fn named(self, names: fn(f64) -> String) -> Self {
        Self { names: Some(names), ..self }
    }

    /// In a list that scrolls, the wheel may be wanted for that.
    pub fn wheel(self, takes_wheel: bool) -> Self {
        Self { takes_wheel, ..self }
    }

    pub fn fill(self, fill: Color32) -> Self {
        Self { fill, ..self }
    }

    pub fn show(self, ui: &mut Ui, rect: Rect, controls: &mut Controls) -> Response {
        let param = self.param;
        let id = Id::unique(("slider", controls.member.number, param.index(), self.label));
        let typed = ui.data_mut(|data| data.remove_temp::<String>(id));
        if let Some(typed) = typed {
            return self.type_value(ui, rect, controls, id, typed);
        }
        let response = ui.interact(rect, id, Sense::click_and_drag());
        response.widget_info(|| {
            WidgetInfo::slider(true, controls.unmodulated.get(param), param.name())
        });
        let mut opening = None;
        let wish = habits::explain(&response, controls, param);
        if self.takes_wheel {
            self.follow_wheel(ui, &response, controls);
        }
        if response.double_clicked() || wish == Some(Wish::Reset) {
            controls.reset(&[param]);
        } else if response.clicked() || wish == Some(Wish::Type) {
            opening = Some((param.bare_text(controls.unmodulated.get(param)), true));
        } else if response.dragged_by(PointerButton::Primary) {
            self.drag(ui, &response, controls);
        } else if response.has_focus() {
            opening = self.take_keys(ui, id, controls).map(|text| (text, false));
        }
        if let Some((text, selects_all)) = opening {
            let start = if selects_all { 0 } else { text.chars().count() };
            super::typing::select(ui.ctx(), id, &text, start);
            ui.data_mut(|data| data.insert_temp(id, text));
            response.request_focus();
            ui.ctx().request_repaint();
        }
        self.paint(ui, &response, controls.unmodulated.get(param), controls.get(param));
        response.on_hover_cursor(CursorIcon::ResizeHorizontal)
    }

    fn drag(&self, ui: &Ui, response: &Response, controls: &mut Controls) {
        let range = self.param.range();
        let is_fine = ui.input(|input| input.modifiers.shift);
        let travel = response.rect.width().max(LEAST_TRAVEL);
        let has_begun = response.drag_started();
        let moved = response.drag_delta().x * rightwards(self.param);
        // The position is kept apart from the value, which rounds, snaps and wraps.
        let position = ui.data_mut(|data| {
            let position = data.get_temp_mut_or(response.id.with("position"), 0.0f32);
            if has_begun {
                *position = range.position(controls.unmodulated.get(self.param));
            }
            *position += moved / travel * if is_fine { FINE } else { 1.0 };
            *position =
                if range.wraps() { position.rem_euclid(1.0) } else { position.clamp(0.0, 1.0) };
            *position
        });
        let away = |mark: f64| (range.position(mark) - position).abs() * travel;
        let nearest = self.marks.iter().copied().min_by(|&a, &b| away(a).total_cmp(&away(b)));
        let mark = nearest.filter(|&mark| !is_fine && (away(mark) <= SNAP || self.names.is_some()));
        let steps = match step(self.param) < 1.0 {
            _ if self.param.is_frequency() && !is_fine => 1.0,
            false if !is_fine => 10.0,
            _ => 100.0,
        };
        let free = (range.value_at(position) * steps).round() / steps;
        controls.drag(self.param, mark.unwrap_or(free));
    }

    fn follow_wheel(&self, ui: &Ui, response: &Response, controls: &mut Controls) {
        let notches = habits::notches(response);
        if notches == 0.0 {
            return;
        }
        let param = self.param;
        let is_fine = ui.input(|input| input.modifiers.shift) && param.range().is_continuous();
        let turn = notches * if is_fine { 0.1 } else { 1.0 };
        let value = controls.unmodulated.get(param);
        let (low, high) = param.range().ends();
        let turned = if self.names.is_some() && !is_fine {
            let ahead = self.marks.iter().copied().filter(|mark| (mark - value) * turn > 1e-3);
            ahead.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs())).unwrap_or(value)
        } else if param.is_frequency() {
            (value * (turn / 6.0).exp2()).round()
        } else {
            let steps = if high - low >= 100.0 && self.names.is_none() { 5.0 } else { 1.0 };
            ((value + turn * steps * step(param)) * 1e3).round() / 1e3
        };
        controls.drag(param, turned);
        controls.linger(ui.ctx());
    }

    /// Steps the value, and returns the first character of a typed one.
    fn take_keys(&self, ui: &Ui, id: Id, controls: &mut Controls) -> Option<String> {
        let arrows =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(id, arrows));
        let range = self.param.range();
        let mut typed = String::new();
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::Text(text) => typed += text.trim(),
                Event::Key { key: Key::Delete | Key::Backspace, pressed: true, .. } => {
                    controls.reset(&[self.param])
                }
                Event::Key { key, pressed: true, modifiers, .. } => {
                    let sign = match key {
                        Key::ArrowUp => 1.0,
                        Key::ArrowDown => -1.0,
                        Key::ArrowRight => rightwards(self.param).into(),
                        Key::ArrowLeft => (-rightwards(self.param)).into(),
                        _ => continue,
                    };
                    let scale = if modifiers.shift && range.is_continuous() { 0.1 } else { 1.0 };
                    let value =
                        controls.unmodulated.get(self.param) + sign * scale * step(self.param);
                    controls.set(self.param, (value * 100.0).round() / 100.0);
                }
                _ => {}
            }
        }
        Some(typed).filter(|typed| !typed.is_empty())
    }

    fn type_value(
        &self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        id: Id,
        mut typed: String,
    ) -> Response {
        let edit = TextEdit::singleline(&mut typed).id(id).align(Align2::CENTER_CENTER);
        let response =
            super::region(ui, rect, |ui| ui.put(rect, edit.margin(vec2(2.0, 0.0)).char_limit(40)));
        let [escapes, enters] =
            [Key::Escape, Key::Enter].map(|key| ui.input(|input| input.key_pressed(key)));
        // The first click of a double-click has opened this.
        if response.double_clicked() {
            controls.reset(&[self.param]);
        } else if response.has_focus() {
            ui.data_mut(|data| data.insert_temp(id, typed));
        } else if !escapes && typed != self.param.bare_text(controls.unmodulated.get(self.param)) {
            let kept = self.param.text(controls.unmodulated.get(self.param));
            controls.notice = None;
            match self.param.parse(&typed) {
                Ok(value) => controls.set(self.param, value),
                Err(error) => {
                    controls.notice = Some(Notice::Fault(format!("{error}. It stays at {kept}.")))
                }
            }
        }
        if !response.has_focus() || response.double_clicked() {
            // While that is stored, the slider's own focus counts as typing.
            ui.data_mut(|data| data.remove::<egui::text_edit::TextEditState>(id));
        }
        if enters || escapes {
            response.request_focus();
        }
        ui.ctx().request_repaint_after_secs(0.1);
        response
    }

    fn paint(&self, ui: &Ui, response: &Response, value: f64, heard: f64) {
        let painter = ui.painter();
        let rect = response.rect;
        let range = self.param.range();
        let place = |value: f64| {
            rect.center().x + rightwards(self.param) * (range.position(value) - 0.5) * rect.width()
        };
        let is_lit = response.hovered() || response.dragged();
        painter.rect_filled(
            rect,
            theme::ROUNDING,
            if is_lit { theme::HOVERED } else { theme::CONTROL },
        );
        // The fill grows from zero, or from the end that is nearest to it.
        let zero = place(if can_be_off(self.param) { range.ends().0 } else { 0.0 });
        let here = place(value);
        let filled = Rect::from_x_y_ranges(zero.min(here)..=zero.max(here), rect.y_range());
        painter.with_clip_rect(filled).rect_filled(rect, theme::ROUNDING, self.fill);
        let marks = if self.names.is_some() { &[] } else { self.marks };
        for &mark in marks.iter().filter(|&&mark| rect.shrink(2.0).x_range().contains(place(mark)))
        {
            painter.vline(
                place(mark),
                rect.bottom() - 4.0..=rect.bottom(),
                theme::line(theme::DIM),
            );
        }
        let thumb = here.clamp(rect.left() + 3.0, rect.right() - 3.0);
        painter.line_segment(
            [pos2(thumb - 3.0, rect.bottom() - 1.0), pos2(thumb + 3.0, rect.bottom() - 1.0)],
            (2.0, theme::TEXT),
        );
        if range.bare_text(heard) != range.bare_text(value) {
            let dot =
                pos2(place(heard).clamp(rect.left() + 3.0, rect.right() - 3.0), rect.top() + 3.0);
            painter.circle_filled(dot, 2.5, theme::LEVEL);
        }
        if response.has_focus() {
            painter.rect_stroke(
                rect,
                theme::ROUNDING,
                theme::line(theme::TEXT),
                StrokeKind::Inside,
            );
        }
        let inner = rect.shrink2(vec2(7.0, 0.0));
        let is_off = can_be_off(self.param) && value == range.ends().0;
        let text = match self.names {
            _ if is_off => "Off".to_owned(),
            _ if self.param == Param::Radius && value == 0.0 => "The array's".to_owned(),
            Some(names) => names(value),
            None => self.param.text(value),
        };
        if self.label.is_empty() {
            painter.text(inner.center(), Align2::CENTER_CENTER, text, theme::SMALL, theme::TEXT);
        } else {
            painter.text(
                inner.left_center(),
                Align2::LEFT_CENTER,
                self.label,
                theme::BODY,
                theme::TEXT,
            );
            painter.text(
                inner.right_center(),
                Align2::RIGHT_CENTER,
                text,
                theme::BODY,
                theme::TEXT,
            );
        }
    }
}

/// The sign of a move to the right. An angle that is positive to the left runs as on the map.
fn rightwards(param: Param) -> f32 {
    match param {
        Param::Azimuth | Param::Source(_, Field::Azimuth) | Param::SceneYaw | Param::HeadYaw => {
            -1.0
        }
        _ => 1.0,
    }
}

/// Whether its lowest level is none at all.
fn can_be_off(param: Param) -> bool {
    matches!(param, Param::Reverb | Param::Dry | Param::Walls)
}

/// What an arrow key adds.
fn step(param: Param) -> f64 {
    let is_plain = matches!(param.range(), Range::Continuous { unit: Unit::None, .. });
    match param.range().ends() {
        _ if matches!(param, Param::Size | Param::PreDelay) => 1.0,
        (_, 1.0) if is_plain => 0.05,
        _ if is_plain && !param.is_frequency() => 0.1,
        _ => 1.0,
    }
}
