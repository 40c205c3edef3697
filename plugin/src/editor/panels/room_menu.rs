//! Choosing a Decoder's room and head. Files are read and prepared on a thread of their own.

use super::OPEN_LAYOUT;
use crate::Instance;
use crate::editor::controls::Controls;
use crate::editor::memo::Job;
use crate::editor::widgets::browser::{Browser, Request};
use crate::editor::widgets::menu;
use crate::history::Change;
use crate::shared::decoder_loader::RoomAndHead;
use egui::{Rect, Ui};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use zonal_core::decoder::{Imported, Room};
use zonal_core::files::layout::{LayoutFile, Warnings, to_csv, to_json};
use zonal_core::files::{sofa, write_whole};
use zonal_core::layout::{BUILT_IN_LAYOUTS, Layout};
use zonal_core::params::{Param, from_matrix};
use zonal_core::{Dimension, Error, Result};

#[derive(Clone, Copy)]
enum Purpose {
    Layout,
    Decoder,
    Export,
    ExportTable,
    Head,
}

pub(super) struct RoomMenu {
    browser: Browser<Purpose>,
    job: Job<Result<Outcome>>,
    /// What played when the job began.
    before: Arc<RoomAndHead>,
    /// A typed room that waits for the job before it.
    typed: Option<Layout>,
}

enum Outcome {
    /// These three hold what to tell the user.
    Saved(String),
    ChosenHead(String),
    ChosenRoom(String, Warnings),
    TypedRoom,
}

/// The value that the designs should have for `room`. One other than 2 or 3 is the user's own, and
/// a circular stream keeps its 2 in any room.
pub(super) fn suited_dimension(controls: &Controls, room: &Room) -> Option<(Param, f64)> {
    let suited = room.dimension()?.get().min(controls.basis().dimension().get());
    let is_plain = [2.0, 3.0].contains(&controls.unmodulated.get(Param::Dimension));
    is_plain.then_some((Param::Dimension, suited))
}

