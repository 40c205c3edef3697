//! A microphone over frequency: where each order starts, its noise, and its pattern at one frequency.

use super::frequency_axis::{self, frequency_at, x_of};
use super::polar::{Polar, Scale};
use crate::editor::analysis::Profile;
use crate::editor::controls::Controls;
use crate::editor::memo::Memo;
use crate::editor::theme;
use crate::editor::widgets::{caption, cut_bottom, cut_top, hint};
use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, Ui, WidgetInfo, lerp, pos2};
use zonal_core::microphone::{Array, ArrayBands};
use zonal_core::params::Param;
use zonal_core::text::trimmed;

const STEPS: u8 = 120;
/// In dB over one capsule: the foot and the top of the plot.
const NOISES: [f32; 2] = [-20.0, 50.0];

pub(in crate::editor) struct ArrayPlot {
    /// In Hz: where the pattern is shown.
    chosen: f64,
    noises: Memo<(ArrayBands, Array, usize), Vec<f32>>,
    profile: Memo<(ArrayBands, f64), Profile>,
}

impl Default for ArrayPlot {
    fn default() -> Self {
        Self { chosen: 1e3, noises: Memo::default(), profile: Memo::default() }
    }
}

fn hertz_text(hertz: f64) -> String {
    if hertz < 995.0 {
        format!("{hertz:.0} Hz")
    } else {
        format!("{} kHz", trimmed(hertz / 1e3, 1))
    }
}

impl ArrayPlot {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut room: Rect,
        controls: &Controls,
        array: &Array,
        scale: Scale,
    ) {
        let basis = controls.basis();
        let bands = ArrayBands::new(array, &controls.settings, basis, controls.setup.rate());
        let height = 0.42 * room.height();
        let lower = cut_bottom(&mut room, height);
        self.over_frequency(ui, lower, controls, (array, &bands));

        let (words, pattern) = room.split_left_right_at_fraction(0.42);
        let start = |order| match bands.start(order) {
            0.0 => format!("Order {order} throughout"),
            hertz => format!("Order {order} from {}", hertz_text(hertz)),
        };
        let starts: Vec<_> = (1..=basis.order()).map(start).collect();
        let text = format!(
            "{}\nDirections blur from {} (aliasing)",
            starts.join("\n"),
            hertz_text(bands.aliasing())
        );
        hint(ui, words, &text, theme::DIM);
        let profile = self.profile.get((bands, self.chosen), |(bands, hertz)| {
            Profile::new(&bands.weights_at(*hertz)[..=basis.order()], basis.dimension(), 360)
        });
        let polar = Polar::fit(pattern, scale);
        polar.paint_grid(ui.painter());
        polar.paint_pattern(ui.painter(), profile);
    }

    fn over_frequency(
        &mut self,
        ui: &Ui,
        mut room: Rect,
        controls: &Controls,
        (array, bands): (&Array, &ArrayBands),
    ) {
        let (painter, settings) = (ui.painter(), &controls.settings);
        let heading = cut_top(&mut room, 10.0);
        caption(
            painter,
            heading.left_center(),
            Align2::LEFT_CENTER,
            "Hiss over one capsule's (self-noise)",
        );
        caption(
            painter,
            heading.right_center(),
            Align2::RIGHT_CENTER,
            format!("Pattern at {}", hertz_text(self.chosen)),
        );
        let numbers = cut_bottom(&mut room, 8.0);
        let plot = room.with_min_x(room.left() + 32.0);
        let response = ui
            .interact(plot, Id::unique("array"), Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(CursorIcon::ResizeHorizontal)
            .on_hover_text(
                "The numbers are the orders. Click to see the pattern at another frequency",
            );
        response.widget_info(|| {
            WidgetInfo::labeled(
                Role::Canvas,
                true,
                format!("Pattern at {}", hertz_text(self.chosen)),
            )
        });
        if let Some(pointer) = response.interact_pointer_pos() {
            self.chosen = frequency_at(plot, plot.x_range().clamp(pointer.x));
        }

        painter.rect_filled(plot, theme::ROUNDING, theme::WELL);
        let place = |hertz: f64| plot.x_range().clamp(x_of(plot, hertz.max(1.0)));
        let order = controls.basis().order();
        for band in 0..=order {
            let right = if band == order { plot.right() } else { place(bands.start(band + 1)) };
            let part = plot.with_min_x(place(bands.start(band))).with_max_x(right);
            painter.rect_filled(part, 0.0, theme::FILLED.gamma_multiply(0.09 * band as f32));
            if part.width() > 6.0 {
                painter.text(
                    part.center_top(),
                    Align2::CENTER_TOP,
                    band,
                    theme::SMALL,
                    theme::TEXT,
                );
            }
        }
        let aliased = plot.with_min_x(place(bands.aliasing())).with_min_y(plot.bottom() - 12.0);
        painter.rect_filled(aliased, 0.0, theme::WARNING.gamma_multiply(0.25));
        if aliased.width() > 38.0 {
            caption(painter, aliased.center(), Align2::CENTER_CENTER, "aliasing");
        }
        frequency_axis::paint(painter, plot, numbers);
        let height = |decibels: f32| {
            lerp(
                plot.bottom()..=plot.top(),
                egui::remap_clamp(decibels, NOISES[0]..=NOISES[1], 0.0..=1.0),
            )
        };
        for decibels in [0.0, 20.0, 40.0] {
            painter.hline(plot.x_range(), height(decibels), theme::line(theme::GRID));
            caption(
                painter,
                pos2(plot.left() - 3.0, height(decibels)),
                Align2::RIGHT_CENTER,
                format!("{decibels} dB"),
            );
        }
        let places =
            (0..=STEPS).map(|step| lerp(plot.x_range(), f32::from(step) / f32::from(STEPS)));
        let noises =
            self.noises.get((*bands, array.clone(), settings.whole(Param::Mounting)), |_| {
                places
                    .clone()
                    .map(|x| bands.noise_at(array, settings, frequency_at(plot, x)) as f32)
                    .collect()
            });
        painter.line(
            places.zip(noises).map(|(x, &noise)| pos2(x, height(noise))).collect(),
            (2.0, theme::LEVEL),
        );
        painter.vline(place(self.chosen), plot.y_range(), (1.5, theme::POSITIVE));
    }
}
