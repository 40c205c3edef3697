//! Fields for text. What is typed replaces what was there.

use crate::editor::controls::Controls;
use crate::editor::theme;
use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Context, Id, Key, Response, RichText, TextEdit, Ui};
use zonal_core::Result;

/// Selects from the letter at `start` to the end.
pub(super) fn select(context: &Context, id: Id, text: &str, start: usize) {
    let mut state = TextEditState::load(context, id).unwrap_or_default();
    let [start, end] = [start, text.chars().count()].map(CCursor::new);
    state.cursor.set_char_range(Some(CCursorRange::two(start, end)));
    state.store(context, id);
}

/// Selects all of a field that has just been entered.
pub(in crate::editor) fn select_on_focus(ui: &Ui, response: &Response, text: &str) {
    let id = response.id.with("is new");
    let is_new = response.gained_focus() || ui.data_mut(|data| data.remove_temp(id)) == Some(true);
    if !is_new {
        return;
    }
    // Until the button is up, the pointer would move the cursor again.
    if ui.input(|input| input.pointer.any_down()) {
        ui.data_mut(|data| data.insert_temp(id, true));
    } else {
        select(ui.ctx(), response.id, text, 0);
        ui.ctx().request_repaint();
    }
}

/// A field whose text counts once it is left. What `parse` refuses is reported, and not taken.
pub(in crate::editor) fn field<T: ToString>(
    ui: &mut Ui,
    controls: &mut Controls,
    (name, width): (&str, f32),
    value: &mut T,
    parse: fn(&str) -> Result<T>,
) -> Response {
    let id = ui.scope_id().with(name);
    let label = ui.label(RichText::new(name).color(theme::DIM));
    let mut typed =
        ui.data_mut(|data| data.remove_temp::<String>(id)).unwrap_or_else(|| value.to_string());
    let response =
        ui.add(TextEdit::singleline(&mut typed).id(id).desired_width(width)).labelled_by(label.id);
    select_on_focus(ui, &response, &typed);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    } else if typed != value.to_string() && !ui.input(|input| input.key_pressed(Key::Escape)) {
        match parse(&typed) {
            Ok(parsed) => *value = parsed,
            Err(error) => controls.report(Err(error.at(name))),
        }
    }
    response
}
