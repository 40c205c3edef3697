//! The pages, which are the same in every plugin, and their tabs.

use super::controls::Controls;
use super::theme;
use super::widgets::{button, columns};
use crate::Instance;
use egui::{Button, Painter, Rect, Role, Ui, UiBuilder, WidgetInfo, vec2};
use zonal_core::params::{Field, Mover, Param, Plugin, Product, Settings, Wave};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Page {
    Main,
    Scene,
    Design,
    Bands,
    Motion,
    Space,
    SetUp,
}

/// Each page with its name, which saved state holds, and its tooltip.
const PAGES: [(Page, &str, &str); 7] = [
    (Page::Main, "Main", "Where the sound is, and how wide"),
    (Page::Scene, "Scene", "Mix every track from here: move, mute, solo, turn down or widen"),
    (Page::Design, "Design", "The pattern in detail: its weights and its figures"),
    (Page::Bands, "Bands", "Give the bass and the treble patterns of their own"),
    (Page::Motion, "Motion", "Orbits and swings in time with the song (LFOs)"),
    (Page::Space, "Space", "The hall (reverb), and how near the sound is"),
    (Page::SetUp, "Set-up", "What comes in and what goes out"),
];
/// A longer list would make a tooltip that nobody reads.
const MOST_NAMED: usize = 4;

impl Page {
    /// The one that a new plugin opens on.
    pub fn first_of(plugin: Plugin) -> Self {
        match plugin {
            Plugin::Decoder => Self::Scene,
            Plugin::Reverb => Self::Space,
            _ => Self::Main,
        }
    }

    pub fn name(self) -> &'static str {
        PAGES[self as usize].1
    }

    /// A page that this release or this plugin lacks gives the main one.
    pub fn named(name: &str, plugin: Plugin) -> Self {
        let found = PAGES.iter().find(|(page, own, _)| *own == name && page.is_in(plugin));
        found.map_or(Self::Main, |each| each.0)
    }

    fn is_in(self, plugin: Plugin) -> bool {
        match self {
            Self::Motion => plugin.has(Param::Sync),
            Self::Bands => plugin.has(Param::Bands),
            Self::Space => plugin.has(Param::Reverb),
            _ => true,
        }
    }

    /// The page with a parameter's control. It is `None` while that is hidden and does nothing.
    fn of(param: Param, settings: &Settings) -> Option<Self> {
        use Param::*;
        let is_part = |mover: &&Mover| [mover.depth, mover.period, mover.phase].contains(&param);
        if let Some(mover) = Mover::ALL.iter().find(is_part) {
            return (mover.shape(settings) != Wave::Off).then_some(Self::Motion);
        }
        Some(match param {
            EvenMorph => Self::Design,
            Sync | FreeWaves => Self::Motion,
            Distance | Range | Doppler | Walls | Source(_, Field::Distance | Field::Range) => {
                Self::Space
            }
            Format | OutputFormat | InputOrder | Input | Width | Roll | Normalise | Compensate
            | Method | Sharpness | WeightHeadphones | HeadYaw | HeadPitch | HeadRoll
            | LevelCompensation | DelayCompensation | NearField | Subwoofer
            | SubwooferFrequency | SubwooferGain => Self::SetUp,
            ChannelOrder if settings.product() == Product::Decoder => Self::SetUp,
            _ if Param::OF_HALL.contains(&param) => Self::Space,
            _ if Mover::ALL.iter().any(|mover| mover.wave == param) => Self::Motion,
            _ if Param::of_bands().any(|own| own == param) => {
                return (settings.bands() > 1).then_some(Self::Bands);
            }
            _ => Self::Main,
        })
    }
}

impl Instance {
    pub(crate) fn page(&self) -> Page {
        *self.page.lock()
    }
}

pub(super) struct Tabs {
    defaults: Settings,
}

impl Tabs {
    pub fn new(plugin: Plugin) -> Self {
        Self { defaults: Settings::new(plugin) }
    }

    /// Each parameter that is not at its default, with its page.
    fn changes(&self, controls: &Controls) -> impl Iterator<Item = (Page, Param)> {
        let settings = &controls.unmodulated;
        let params = controls.member.parameters.entries().iter().map(|entry| entry.param);
        params
            .filter(|&param| (settings.get(param) - self.defaults.get(param)).abs() > 1e-4)
            .filter_map(|param| Some((Page::of(param, settings)?, param)))
    }

    /// Whether any page but the main one has a mark.
    pub fn hide_changes(&self, controls: &Controls) -> bool {
        self.changes(controls).any(|(page, _)| page != Page::Main)
    }

    pub fn show(&self, ui: &mut Ui, row: Rect, controls: &Controls) {
        let instance = &controls.instance;
        let shown = instance.page();
        let mut changes: Vec<_> = self.changes(controls).collect();
        // The main page's controls stay in view beside all others but the scene.
        changes.retain(|&(page, _)| page != Page::Main || shown == Page::Scene);
        for ((page, name, purpose), place) in PAGES.into_iter().zip(columns(row, [1.0; 7])) {
            let mut ui = ui.new_child(UiBuilder::new().id_salt(name));
            if !page.is_in(controls.plugin()) {
                ui.disable();
            }
            let on_page = || changes.iter().filter(|each| each.0 == page).map(|each| each.1);
            let tab = button(&mut ui, place, Button::new(name).selected(page == shown), purpose)
                .on_disabled_hover_text("This plugin has nothing on that page");
            let is_marked = on_page().next().is_some();
            tab.widget_info(|| WidgetInfo {
                current_text_value: is_marked.then(|| "changed".to_owned()),
                ..WidgetInfo::selected(
                    Role::Tab,
                    ui.is_enabled(),
                    page == shown,
                    format!("{name} page"),
                )
            });
            if tab.clicked() {
                *instance.page.lock() = page;
                instance.outbox.mark_state_changed();
            }
            if is_marked {
                paint_mark(ui.painter(), place);
                tab.on_hover_ui(|ui| {
                    let names: Vec<_> = on_page().take(MOST_NAMED).map(Param::name).collect();
                    let more = if on_page().count() > MOST_NAMED { " and more" } else { "" };
                    ui.label(format!("Changed here: {}{more}", names.join(", ")));
                });
            }
        }
    }
}

/// Says that something behind a button is not at its default.
pub(super) fn paint_mark(painter: &Painter, button: Rect) {
    painter.circle_filled(button.right_top() + vec2(-6.0, 6.0), 3.0, theme::POSITIVE);
}
