//! The panel of Multi and Beam: one sphere with all handles, above a list.

use super::{OPEN_LAYOUT, Panel, View, null_placing};
use crate::editor::analysis::Variant;
use crate::editor::controls::Controls;
use crate::editor::scene::tag_menu;
use crate::editor::sphere::{self, Handle, Incoming, Kind, PatternShading, Projection};
use crate::editor::spreading::places_for_new_sources;
use crate::editor::theme;
use crate::editor::widgets::browser::Browser;
use crate::editor::widgets::{
    Slider, button, caption, columns, cut_top, menu, meter, region, switch,
};
use crate::shared::level::Level;
use egui::{Align2, Button, Rect, ScrollArea, Ui, vec2};
use zonal_core::Result;
use zonal_core::files::layout::{LayoutFile, Warnings};
use zonal_core::layout::{BUILT_IN_LAYOUTS, ChannelOrder, Layout};
use zonal_core::params::{Choice, Field, Pair, Param, from_layout};

const ROW: f32 = 21.0;
const SCROLL_PAUSE_SECONDS: f64 = 0.5;

/// A field with its heading, and its share of the width.
type Column = (Field, &'static str, f32);

const SOURCE_COLUMNS: &[Column] = &[
    (Field::Azimuth, "Azimuth", 2.0),
    (Field::Elevation, "Elevation", 2.0),
    (Field::Gain, "Gain", 2.0),
    (Field::Morph, "Morph", 2.0),
    (Field::Mute, "Mute", 1.05),
    (Field::Solo, "Solo", 1.05),
    (Field::Omni, "Omni", 1.05),
];
const BEAM_COLUMNS: &[Column] = &[
    (Field::Azimuth, "Azimuth", 2.0),
    (Field::Elevation, "Elevation", 2.0),
    (Field::Gain, "Gain", 2.0),
    (Field::Dipole, "Dipole", 1.0),
];

pub(super) struct List {
    selected: usize,
    /// Whether the next click on a Beam's map is for a null.
    is_placing_null: bool,
    can_scroll: bool,
    /// How far the list is scrolled, and when that last changed.
    offset: f32,
    scrolled_at: f64,
    shading: PatternShading,
    incoming: Incoming,
    browser: Browser<()>,
}

fn field(index: usize, field: Field) -> Param {
    Param::Source(index as u8, field)
}

fn is_multi(controls: &Controls) -> bool {
    controls.has(Param::Sources)
}

fn counter(controls: &Controls) -> Param {
    if is_multi(controls) { Param::Sources } else { Param::Beams }
}

impl Panel for List {
    fn show(&mut self, ui: &mut Ui, mut room: Rect, controls: &mut Controls, view: View) {
        let count = controls.settings.whole(counter(controls));
        self.selected = self.selected.min(count - 1);
        let before = self.selected;
        let height = (0.55 * room.height()).min(0.5 * room.width());
        self.sphere(ui, cut_top(&mut room, height), controls, view, count);
        self.toolbar(ui, cut_top(&mut room, theme::ROW), controls);

        let table = if is_multi(controls) { SOURCE_COLUMNS } else { BEAM_COLUMNS };
        let headings = cut_top(&mut room, 10.0);
        for (place, (_, heading, _)) in
            cells(headings.with_max_x(room.right() - theme::SCROLL_BAR), table).skip(1).zip(table)
        {
            caption(ui.painter(), place.center(), Align2::CENTER_CENTER, heading);
        }
        let mut area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        if self.selected != before {
            area = area.vertical_scroll_offset(
                (self.selected as f32 * (ROW + 3.0) - room.height() / 2.0).max(0.0),
            );
        }
        let levels = if is_multi(controls) {
            &view.levels.inputs.levels
        } else {
            &view.levels.outputs.levels
        };
        self.can_scroll = count as f32 * (ROW + 3.0) > room.height() + 3.0;
        let shown = region(ui, room, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            area.show_rows(ui, ROW, count, |ui, rows| {
                for index in rows {
                    let (_, rect) = ui.allocate_space(vec2(room.width() - theme::SCROLL_BAR, ROW));
                    ui.push_id(index, |ui| {
                        self.row(
                            &mut ui.new_child(Default::default()),
                            rect,
                            controls,
                            table,
                            (index, levels[index]),
                        )
                    });
                }
            })
        });
        if std::mem::replace(&mut self.offset, shown.state.clamped_offset().y) != self.offset {
            self.scrolled_at = ui.input(|input| input.time);
        }
    }

    fn selected(&mut self) -> Option<&mut usize> {
        Some(&mut self.selected)
    }

    fn variant(&self, controls: &Controls) -> Variant {
        let value = |wanted| controls.get(field(self.selected, wanted));
        Variant {
            morph_offset: value(Field::Morph),
            is_dipole: value(Field::Dipole) != 0.0,
            is_omni: value(Field::Omni) != 0.0,
            distance: if is_multi(controls) { value(Field::Distance) } else { 1.0 },
        }
    }
}

