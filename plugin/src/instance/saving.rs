//! An instance's state, and presets.

use super::Instance;
use crate::editor::pages::Page;
use crate::shared::decoder_loader::RoomAndHead;
use std::sync::atomic::Ordering;
use zonal_core::Result;
use zonal_core::files::osc::OscSettings;
use zonal_core::files::preset::Preset;
use zonal_core::files::state::{Extras, State};
use zonal_core::params::Param;

impl Instance {
    pub fn save(&self) -> Vec<u8> {
        self.save_with(self.osc.settings())
    }

    pub(crate) fn save_with(&self, osc: OscSettings) -> Vec<u8> {
        let chosen =
            self.loader.as_ref().map(|loader| loader.complete(self.setup(), &self.settings()));
        let state = State {
            settings: self.parameters.unmodulated_settings(),
            window: *self.window.lock(),
            room: chosen.as_ref().map(|chosen| chosen.room.clone()),
            head: chosen.and_then(|chosen| chosen.head.clone()),
        };
        let mut extras = Extras::default();
        extras.osc = osc;
        extras.preset = self.preset_name.lock().clone();
        extras.keeps_width = self.keeps_width.load(Ordering::Relaxed);
        if self.page() != Page::Main {
            self.page().name().clone_into(&mut extras.page);
        }
        extras.array.clone_from(&self.own_array.lock());
        extras.tags = self.member.tags.lock().clone();
        state.to_bytes_with_extras(&extras)
    }

    /// Applies all of a state, or none. The audio thread starts on all of it in one block.
    pub fn load(&self, bytes: &[u8]) -> Result<()> {
        let (State { settings, window, room, head }, extras) =
            State::with_extras_from_bytes(bytes, self.plugin)?;
        let values = self
            .parameters
            .all_entries()
            .iter()
            .map(|entry| (entry.param, settings.get(entry.param)));
        let apply = |send_set: &mut dyn FnMut()| self.set_together(values, send_set);
        let replace = |chosen: &mut RoomAndHead| {
            *chosen = RoomAndHead { room: room.unwrap_or_default(), head }
        };
        match &self.loader {
            Some(loader) => loader.change(
                Param::Sharpness.range().widen(settings.get(Param::Sharpness) as f32),
                replace,
                apply,
            ),
            None => apply(&mut || ()),
        }
        self.prepare_decoder();
        self.set_own_array(extras.array);
        *self.window.lock() = window;
        *self.page.lock() = Page::named(&extras.page, self.plugin);
        self.osc.configure(extras.osc);
        *self.member.tags.lock() = extras.tags;
        *self.preset_name.lock() = extras.preset;
        self.keeps_width.store(extras.keeps_width, Ordering::Relaxed);
        // Its steps led to a state that is gone.
        self.history.lock().forget();
        self.parameters.request_repaint();
        Ok(())
    }

    /// Takes the values that a preset has for this plugin, all in one block.
    pub(crate) fn apply_preset(&self, preset: &Preset) {
        self.set_together(preset.values_for(self.plugin), || ());
        self.preset_name.lock().clone_from(&preset.name);
    }

    /// The audio thread hears all of `values`, and what `also` does, or none.
    fn set_together(&self, values: impl Iterator<Item = (Param, f64)>, also: impl FnOnce()) {
        self.together(|| {
            for (param, value) in values {
                self.set(param, value);
            }
            also();
        });
    }

    /// The audio thread hears all that `change` does, or none.
    pub(crate) fn together(&self, change: impl FnOnce()) {
        self.loads.fetch_add(1, Ordering::SeqCst);
        change();
        self.loads.fetch_add(1, Ordering::SeqCst);
    }
}
