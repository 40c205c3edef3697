//! What a Decoder knows about its loudspeakers, and keeps in its state.

use super::design_matrix::design_matrix;
use super::{Decoding, Feed, Imported, Method};
use crate::MAX_CHANNELS;
use crate::design::MAX_RE;
use crate::error::refuse;
use crate::layout::{ChannelOrder, Layout, Surround};
use crate::{Basis, Dimension, Result};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// An optimised matrix. Its last digits depend on the processor that found it, so it is kept.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Tuned {
    basis: Basis,
    /// Column after column.
    gains: Vec<f32>,
    /// Whether it is made for weights of dimension 2. None in a state of format 1 is.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_flat: bool,
    /// In percent.
    #[serde(default, skip_serializing_if = "is_zero")]
    sharpness: f64,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// Optimised matrices that are ready but have not been used, and so are no part of the state.
#[derive(Debug, Clone, Default)]
struct Spares(Vec<Tuned>);

impl PartialEq for Spares {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A layout with its optimised matrices, or an imported matrix.
///
/// ```
/// use zonal_core::{Basis, Direction, decoder::{Method, Room}, layout::Layout};
///
/// let mut room = Room::new(Layout::built_in("Ring 8")?)?;
/// let decoding = room.decoding(Basis::Circular(3), Method::Sampling);
/// let heard = decoding.render(&[1.0; 4], &[Direction::from_degrees(10.0, 0.0)]);
/// assert!((heard[0].r_v - 1.0).abs() < 1e-12);
/// # Ok::<(), zonal_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Room {
    layout: Option<Layout>,
    imported: Option<Imported>,
    optimised: Vec<Tuned>,
    #[serde(skip)]
    spares: Spares,
    /// It is a parameter, and is saved as one.
    #[serde(skip)]
    sharpness: f64,
}

impl Default for Room {
    /// Quad, which fits every Ambisonic bus.
    fn default() -> Self {
        Self {
            layout: Layout::built_in("Quad").ok(),
            imported: None,
            optimised: Vec::new(),
            spares: Spares::default(),
            sharpness: 0.0,
        }
    }
}

impl Room {
    /// Refuses a layout that fails [`Layout::check_playable`].
    pub fn new(layout: Layout) -> Result<Self> {
        layout.check_playable()?;
        Ok(Self {
            layout: Some(layout),
            imported: None,
            optimised: Vec::new(),
            spares: Spares::default(),
            sharpness: 0.0,
        })
    }

    /// A room that plays `imported` whatever the method. `layout` only says where its outputs are.
    pub fn with_matrix(imported: Imported, layout: Option<Layout>) -> Self {
        let layout = layout.filter(|layout| layout.check_playable().is_ok());
        Self {
            layout,
            imported: Some(imported),
            optimised: Vec::new(),
            spares: Spares::default(),
            sharpness: 0.0,
        }
    }

    /// Checks a room that was read from saved state.
    pub(crate) fn check(&self) -> Result<()> {
        self.layout.iter().try_for_each(Layout::check_playable)?;
        self.imported.iter().try_for_each(Imported::check)?;
        let rows = match (&self.layout, &self.imported) {
            (None, None) => refuse!("there is neither a layout nor a matrix"),
            (layout, _) => layout.as_ref().map_or(0, |layout| layout.real().count()),
        };
        let fits = |Tuned { basis, gains, .. }: &Tuned| {
            basis.order() < MAX_CHANNELS
                && gains.len() == rows * basis.count()
                && gains.iter().all(|gain| gain.abs() <= 1e6)
        };
        if !self.optimised.iter().all(fits) {
            refuse!("an optimised matrix does not fit the layout");
        }
        Ok(())
    }

    /// The name of the imported matrix, or else of the layout.
    pub fn name(&self) -> &str {
        self.imported
            .as_ref()
            .map(Imported::name)
            .or(self.layout.as_ref().map(Layout::name))
            .unwrap_or_default()
    }