/// The place of a row's number, and then those of its columns.
fn cells(row: Rect, table: &[Column]) -> impl Iterator<Item = Rect> {
    let shares = std::iter::once(1.1).chain(table.iter().map(|column| column.2));
    let unit = row.width() / shares.clone().sum::<f32>();
    shares.scan(row.left(), move |left, share| {
        let start = std::mem::replace(left, *left + share * unit);
        Some(Rect::from_x_y_ranges(start.round()..=left.round() - 3.0, row.y_range()))
    })
}

impl List {
    pub fn new() -> Self {
        let browser = Browser::new(dirs::home_dir().unwrap_or_default());
        Self {
            selected: 0,
            is_placing_null: false,
            can_scroll: false,
            offset: 0.0,
            scrolled_at: f64::MIN,
            shading: PatternShading::default(),
            incoming: Incoming::default(),
            browser,
        }
    }

    fn sphere(&mut self, ui: &Ui, rect: Rect, controls: &mut Controls, view: View, count: usize) {
        let projection = Projection::fit(sphere::kind(controls), rect);
        let handles = Handle::all_of(controls);
        if self.is_placing_null {
            let axis = handles[self.selected].direction(controls);
            self.is_placing_null = !null_placing::interact(ui, &projection, controls, axis);
        } else {
            let response =
                sphere::interact(ui, &projection, controls, &handles, &mut self.selected);
            if is_multi(controls) {
                tag_menu(&response, controls, self.selected);
            }
        }

        let is_on = |index, switch| controls.settings.is_on(field(index, switch));
        if is_multi(controls) {
            let name = controls.member.own_tag(self.selected).name;
            caption(ui.painter(), rect.left_top(), Align2::LEFT_TOP, name);
            let mut axis = handles[self.selected].direction(controls);
            if projection.kind == Kind::Ring {
                axis = axis.on_horizon();
            }
            let axes = if is_on(self.selected, Field::Omni) { vec![] } else { vec![axis] };
            self.shading.paint(
                ui.painter(),
                &projection,
                (&view.analysis.played, view.analysis.diffuse_share),
                axes,
            );
        } else {
            self.incoming.paint(ui, &projection, controls);
            caption(ui.painter(), rect.left_top(), Align2::LEFT_TOP, "Incoming sound");
            null_placing::paint(
                ui.painter(),
                &projection,
                controls,
                handles[self.selected].direction(controls),
            );
        }
        sphere::paint_frame(ui.painter(), &projection);
        sphere::paint_path(ui.painter(), &projection, controls, handles[self.selected]);
        let any_solo = (0..count).any(|index| is_on(index, Field::Solo));
        for index in (0..count).filter(|&index| index != self.selected).chain([self.selected]) {
            let is_silenced = is_on(index, Field::Mute) || (any_solo && !is_on(index, Field::Solo));
            let colour = match (index == self.selected, is_silenced || is_on(index, Field::Omni)) {
                (true, _) => theme::TEXT,
                (false, false) => {
                    controls.member.own_tag(index).colour.map_or(theme::DIM, theme::rgb)
                }
                (false, true) => theme::FILLED,
            };
            let handle = handles[index];
            sphere::paint_source(
                ui.painter(),
                &projection,
                (handle.direction(controls), handle.distance(controls)),
                &(index + 1).to_string(),
                colour,
            );
        }
    }

