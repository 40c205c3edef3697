//! A file chooser inside the editor. A system dialog would block the thread that hosts draw on.

use crate::editor::theme;
use egui::{Button, Id, Key, Modal, RichText, ScrollArea, TextEdit, Ui};
use std::path::{Path, PathBuf};

/// What a file is wanted for.
pub(in crate::editor) struct Request {
    pub title: &'static str,
    /// The endings to list. A file to save gets the first.
    pub endings: &'static [&'static str],
    pub saves: bool,
}

/// Chooses a file for a purpose of type `T`.
pub(in crate::editor) struct Browser<T> {
    open: Option<(T, Request)>,
    folder: PathBuf,
    /// Whether it is a file, and its name.
    listing: Result<Vec<(bool, String)>, String>,
    name: String,
    wants_focus: bool,
    /// The file that saving would replace, until the user has answered.
    in_the_way: Option<PathBuf>,
}

impl<T> Browser<T> {
    pub fn new(folder: PathBuf) -> Self {
        Self {
            open: None,
            folder,
            listing: Ok(Vec::new()),
            name: String::new(),
            wants_focus: false,
            in_the_way: None,
        }
    }

    pub fn open(&mut self, purpose: T, request: Request) {
        self.open = Some((purpose, request));
        self.wants_focus = true;
        self.enter(self.folder.clone());
    }

    fn enter(&mut self, folder: PathBuf) {
        let endings = self.open.as_ref().map_or(&[][..], |(_, request)| request.endings);
        self.listing = list(&folder, endings).map_err(|error| error.to_string());
        self.folder = folder;
        self.name = String::new();
        self.in_the_way = None;
    }

    /// The purpose and the file, once one is chosen.
    pub fn show(&mut self, ui: &Ui) -> Option<(T, PathBuf)> {
        self.open.as_ref()?;
        let modal = Modal::new(Id::unique("browser")).show(ui.ctx(), |ui| self.content(ui));
        let cancelled = modal.should_close();
        match modal.inner {
            Some(path) if path.is_dir() => self.enter(path),
            Some(path) => return self.open.take().map(|(purpose, _)| (purpose, path)),
            None if cancelled => self.open = None,
            None => {}
        }
        None
    }

    fn ask_to_replace(&mut self, ui: &mut Ui, path: PathBuf) -> Option<PathBuf> {
        let name = path.file_name().unwrap_or_default().display();
        ui.label(format!("{name} exists already. Replacing it cannot be undone."));
        let [replaces, keeps] =
            ui.horizontal(|ui| ["Replace", "Keep it"].map(|text| ui.button(text).clicked())).inner;
        self.wants_focus = keeps;
        if !keeps {
            self.in_the_way = Some(path.clone());
        }
        replaces.then_some(path)
    }

    fn content(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        if let Some(path) = self.in_the_way.take() {
            return self.ask_to_replace(ui, path);
        }
        let request = &self.open.as_ref()?.1;
        let mut chosen = None;
        let room = ui.ctx().content_rect().size();
        let width = (room.x - 40.0).min(560.0);
        let height = (room.y - 160.0).min(300.0);
        ui.set_width(width);
        ui.label(RichText::new(request.title).font(theme::LARGE));
        ui.horizontal(|ui| {
            for (text, tip, folder) in [
                ("Up", "The folder above", self.folder.parent().map(Path::to_owned)),
                ("Home", "Your home folder", dirs::home_dir()),
            ] {
                if ui.add_enabled(folder.is_some(), Button::new(text)).on_hover_text(tip).clicked()
                {
                    chosen = folder;
                }
            }
            ui.add(egui::Label::new(self.folder.display().to_string()).truncate());
        });
        let entries = self.listing.as_deref().unwrap_or_default();
        if let Err(cause) = &self.listing {
            ui.colored_label(theme::WARNING, format!("This folder cannot be read: {cause}"));
        }
        let area = ScrollArea::vertical()
            .auto_shrink(false)
            .max_height(height)
            .min_scrolled_height(height);
        area.show_rows(ui, theme::ROW, entries.len(), |ui, rows| {
            for (is_file, name) in &entries[rows] {
                let text = if *is_file { name.clone() } else { format!("{name}/") };
                let response = ui.add(Button::selectable(*name == self.name, text).truncate());
                // The first click of the two may have been on a folder that has opened since.
                let is_second = response.double_clicked() || response.triple_clicked();
                if is_second {
                    if *name == self.name && !request.saves {
                        chosen = Some(self.folder.join(name));
                    }
                } else if response.clicked() && !is_file {
                    chosen = Some(self.folder.join(name));
                } else if response.clicked() {
                    self.name.clone_from(name);
                }
            }
        });
        ui.horizontal(|ui| {
            let edit = ui.add(
                TextEdit::singleline(&mut self.name)
                    .hint_text("Name or path")
                    .desired_width(width - 160.0),
            );
            if std::mem::take(&mut self.wants_focus) {
                edit.request_focus();
            }
            let path = resolve(&self.folder, &self.name, request);
            let enters = edit.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            let verb = if request.saves { "Save" } else { "Open" };
            let has_name = !self.name.trim().is_empty();
            if ui.add_enabled(has_name, Button::new(verb)).clicked() || (enters && has_name) {
                match request.saves && path.is_file() {
                    true => self.in_the_way = Some(path),
                    false => chosen = Some(path),
                }
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
        chosen
    }
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    endings
        .iter()
        .any(|ending| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending)))
}

/// File managers put quotes round a path that is copied.
fn resolve(folder: &Path, name: &str, request: &Request) -> PathBuf {
    let name = name.trim().trim_matches('"');
    let home = name.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    let mut path = home.unwrap_or_else(|| folder.join(name));
    if request.saves && !path.is_dir() && !has_ending(&path, request.endings) {
        path.add_extension(request.endings[0]);
    }
    path
}

/// The folders, and then the files with one of `endings`.
pub(in crate::editor) fn list(
    folder: &Path,
    endings: &[&str],
) -> std::io::Result<Vec<(bool, String)>> {
    let describe = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_file = !entry.path().is_dir();
        let is_wanted = !name.starts_with('.') && (!is_file || has_ending(&entry.path(), endings));
        is_wanted.then_some((is_file, name))
    };
    let mut entries: Vec<_> = folder.read_dir()?.flatten().filter_map(describe).collect();
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    Ok(entries)
}