    /// Where the loudspeakers stand, if that is known.
    pub fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }

    /// The ready-made matrix, if the room has one.
    pub fn imported(&self) -> Option<&Imported> {
        self.imported.as_ref()
    }

    /// Whether the matrix is a ready-made one, so that the method has no effect.
    pub fn is_imported(&self) -> bool {
        self.imported.is_some()
    }

    /// The layout, where the matrices are made from it.
    fn own_layout(&self) -> Option<&Layout> {
        if self.is_imported() { None } else { self.layout() }
    }

    /// The channels of a built-in surround layout, as in [`Layout::surround`].
    pub fn surround(&self, order: ChannelOrder, host_speakers: u64) -> Option<Surround> {
        self.own_layout()?.surround(order, host_speakers)
    }

    /// The dimension of the designs that suit the room. An imported matrix does not say.
    pub fn dimension(&self) -> Option<Dimension> {
        self.own_layout().map(Layout::dimension)
    }

    /// Says why the bass has nowhere to go.
    pub fn check_subwoofers(&self) -> Result<()> {
        if self.subwoofer_shares().is_empty() {
            refuse!("{} has no LFE channel", self.name());
        }
        Ok(())
    }

    /// Says why the room has no use for delays and near-field filters.
    pub fn check_size(&self) -> Result<()> {
        let Some(layout) = self.layout() else { refuse!("{} has no radii", self.name()) };
        layout.check_size()
    }

    /// Each LFE channel that the matrix leaves free, with its share of the bass.
    pub(crate) fn subwoofer_shares(&self) -> Vec<(usize, f32)> {
        let mut channels =
            self.layout().map_or(Vec::new(), |layout| layout.lfe_channels().to_vec());
        let of_matrix = self.imported().and_then(Imported::subwoofer);
        channels.extend(of_matrix.filter(|channel| !channels.contains(channel)));
        let fed = || self.imported.iter().flat_map(Imported::channels);
        channels.retain(|&channel| fed().all(|taken| taken != channel));
        let share = |&channel: &usize| {
            let placed = self
                .layout
                .iter()
                .flat_map(Layout::subwoofers)
                .find(|each| each.channel == channel);
            (channel, (placed.map_or(1.0, |each| each.gain) / channels.len() as f64) as f32)
        };
        channels.iter().map(share).collect()
    }

    /// The width of a bus that holds every output.
    pub fn channels(&self) -> usize {
        let fed =
            self.imported.iter().flat_map(|matrix| matrix.channels().chain(matrix.subwoofer()));
        let rows = fed.map(|channel| channel + 1);
        rows.chain(self.layout.as_ref().map(Layout::channels)).max().unwrap_or(0)
    }

    /// Refuses a bus that lacks some of the room's outputs.
    pub fn check_fits(&self, outputs: usize) -> Result<()> {
        if self.channels() > outputs {
            refuse!(
                "{} has more loudspeakers than outputs: it needs {}, and the track has {outputs}",
                self.name(),
                self.channels()
            );
        }
        Ok(())
    }

    /// Has [`Method::Optimised`] give up accuracy of direction for a longer energy vector, from 0 to
    /// 100 percent. The matrices for 0 are kept.
    pub fn set_sharpness(&mut self, percent: f64) {
        self.sharpness = if percent > 0.0 { percent.min(100.0) } else { 0.0 };
        for kept in [&mut self.optimised, &mut self.spares.0] {
            kept.retain(|tuned| [0.0, self.sharpness].contains(&tuned.sharpness));
        }
    }

    /// The matrix for a bus. The first call for [`Method::Optimised`] at a basis runs the optimiser.
    pub fn decoding(&mut self, basis: Basis, method: Method) -> Decoding {
        let decoding = self.spare_decoding(basis, method);
        if method == Method::Optimised {
            self.optimised.extend(
                self.spares.0.extract_if(.., |spare| {
                    (spare.basis, spare.sharpness) == (basis, self.sharpness)
                }),
            );
        }
        decoding
    }

    /// The same, but a new optimised matrix stays out of the state.
    pub(crate) fn spare_decoding(&mut self, basis: Basis, method: Method) -> Decoding {
        let layout = match (&self.imported, &self.layout) {
            (None, Some(layout)) => layout,
            (imported, layout) => {
                let on = |channel| {
                    layout.iter().flat_map(Layout::real).find(|each| each.channel == channel)
                };
                let feed = |channel| Feed {
                    channel,
                    direction: on(channel).map(|each| each.direction()),
                    trim: 1.0,
                };
                let feeds = imported.iter().flat_map(Imported::channels).map(feed).collect();
                let matrix = imported
                    .as_ref()
                    .map_or(DMatrix::zeros(0, basis.count()), |imported| imported.matrix(basis));
                return Decoding {
                    basis,
                    dimension: basis.dimension(),
                    design: imported.as_ref().and_then(Imported::design).unwrap_or(MAX_RE),
                    matrix,
                    low_matrix: imported.as_ref().and_then(|imported| imported.low_matrix(basis)),
                    feeds,
                };
            }
        };
        let sharpness = self.sharpness;
        let mut kept = self.optimised.iter().chain(&self.spares.0);
        let (matrix, dimension) = match kept
            .find(|tuned| (tuned.basis, tuned.sharpness) == (basis, sharpness))
        {
            _ if method != Method::Optimised => {
                (design_matrix(layout, basis, method, sharpness / 100.0), basis.dimension())
            }
            Some(tuned) => {
                let gains = tuned.gains.iter().map(|&gain| f64::from(gain));
                let dimension = if tuned.is_flat { Dimension::CIRCLE } else { basis.dimension() };
                (DMatrix::from_iterator(layout.real().count(), basis.count(), gains), dimension)
            }
            None => {
                let gains = design_matrix(layout, basis, method, sharpness / 100.0)
                    .iter()
                    .map(|&gain| gain as f32)
                    .collect();
                let is_flat = layout.dimension() == Dimension::CIRCLE;
                self.spares.0.push(Tuned { basis, gains, is_flat, sharpness });
                return self.spare_decoding(basis, method);
            }
        };
        let feed = |each: &crate::layout::Loudspeaker| Feed {
            channel: each.channel,
            direction: Some(each.direction()),
            trim: each.gain,
        };
        let feeds = layout.real().map(feed).collect();
        Decoding { basis, dimension, design: MAX_RE, matrix, low_matrix: None, feeds }
    }
}
