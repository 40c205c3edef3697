//! The preset menu: those that come with Zonal, and the user's own files.

use super::analysis::Analysis;
use super::controls::Controls;
use super::widgets::browser::{Browser, Request, list};
use super::widgets::menu;
use crate::presets::BUILT_IN;
use egui::{Rect, Ui};
use std::path::{Path, PathBuf};
use zonal_core::files::preset::Preset;
use zonal_core::{Error, Result};

pub(super) struct Presets {
    built_in: Vec<(Preset, &'static str)>,
    folder: PathBuf,
    /// The user's files, as of the moment that the menu opened.
    own: Option<Vec<String>>,
    /// The last one that was loaded or saved.
    current: Option<Preset>,
    browser: Browser<bool>,
}

impl Presets {
    pub fn new(folder: PathBuf) -> Self {
        let built_in =
            BUILT_IN.iter().filter_map(|each| Some((each.preset().ok()?, each.purpose))).collect();
        Self { built_in, browser: Browser::new(folder.clone()), folder, own: None, current: None }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, analysis: &Analysis) {
        let shown = self.current.as_ref().map_or("Presets".to_owned(), |preset| {
            let is_kept =
                |(param, value): (_, f64)| (controls.unmodulated.get(param) - value).abs() < 1e-4;
            let is_changed = !preset.values_for(controls.plugin()).all(is_kept);
            preset.name.clone() + if is_changed { " (changed)" } else { "" }
        });
        let mut chosen = None;
        let listed = self.own.take();
        menu(ui, rect, "Presets", &shown, |ui| {
            self.file_items(ui, controls, analysis);
            chosen = self.items(ui, listed);
        })
        .on_hover_text("Ready-made designs, and your own settings");
        match self.browser.show(ui) {
            Some((true, path)) => {
                let saved = self.save(&path, controls);
                controls.report(saved);
            }
            Some((false, path)) => chosen = Some(Preset::read(&path)),
            None => {}
        }
        match chosen {
            Some(Ok(preset)) => {
                controls.notice = None;
                controls.set_all(preset.values_for(controls.plugin()));
                self.current = Some(preset);
            }
            Some(Err(error)) => controls.report(Err(error)),
            None => {}
        }
    }

    fn file_items(&mut self, ui: &mut Ui, controls: &mut Controls, analysis: &Analysis) {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = 0.0;
        ui.spacing_mut().button_padding.y = 2.0;
        for (text, title, saves) in
            [("Save as...", "Save a preset", true), ("Open...", "Open a preset", false)]
        {
            if ui.selectable_label(false, text).clicked() {
                // If this fails, the browser says that it cannot read the folder.
                let _ = std::fs::create_dir_all(&self.folder);
                self.browser.open(saves, Request { title, endings: &["json"], saves });
            }
        }
        if ui.selectable_label(false, "Copy weights").clicked() {
            ui.ctx().copy_text(zonal_core::files::weights::to_csv(&analysis.weights));
            controls.report(Ok("The weights are on the clipboard, as CSV.".to_owned()));
        }
    }

    fn items(&mut self, ui: &mut Ui, listed: Option<Vec<String>>) -> Option<Result<Preset>> {
        let mut chosen = None;
        let files = || {
            list(&self.folder, &["json"]).unwrap_or_default().into_iter().filter(|entry| entry.0)
        };
        let own = listed.unwrap_or_else(|| files().map(|entry| entry.1).collect());
        if !own.is_empty() {
            ui.separator();
        }
        for file in &own {
            if ui.selectable_label(false, file.rsplit_once('.').unwrap_or_default().0).clicked() {
                chosen = Some(Preset::read(&self.folder.join(file)));
            }
        }
        ui.separator();
        for (preset, job) in &self.built_in {
            if ui.selectable_label(false, &preset.name).on_hover_text(*job).clicked() {
                chosen = Some(Ok(preset.clone()));
            }
        }
        self.own = Some(own);
        chosen
    }

    fn save(&mut self, path: &Path, controls: &Controls) -> Result<String> {
        let name = path.file_stem().ok_or_else(|| Error::new("a preset needs a name"))?;
        let preset = Preset::new(
            name.to_string_lossy(),
            &controls.instance.parameters.unmodulated_settings(),
        );
        preset.write(path)?;
        self.current = Some(preset);
        Ok(format!("Saved {}", path.display()))
    }
}
