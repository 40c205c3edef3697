//! The flags for OSC, which hold for their own run and are never saved.

use crate::options::Options;
use crate::status::say;
use anyhow::{Result, bail};
use zonal_core::files::osc::OscSettings;
use zonal_plugin::host::standalone::Standalone;

pub struct Overrides {
    saved: OscSettings,
    flagged: OscSettings,
}

impl Overrides {
    /// A port that was asked for has to open. The one that `--no-window` tries by itself need not.
    pub fn listen(options: &Options, plugin: &Standalone) -> Result<Self> {
        let saved = plugin.osc();
        let mut osc = saved.clone();
        let is_asked_for = options.osc.is_some() || (osc.is_on && options.no_window);
        osc.is_on |= is_asked_for || options.no_window;
        osc.port = options.osc.unwrap_or(osc.port);
        osc.allows_other_machines |= options.allow_other_machines;
        osc.allows_other_machines &= !options.no_other_machines;
        if osc.is_on && osc.allows_other_machines && !options.allow_other_machines {
            say(
                "warning: the state opens OSC to other machines, with no password. --no-other-machines closes it",
            );
        }
        match plugin.configure_osc(osc.clone()) {
            Some(fault) if is_asked_for => bail!("OSC: {fault}"),
            Some(fault) => say(format!("warning: OSC: {fault}")),
            None if osc.is_on => say(format!("Listening to OSC on port {}", osc.port)),
            None => {}
        }
        Ok(Self { saved, flagged: osc })
    }

    /// What is to be saved of the settings in use: those that the user has changed in the window.
    pub fn without(&self, mut osc: OscSettings) -> OscSettings {
        fn restore<T: Copy + PartialEq>(value: &mut T, flagged: T, saved: T) {
            *value = if *value == flagged { saved } else { *value };
        }
        let Self { saved, flagged } = self;
        restore(&mut osc.is_on, flagged.is_on, saved.is_on);
        restore(&mut osc.port, flagged.port, saved.port);
        restore(
            &mut osc.allows_other_machines,
            flagged.allows_other_machines,
            saved.allows_other_machines,
        );
        osc
    }
}
