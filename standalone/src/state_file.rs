//! The file of `--state`.

use crate::osc::Overrides;
use crate::status::say;
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use zonal_core::files::preset::Preset;
use zonal_core::files::{state, write_whole};
use zonal_plugin::host::standalone::Standalone;

/// Changes are saved this long after the first of them, so that a power cut loses little.
const DELAY: Duration = Duration::from_secs(1);

pub struct StateFile {
    path: PathBuf,
    /// When changes that wait are to be saved.
    due: Option<Instant>,
    overrides: Option<Overrides>,
}

impl StateFile {
    /// Loads the file. It is returned if `is_edited` and changes belong there.
    pub fn open(path: &Path, plugin: &Standalone, is_edited: bool) -> Result<Option<Self>> {
        let name = || path.display().to_string();
        if is_edited && !path.try_exists().with_context(name)? {
            write_whole(path, &plugin.instance.save())?;
        } else {
            let bytes = state::read_tidied(path)?;
            let preset = Preset::parse(&bytes).with_context(name)?;
            // Only a preset has a name, and its design suits any plugin.
            let own = plugin.instance.settings().plugin();
            if own != preset.plugin() && !preset.name.is_empty() {
                plugin.apply_preset(&preset);
                if is_edited {
                    say(format!(
                        "warning: {} is a preset of {}, so changes are not saved there",
                        name(),
                        preset.plugin().name()
                    ));
                }
                return Ok(None);
            }
            plugin.instance.load(&bytes).with_context(name)?;
        }
        Ok(is_edited.then(|| Self { path: path.to_owned(), due: None, overrides: None }))
    }

    pub fn leaving_out(self, overrides: Overrides) -> Self {
        Self { overrides: Some(overrides), ..self }
    }

    pub fn note_change(&mut self) {
        self.due.get_or_insert(Instant::now() + DELAY);
    }

    /// Saves the changes that are due, or all if `is_last`. After an error they still wait.
    pub fn save(&mut self, plugin: &Standalone, is_last: bool) -> Result<()> {
        if self.due.is_none_or(|due| due > Instant::now() && !is_last) {
            return Ok(());
        }
        self.due = Some(Instant::now() + 10 * DELAY);
        // Someone may be editing it by hand.
        let is_whole =
            || state::read_tidied(&self.path).and_then(|bytes| Preset::parse(&bytes)).is_ok();
        ensure!(
            !self.path.exists() || is_whole(),
            "{} has become damaged, and is not overwritten",
            self.path.display()
        );
        let osc = self.overrides.as_ref().map_or(plugin.osc(), |flags| flags.without(plugin.osc()));
        write_whole(&self.path, &plugin.save_with(osc))?;
        self.due = None;
        Ok(())
    }
}
