//! The preset menu: those that come with Zonal, and the user's own files.

use super::controls::Controls;
use super::widgets::browser::{Browser, Request, list};
use super::widgets::menu;
use crate::presets::BUILT_IN;
use egui::{Grid, Rect, Ui};
use std::path::{Path, PathBuf};
use zonal_core::files::preset::Preset;
use zonal_core::params::Product;
use zonal_core::{Error, Result};

#[derive(Clone, Copy)]
enum Purpose {
    Save,
    Design,
    Whole,
}

pub(super) struct Presets {
    built_in: Vec<(Preset, &'static str)>,
    folder: PathBuf,
    /// The user's files, as of the moment that the menu opened.
    own: Option<Vec<String>>,
    /// The last one that was loaded or saved.
    current: Option<Preset>,
    browser: Browser<Purpose>,
}

impl Presets {
    pub fn new(folder: PathBuf) -> Self {
        let built_in =
            BUILT_IN.iter().filter_map(|each| Some((each.preset().ok()?, each.purpose))).collect();
        Self { built_in, browser: Browser::new(folder.clone()), folder, own: None, current: None }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        self.recall(&controls.instance.preset_name.lock());
        let shown = self.current.as_ref().map_or("Presets".to_owned(), |preset| {
            let is_kept =
                |(param, value): (_, f64)| (controls.unmodulated.get(param) - value).abs() < 1e-4;
            let is_changed = !preset.values_for(controls.plugin()).all(is_kept);
            preset.name.clone() + if is_changed { " (changed)" } else { "" }
        });
        let mut chosen = None;
        let listed = self.own.take();
        menu(ui, rect, "Presets", &shown, |ui| {
            self.file_items(ui);
            chosen = self.items(ui, listed);
        })
        .on_hover_text("Ready-made designs, and your own settings");
        match self.browser.show(ui) {
            Some((Purpose::Save, path)) => {
                let saved = self.save(&path, controls);
                controls.report(saved);
            }
            Some((Purpose::Design, path)) => {
                chosen = Some(Preset::read(&path).map(Preset::design_alone))
            }
            Some((Purpose::Whole, path)) => chosen = Some(Preset::read(&path)),
            None => {}
        }
        match chosen {
            Some(Ok(preset)) => {
                controls.notice = None;
                self.remember(preset.clone(), controls);
                controls.set_all(preset.values_for(controls.plugin()));
            }
            Some(Err(error)) => controls.report(Err(error)),
            None => {}
        }
    }

    fn remember(&mut self, preset: Preset, controls: &Controls) {
        controls.instance.set_preset_name(preset.name.clone());
        self.current = Some(preset);
    }

    /// Finds the preset that a project or the host names. One that is gone is a name alone.
    fn recall(&mut self, name: &str) {
        if self.current.as_ref().map_or("", |preset| &preset.name) == name {
            return;
        }
        let listed = list(&self.folder, &["json"]).unwrap_or_default();
        let file = listed.iter().find(|(_, file)| file.strip_suffix(".json") == Some(name));
        let own = file.and_then(|(_, file)| Preset::read(&self.folder.join(file)).ok());
        let built_in =
            || self.built_in.iter().map(|each| &each.0).find(|each| each.name == name).cloned();
        let found = own.map(Preset::design_alone).or_else(built_in);
        let (product, values) =
            found.map_or((Product::Panner, Vec::new()), |each| (each.product, each.values));
        self.current =
            (!name.is_empty()).then(|| Preset { name: name.to_owned(), product, values });
    }

    fn file_items(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = 0.0;
        ui.spacing_mut().button_padding.y = 2.0;
        let mut item = |ui: &mut Ui, text, title, purpose| {
            if ui.selectable_label(false, text).on_hover_text(title).clicked() {
                // If this fails, the browser says that it cannot read the folder.
                let _ = std::fs::create_dir_all(&self.folder);
                let saves = matches!(purpose, Purpose::Save);
                self.browser.open(purpose, Request { title, endings: &["json"], saves });
            }
        };
        item(ui, "Save as...", "Save a preset", Purpose::Save);
        ui.horizontal(|ui| {
            item(ui, "Open...", "Take the design from a preset", Purpose::Design);
            item(
                ui,
                "Open whole...",
                "Take every setting from a preset, also place and routing",
                Purpose::Whole,
            );
        });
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
            let item = ui.selectable_label(false, file.rsplit_once('.').unwrap_or_default().0);
            if item.on_hover_text("Takes its design. Place, routing and Gain stay").clicked() {
                chosen = Some(Preset::read(&self.folder.join(file)).map(Preset::design_alone));
            }
        }
        ui.separator();
        // In two columns they need no scrolling.
        Grid::new("built in").spacing([8.0, 0.0]).min_row_height(0.0).show(ui, |ui| {
            for pair in self.built_in.chunks(2) {
                for (preset, job) in pair {
                    if ui.selectable_label(false, &preset.name).on_hover_text(*job).clicked() {
                        chosen = Some(Ok(preset.clone()));
                    }
                }
                ui.end_row();
            }
        });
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
        self.remember(preset.design_alone(), controls);
        Ok(format!("Saved {}", path.display()))
    }
}