impl RoomMenu {
    pub fn new() -> Self {
        Self {
            browser: Browser::new(dirs::home_dir().unwrap_or_default()),
            job: Job::default(),
            before: Arc::default(),
            typed: None,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_running() || self.typed.is_some()
    }

    pub fn play_typed(&mut self, layout: Layout) {
        self.typed = Some(layout);
    }

    /// Shows the file browser, and reports on work that has finished.
    pub fn update(&mut self, ui: &Ui, controls: &mut Controls) {
        if let Some((purpose, path)) = self.browser.show(ui) {
            self.open(purpose, path, controls);
        }
        if let Some(outcome) = self.job.poll(ui.ctx()) {
            self.follow(outcome, controls);
        }
        if let Some(layout) = self.typed.take_if(|_| !self.job.is_running()) {
            self.start(controls, move |instance| {
                play_room(instance, Room::new(layout)?, Warnings::new()).map(|_| Outcome::TypedRoom)
            });
        }
        if self.is_busy() {
            ui.ctx().request_repaint_after_secs(0.03);
        }
    }

    /// A room that is on its way still gets its design, and its step in the history.
    pub fn finish(&mut self, controls: &mut Controls) {
        if let Some(outcome) = self.job.wait() {
            controls.refresh();
            self.follow(outcome, controls);
        }
    }

    fn follow(&self, outcome: std::thread::Result<Result<Outcome>>, controls: &mut Controls) {
        let chosen = controls.instance.room_and_head();
        if matches!(outcome, Ok(Ok(ref done)) if !matches!(done, Outcome::Saved(_))) {
            controls.instance.note(Change::RoomAndHead([self.before.clone(), chosen.clone()]));
        }
        let room = &chosen.room;
        let dimension = suited_dimension(controls, room);
        match outcome.unwrap_or_else(|_| Err(Error::new("the file is damaged"))) {
            Ok(Outcome::Saved(message) | Outcome::ChosenHead(message)) => {
                controls.report(Ok(message))
            }
            Ok(Outcome::ChosenRoom(mut message, warnings)) => {
                let matrix = room.imported();
                let design = matrix.map(|matrix| from_matrix(matrix, &controls.unmodulated));
                controls.set_all(dimension.into_iter().chain(design.into_iter().flatten()));
                if let Some(design) = matrix.and_then(Imported::design) {
                    message += &format!(" The design is now {}, as its file asks.", design.name);
                }
                if matrix.and_then(Imported::subwoofer).is_some() {
                    message += " Subwoofer is on.";
                }
                controls.report_with(message, &warnings);
            }
            Ok(Outcome::TypedRoom) => {
                // Its new matrices are made for a flat room's 2, whatever the old ones were.
                let is_flat = room.dimension() == Some(Dimension::CIRCLE);
                if is_flat || room.dimension() != self.before.room.dimension() {
                    controls.set_all(dimension);
                }
            }
            Err(error) => controls.report(Err(error)),
        }
    }

    pub fn rooms(&mut self, ui: &mut Ui, rect: Rect, controls: &Controls, chosen: &RoomAndHead) {
        let shown = if self.is_busy() { "Preparing..." } else { chosen.room.name() };
        menu(ui, rect, "Room", shown, |ui| {
            self.item(ui, "Open a layout...", Purpose::Layout, OPEN_LAYOUT);
            let title = "Import an IEM or AmbDec decoder";
            let decoder = Request { title, endings: &["json", "ambdec"], saves: false };
            self.item(ui, "Import a decoder...", Purpose::Decoder, decoder);
            self.item(
                ui,
                "Export as IEM JSON...",
                Purpose::Export,
                Request { title: "Export the decoder", endings: &["json"], saves: true },
            );
            let table = Request { title: "Export the layout", endings: &["csv"], saves: true };
            self.item(ui, "Export as CSV...", Purpose::ExportTable, table);
            ui.separator();
            for &name in BUILT_IN_LAYOUTS {
                if ui.selectable_label(chosen.room.name() == name, name).clicked() {
                    self.start(controls, move |instance| {
                        play_room(instance, Room::new(Layout::built_in(name)?)?, Warnings::new())
                    });
                }
            }
        })
        .on_hover_text("Where your loudspeakers stand");
    }

    pub fn heads(&mut self, ui: &mut Ui, rect: Rect, controls: &Controls, chosen: &RoomAndHead) {
        let shown = if self.is_busy() {
            "Preparing...".to_owned()
        } else {
            format!("Head: {}", chosen.head().name())
        };
        menu(ui, rect, "Head", &shown, |ui| {
            let request = Request { title: "Open a head", endings: &["sofa"], saves: false };
            self.item(ui, "Open a SOFA file...", Purpose::Head, request);
            if ui.selectable_label(chosen.head.is_none(), "Built-in: MIT KEMAR").clicked() {
                self.start(controls, |instance| play_head(instance, None));
            }
        })
        .on_hover_text(
            "Whose ears you listen through (HRTFs). You can load your own from a SOFA file",
        );
    }

    fn item(&mut self, ui: &mut Ui, text: &str, purpose: Purpose, request: Request) {
        if self.is_busy() {
            ui.disable();
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        if ui.selectable_label(false, text).clicked() {
            self.browser.open(purpose, request);
        }
    }

    fn start(
        &mut self,
        controls: &Controls,
        work: impl FnOnce(&Instance) -> Result<Outcome> + Send + 'static,
    ) {
        let instance = controls.instance.clone();
        self.before = instance.room_and_head();
        self.job = Job::start(move || work(&instance));
    }

    fn open(&mut self, purpose: Purpose, path: PathBuf, controls: &Controls) {
        let basis = controls.basis();
        let method = controls.settings.method();
        let order = controls.settings.channel_order();
        let host_speakers = controls.setup.host_speakers();
        self.start(controls, move |instance| {
            let play = |into_room: fn(LayoutFile) -> Result<Room>| {
                let (file, warnings) = LayoutFile::read_with_warnings(&path)?;
                play_room(
                    instance,
                    into_room(file).map_err(|error| error.at(path.display()))?,
                    warnings,
                )
            };
            match purpose {
                Purpose::Layout => play(LayoutFile::into_room),
                Purpose::Decoder => play(LayoutFile::into_imported_room),
                Purpose::Head => play_head(instance, Some(&path)),
                Purpose::Export => {
                    let mut room = instance.room_and_head().room.clone();
                    let mut decoding = room.decoding(basis, method);
                    let mut layout = room.layout().cloned();
                    if let Some(surround) = room.surround(order, host_speakers) {
                        decoding = decoding.in_order(&surround);
                        layout = layout.map(|layout| layout.in_order(order, host_speakers));
                    }
                    save(&path, &to_json(room.name(), layout.as_ref(), Some(&decoding))?)
                }
                Purpose::ExportTable => match instance.room_and_head().room.layout() {
                    Some(layout) => save(&path, &to_csv(&layout.in_order(order, host_speakers))),
                    None => Err(Error::new("this decoder came without loudspeaker directions")),
                },
            }
        });
    }
}

fn save(path: &Path, text: &str) -> Result<Outcome> {
    write_whole(path, text.as_bytes())?;
    Ok(Outcome::Saved(format!("Saved {}", path.display())))
}

fn play_room(instance: &Instance, room: Room, warnings: Warnings) -> Result<Outcome> {
    instance.check_room(&room)?;
    let message = format!("Now playing on {}.", room.name());
    instance.change_room_or_head(|chosen| chosen.room = room);
    Ok(Outcome::ChosenRoom(message, warnings))
}

fn play_head(instance: &Instance, file: Option<&Path>) -> Result<Outcome> {
    let head = file.map(sofa::read).transpose()?.map(Arc::new);
    instance.change_room_or_head(|chosen| chosen.head = head);
    Ok(Outcome::ChosenHead(format!(
        "Now listening with {}.",
        instance.room_and_head().head().name()
    )))
}
