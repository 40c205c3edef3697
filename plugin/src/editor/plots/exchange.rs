//! Weights to and from other programs: copy, paste and open.

use crate::editor::analysis::Analysis;
use crate::editor::controls::Controls;
use crate::editor::custom::edited_side;
use crate::editor::theme;
use crate::editor::widgets::browser::{Browser, Request};
use crate::editor::widgets::{button, columns};
use egui::{Button, Id, Modal, Rect, Role, ScrollArea, TextEdit, Ui, WidgetInfo};
use zonal_core::Result;
use zonal_core::files::weights;
use zonal_core::params::{Param, Side};

const OPEN: Request =
    Request { title: "Open weights", endings: &["csv", "tsv", "txt", "json"], saves: false };
const BUTTONS: [(&str, &str); 3] = [
    ("Copy", "Puts the weights that you hear on the clipboard, as CSV"),
    ("Paste", "Plays weights from a paper, a spreadsheet or another plugin"),
    ("Open", "Plays the weights in a file"),
];

pub(super) struct Exchange {
    /// While the box for pasting is open: its text, and why that was refused.
    pasted: Option<(String, String)>,
    browser: Browser<()>,
}

impl Default for Exchange {
    fn default() -> Self {
        Self { pasted: None, browser: Browser::new(dirs::home_dir().unwrap_or_default()) }
    }
}

impl Exchange {
    pub fn show(&mut self, ui: &mut Ui, row: Rect, controls: &mut Controls, analysis: &Analysis) {
        let places = columns(row, [1.0; 3]);
        let [copies, pastes, opens] = [0, 1, 2].map(|place| {
            let (name, tip) = BUTTONS[place];
            let response = button(ui, places[place], Button::new(name), tip);
            response
                .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} weights")));
            response.clicked()
        });
        if copies {
            ui.ctx().copy_text(weights::to_csv(&analysis.weights));
            controls.report(Ok("The weights are on the clipboard, as CSV.".to_owned()));
        } else if pastes {
            self.pasted = Some(Default::default());
        } else if opens {
            self.browser.open((), OPEN);
        }
        let side = edited_side(controls);
        if let Some(((), path)) = self.browser.show(ui)
            && let Err(error) = play(controls, side, weights::read_own(&path, side))
        {
            controls.report(Err(error));
        }
        self.paste_box(ui, controls, side);
    }

    /// A plugin's window gets the keys, and with them the clipboard, only while a text cursor shows.
    fn paste_box(&mut self, ui: &Ui, controls: &mut Controls, side: Side) {
        let Some((text, fault)) = &mut self.pasted else { return };
        let modal = Modal::new(Id::unique("paste")).show(ui.ctx(), |ui| {
            ui.set_width(360.0);
            ui.label(format!("Paste or type the weights for {side:?}, from degree 0 up."));
            let edit = TextEdit::multiline(text)
                .hint_text("1, 0.6, 0.2")
                .desired_width(f32::INFINITY)
                .desired_rows(6);
            let field = ScrollArea::vertical().max_height(200.0).show(ui, |ui| ui.add(edit)).inner;
            field.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, "Weights"));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            ui.colored_label(theme::WARNING, &*fault);
            ui.horizontal(|ui| ["Play them", "Cancel"].map(|name| ui.button(name).clicked())).inner
        });
        let [plays, cancels] = modal.inner;
        let outcome =
            plays.then(|| play(controls, side, weights::parse_own(text.as_bytes(), side)));
        match outcome {
            Some(Err(error)) => *fault = format!("{error}. The design stays as it was."),
            None if !cancels && !modal.should_close() => {}
            _ => self.pasted = None,
        }
    }
}

fn play(controls: &mut Controls, side: Side, values: Result<Vec<(Param, f64)>>) -> Result<()> {
    let values = values?;
    let top = values
        .iter()
        .rposition(|&(param, weight)| matches!(param, Param::Own(..)) && weight != 0.0);
    let heard = crate::editor::custom::top_degree(controls);
    let note = match top {
        Some(top) if top > heard => {
            format!(" Those above degree {heard} are kept, but need a higher order.")
        }
        _ => String::new(),
    };
    controls.report(Ok(format!("{side:?} now has your weights.{note}")));
    controls.set_all(values);
    Ok(())
}