    fn toolbar(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls) {
        let [mut count, mut place] = columns(rect, [1.0, 1.0]);
        if !is_multi(controls) {
            let [first, second, null] = columns(rect, [0.9, 1.3, 0.9]);
            [count, place] = [first, second];
            let text = Button::new("Place a null").selected(self.is_placing_null);
            let tip = "Silences a noise: click here, and then click the noise on the map";
            self.is_placing_null ^= button(ui, null, text, tip).clicked();
        }
        let counter = counter(controls);
        let before = controls.unmodulated.whole(counter);
        Slider::new(counter, &counter.name()).show(ui, count, controls);
        if is_multi(controls) {
            let added = before..controls.unmodulated.whole(counter);
            for (param, value) in places_for_new_sources(&controls.unmodulated, added) {
                controls.drag(param, value);
            }
        }
        let name = if is_multi(controls) { "Import directions" } else { "Pairs and layouts" };
        menu(ui, place, name, name, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            if ui.selectable_label(false, "From a file...").clicked() {
                self.browser.open((), OPEN_LAYOUT);
            }
            for (pair, name) in Pair::ALL.into_iter().zip(Pair::NAMES) {
                if !is_multi(controls) && ui.selectable_label(false, name).clicked() {
                    controls.set_all(pair.values(controls.settings.format()));
                }
            }
            ui.separator();
            if is_multi(controls) {
                channel_orders(ui, controls);
                ui.separator();
            }
            let product = controls.product();
            let layouts = BUILT_IN_LAYOUTS.iter().copied().flat_map(Layout::built_in);
            for layout in layouts.filter(|layout| from_layout(product, layout).is_ok()) {
                if ui.selectable_label(false, layout.name()).clicked() {
                    import(controls, Ok((layout, Warnings::new())));
                }
            }
        })
        .on_hover_text("Sets all directions at once");
        if let Some(((), path)) = self.browser.show(ui) {
            let layout = |(file, warnings): (LayoutFile, _)| {
                Ok((file.into_layout().map_err(|error| error.at(path.display()))?, warnings))
            };
            import(controls, LayoutFile::read_with_warnings(&path).and_then(layout));
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        controls: &mut Controls,
        table: &[Column],
        (index, level): (usize, Level),
    ) {
        let mut places = cells(rect, table);
        let first = places.next().unwrap_or(rect);
        let (number, bar) = first.split_left_right_at_x(first.right() - 4.0);
        let text = Button::selectable(index == self.selected, (index + 1).to_string());
        let tip = match is_multi(controls) {
            true => format!("{}. A right click names it", controls.member.tag(index).name),
            false => "Selects this beam".to_owned(),
        };
        let number = button(ui, number, text, &tip);
        if is_multi(controls) {
            tag_menu(&number, controls, index);
        }
        meter::paint(ui.painter(), bar, level);
        let mut is_touched = number.clicked();
        // Over the other rows the wheel scrolls, and it goes on doing so as this one passes.
        let is_scrolling = ui.input(|input| input.time) < self.scrolled_at + SCROLL_PAUSE_SECONDS;
        let takes_wheel = !self.can_scroll || (index == self.selected && !is_scrolling);
        for (place, &(column, heading, _)) in places.zip(table) {
            let param = field(index, column);
            let response = match param.range().is_continuous() {
                true => Slider::new(param, "")
                    .marks(&[0.0])
                    .wheel(takes_wheel)
                    .show(ui, place, controls),
                false => switch(ui, place, controls, param, &heading[..1]),
            };
            is_touched |= response.clicked() || response.drag_started();
        }
        if is_touched {
            self.selected = index;
        }
    }
}

fn placing(controls: &Controls, layout: &Layout, order: ChannelOrder) -> Result<Vec<(Param, f64)>> {
    from_layout(controls.product(), &layout.in_order(order, controls.setup.host_speakers()))
}

/// Offers the orders. Sources that stand as a built-in layout put them follow a new one.
fn channel_orders(ui: &mut Ui, controls: &mut Controls) {
    let current = controls.settings.channel_order();
    for &order in ChannelOrder::ALL {
        let value = order.value();
        let name = format!("Channel order: {}", Param::ChannelOrder.text(value));
        if !ui.selectable_label(order == current, name).clicked() {
            continue;
        }
        let is_set =
            |(param, value): &(Param, f64)| (controls.unmodulated.get(*param) - value).abs() < 0.01;
        let is_placed = |layout: &Layout| {
            placing(controls, layout, current).is_ok_and(|values| values.iter().all(is_set))
        };
        let placed = BUILT_IN_LAYOUTS.iter().copied().flat_map(Layout::built_in).find(is_placed);
        let moves = placed.and_then(|layout| placing(controls, &layout, order).ok());
        controls.set_all(moves.into_iter().flatten().chain([(Param::ChannelOrder, value)]));
    }
}

fn import(controls: &mut Controls, layout: Result<(Layout, Warnings)>) {
    let imported = layout.and_then(|(layout, warnings)| {
        controls.set_all(placing(controls, &layout, controls.settings.channel_order())?);
        let has_lfe = is_multi(controls) && !layout.lfe_channels().is_empty();
        let lfe =
            if has_lfe { " The LFE is set to Omni, so it comes from everywhere." } else { "" };
        controls.report_with(format!("Took the directions of {}.{lfe}", layout.name()), &warnings);
        Ok(())
    });
    if let Err(error) = imported {
        controls.report(Err(error));
    }
}
