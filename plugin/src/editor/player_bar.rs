//! The standalone's bar below the editor: its file, and how the sound card is doing.

use super::theme;
use super::widgets::browser::{Browser, Request};
use super::widgets::{button, columns};
use egui::{Align, Button, Label, Layout, Rect, RichText, Sense, Ui, UiBuilder, vec2};
use std::path::PathBuf;

pub(crate) const HEIGHT: u32 = 34;
const SOUND_FILES: Request = Request {
    title: "Play a sound file",
    endings: &[
        "wav", "rf64", "w64", "amb", "caf", "aif", "aiff", "aifc", "flac", "ogg", "oga", "opus",
        "wv", "mp3",
    ],
    saves: false,
};

/// What the bar shows.
#[derive(Default)]
#[non_exhaustive]
pub struct Playback {
    /// The name of the file, if there is one.
    pub file: Option<String>,
    pub is_playing: bool,
    /// In seconds.
    pub position: f64,
    pub length: f64,
    pub dropouts: u64,
    /// What has gone wrong with the file or the device.
    pub fault: Option<String>,
}

/// What the user has asked for on the bar.
#[non_exhaustive]
pub enum Wish {
    Open(PathBuf),
    Play(bool),
    /// To this many seconds.
    Locate(f64),
}

pub(crate) struct PlayerBar(Browser<()>);

fn clock(seconds: f64) -> String {
    format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60)
}

/// Shows `share` of the file as played, and gives the one that the pointer asks for.
fn rail(ui: &mut Ui, share: f64) -> Option<f64> {
    let (rect, response) =
        ui.allocate_exact_size(vec2(0.5 * ui.available_width(), 14.0), Sense::click_and_drag());
    let played = rect.with_max_x(rect.left() + share.min(1.0) as f32 * rect.width());
    ui.painter().rect_filled(rect, theme::ROUNDING, theme::CONTROL);
    ui.painter().rect_filled(played, theme::ROUNDING, theme::DIM);
    let is_moved = response.clicked() || response.drag_delta().x != 0.0;
    let pointer = response
        .on_hover_text("The place in the file")
        .interact_pointer_pos()
        .filter(|_| is_moved)?;
    Some(((pointer.x - rect.left()) / rect.width()).clamp(0.0, 1.0).into())
}

impl PlayerBar {
    pub fn new() -> Self {
        Self(Browser::new(std::env::current_dir().unwrap_or_default()))
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, playback: &Playback) -> Option<Wish> {
        let mut wish = self.0.show(ui).map(|((), path)| Wish::Open(path));
        ui.painter().rect_filled(rect, 0.0, theme::CARD);
        let rect = rect.shrink2([theme::GAP, 5.0].into());
        let (buttons, rest) = rect.split_left_right_at_x(rect.left() + 128.0);
        let [open, play] = columns(buttons, [1.0; 2]);
        if button(ui, open, Button::new("Open..."), "Loops a sound file in place of the input")
            .clicked()
        {
            self.0.open((), SOUND_FILES);
        }
        let name = if playback.is_playing { "Pause" } else { "Play" };
        if playback.file.is_some()
            && button(ui, play, Button::new(name), "Stops or starts the file").clicked()
        {
            wish = Some(Wish::Play(!playback.is_playing));
        }
        let rest = rest.with_min_x(rest.left() + theme::GAP);
        let mut ui = ui.new_child(
            UiBuilder::new().max_rect(rest).layout(Layout::right_to_left(Align::Center)),
        );
        let colour = if playback.dropouts > 0 { theme::WARNING } else { theme::DIM };
        ui.label(RichText::new(format!("Dropouts: {}", playback.dropouts)).color(colour))
            .on_hover_text("How often the sound came too late. A larger block helps");
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            if let Some(fault) = &playback.fault {
                ui.add(Label::new(RichText::new(fault).color(theme::WARNING)).truncate());
            } else if let Some(file) = &playback.file {
                if let Some(share) = rail(ui, playback.position / playback.length.max(1e-3)) {
                    wish = Some(Wish::Locate(share * playback.length));
                }
                let times = [playback.position, playback.length].map(clock);
                ui.add(Label::new(format!("{} / {}   {file}", times[0], times[1])).truncate());
            }
        });
        wish
    }
}
