//! How wide a CLAP plugin is: as the host has chosen, or else as its track.

use crate::Widths;
use crate::buses::Variant;
use zonal_core::MAX_CHANNELS;

#[derive(Clone, Copy)]
pub(super) struct Width {
    variant: Variant,
    /// The track's channels, if the host says.
    pub track: Option<usize>,
    chosen: Option<Widths>,
}

impl Width {
    pub fn new(variant: Variant) -> Self {
        Self { variant, track: None, chosen: None }
    }

    /// One channel holds no direction, and whoever takes the wide plugin wants all 64.
    fn of_track(self) -> Widths {
        match self.track.filter(|_| !self.variant.is_wide()) {
            Some(channels @ 1..) => {
                Widths::on_track(self.variant.plugin, channels.clamp(2, MAX_CHANNELS))
            }
            _ => self.variant.widths(),
        }
    }

    /// For a track that is wider than every offer, a host takes the first, which is no choice.
    pub fn choose(&mut self, widths: Widths, keeps_width: bool) {
        let is_fallback = self.track > Some(MAX_CHANNELS) && widths == self.own(keeps_width);
        self.chosen = (!is_fallback).then_some(widths);
    }

    /// What the plugin has unless the host chooses. An older project `keeps_width`, and so its sound.
    pub fn own(self, keeps_width: bool) -> Widths {
        if keeps_width { self.variant.widths() } else { self.of_track() }
    }

    pub fn wanted(self, keeps_width: bool) -> Widths {
        self.chosen.unwrap_or(self.own(keeps_width))
    }
}
