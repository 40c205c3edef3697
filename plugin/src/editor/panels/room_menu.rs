//! Choosing a Decoder's room and head. Files are read and prepared on a thread of their own.

use super::OPEN_LAYOUT;
use crate::Instance;
use crate::editor::controls::Controls;
use crate::editor::memo::Job;
use crate::editor::widgets::browser::{Browser, Request};
use crate::editor::widgets::menu;
use crate::shared::decoder_loader::RoomAndHead;
use egui::{Rect, Ui};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use zonal_core::decoder::Room;
use zonal_core::files::layout::{LayoutFile, to_json};
use zonal_core::files::{sofa, write_whole};
use zonal_core::layout::{BUILT_IN_NAMES, Layout};
use zonal_core::{Error, Result};

#[derive(Clone, Copy)]
enum Purpose {
    Layout,
    Decoder,
    Export,
    Head,
}

pub(super) struct RoomMenu {
    browser: Browser<Purpose>,
    job: Job<Result<String>>,
}

impl RoomMenu {
    pub fn new() -> Self {
        Self { browser: Browser::new(dirs::home_dir().unwrap_or_default()), job: Job::default() }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_running()
    }

    /// Shows the file browser, and reports on work that has finished.
    pub fn update(&mut self, ui: &Ui, controls: &mut Controls) {
        if let Some((purpose, path)) = self.browser.show(ui) {
            self.open(purpose, path, controls);
        }
        if let Some(outcome) = self.job.poll(ui.ctx()) {
            controls.report(outcome.unwrap_or_else(|_| Err(Error::new("the file is damaged"))));
        }
    }

    pub fn rooms(&mut self, ui: &mut Ui, rect: Rect, controls: &Controls, chosen: &RoomAndHead) {
        let shown = if self.is_busy() { "Preparing..." } else { chosen.room.name() };
        menu(ui, rect, "Room", shown, |ui| {
            let json = |title, saves| Request { title, endings: &["json"], saves };
            self.item(ui, "Open a layout...", Purpose::Layout, OPEN_LAYOUT);
            self.item(
                ui,
                "Import an IEM decoder...",
                Purpose::Decoder,
                json("Import an IEM decoder", false),
            );
            self.item(
                ui,
                "Export as IEM JSON...",
                Purpose::Export,
                json("Export the decoder", true),
            );
            ui.separator();
            for name in BUILT_IN_NAMES {
                if ui.selectable_label(chosen.room.name() == name, name).clicked() {
                    self.start(controls, move |instance| {
                        play_room(instance, Room::new(Layout::built_in(name)?)?)
                    });
                }
            }
        });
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
        });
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
        work: impl FnOnce(&Instance) -> Result<String> + Send + 'static,
    ) {
        let instance = controls.instance.clone();
        self.job = Job::start(move || work(&instance));
    }

    fn open(&mut self, purpose: Purpose, path: PathBuf, controls: &Controls) {
        let basis = controls.basis();
        let method = controls.settings.method();
        self.start(controls, move |instance| {
            let read = |into_room: fn(LayoutFile) -> Result<Room>| {
                into_room(LayoutFile::read(&path)?).map_err(|error| error.at(path.display()))
            };
            match purpose {
                Purpose::Layout => play_room(instance, read(LayoutFile::into_room)?),
                Purpose::Decoder => play_room(instance, read(LayoutFile::into_imported_room)?),
                Purpose::Head => play_head(instance, Some(&path)),
                Purpose::Export => {
                    let mut room = instance.room_and_head().room.clone();
                    let decoding = room.decoding(basis, method);
                    write_whole(
                        &path,
                        to_json(room.name(), room.layout(), Some(&decoding))?.as_bytes(),
                    )?;
                    Ok(format!("Saved {}", path.display()))
                }
            }
        });
    }
}

fn play_room(instance: &Instance, room: Room) -> Result<String> {
    room.check_fits(instance.widths().outputs)?;
    let message = format!("Now playing on {}.", room.name());
    instance.change_room_or_head(|chosen| chosen.room = room);
    Ok(message)
}

fn play_head(instance: &Instance, file: Option<&Path>) -> Result<String> {
    let head = file.map(sofa::read).transpose()?.map(Arc::new);
    instance.change_room_or_head(|chosen| chosen.head = head);
    Ok(format!("Now listening with {}.", instance.room_and_head().head().name()))
}
