//! The solved designs, which all stages and all sources share.

use super::{Scope, Time};
use crate::params::diffuse::Losses;
use crate::params::{MAX_BANDS, Settings};
use crate::{Basis, DesignSection};

#[derive(Clone)]
struct Slot {
    section: DesignSection,
    /// The sample that it was solved for, and whether nothing has changed since.
    sample: Time,
    is_current: bool,
}

pub(super) struct Sections {
    /// For each band and then for the whole: the one that was last asked for, and the one before.
    /// So the two ends of a piece are each solved once.
    slots: Vec<[Box<Slot>; 2]>,
    /// Whether the designs differ from one sample to another.
    pub do_move: bool,
}

impl Sections {
    pub fn new(settings: &Settings) -> Self {
        Losses::prepare();
        let basis = Basis::Spherical(0);
        let of_bands = (0..MAX_BANDS).map(|band| DesignSection::of_band(settings, basis, band));
        let pair = |section| {
            let slot = Box::new(Slot { section, sample: Time::LONG_AGO, is_current: false });
            [slot.clone(), slot]
        };
        Self {
            slots: of_bands.chain([DesignSection::new(settings, basis)]).map(pair).collect(),
            do_move: false,
        }
    }

    #[inline]
    pub fn renew(&mut self, have_changed: bool, do_move: bool) {
        if std::mem::replace(&mut self.do_move, do_move) || do_move || have_changed {
            for slot in self.slots.iter_mut().flatten() {
                slot.is_current = false;
            }
        }
    }

    /// `settings` are those at `sample`.
    #[inline]
    pub fn solve(&mut self, scope: Scope, basis: Basis, sample: Time, settings: &Settings) {
        let [last, before] = &mut self.slots[scope.place()];
        if self.do_move && last.sample != sample {
            if before.sample == sample || before.sample < last.sample {
                std::mem::swap(last, before);
            }
            last.is_current &= std::mem::replace(&mut last.sample, sample) == sample;
        }
        if !std::mem::replace(&mut last.is_current, true) || last.section.basis() != basis {
            last.section.update(settings, basis);
        }
    }

    /// As it was last solved.
    #[inline]
    pub fn get(&self, scope: Scope) -> &DesignSection {
        &self.slots[scope.place()][0].section
    }
}
