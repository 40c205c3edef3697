//! What a Decoder knows about its loudspeakers, and keeps in its state.

use super::coverage::{Place, Probe, probes};
use super::symmetry::Symmetries;
use super::{Decoding, Feed, Imported, Method, allrad, classic, optimised, weighted, weights_of};
use crate::MAX_CHANNELS;
use crate::error::refuse;
use crate::layout::Layout;
use crate::{Basis, Direction, Result, design};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// An optimised matrix. Its last digits depend on the processor that found it, so it is kept.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Tuned {
    basis: Basis,
    /// Column after column.
    gains: Vec<f32>,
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
}

impl Default for Room {
    /// Quad, which fits every Ambisonic bus.
    fn default() -> Self {
        Self { layout: Layout::built_in("Quad").ok(), imported: None, optimised: Vec::new() }
    }
}

impl Room {
    /// Refuses a layout that fails [`Layout::check_playable`].
    pub fn new(layout: Layout) -> Result<Self> {
        layout.check_playable()?;
        Ok(Self { layout: Some(layout), imported: None, optimised: Vec::new() })
    }

    /// A room that plays `imported` whatever the method. `layout` only says where its outputs are.
    pub fn with_matrix(imported: Imported, layout: Option<Layout>) -> Self {
        let layout = layout.filter(|layout| layout.check_playable().is_ok());
        Self { layout, imported: Some(imported), optimised: Vec::new() }
    }

    /// Checks a room that was read from saved state.
    pub(crate) fn check(&self) -> Result<()> {
        self.layout.iter().try_for_each(Layout::check_playable)?;
        self.imported.iter().try_for_each(Imported::check)?;
        let rows = match (&self.layout, &self.imported) {
            (None, None) => refuse!("there is neither a layout nor a matrix"),
            (layout, _) => layout.as_ref().map_or(0, |layout| layout.real().count()),
        };
        let fits = |Tuned { basis, gains }: &Tuned| {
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

    /// Whether the matrix is a ready-made one, so that the method has no effect.
    pub fn is_imported(&self) -> bool {
        self.imported.is_some()
    }

    /// The width of a bus that holds every output.
    pub fn channels(&self) -> usize {
        let rows = self.imported.iter().flat_map(Imported::channels).map(|channel| channel + 1);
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

    /// The matrix for a bus. The first call for [`Method::Optimised`] at a basis runs the optimiser.
    pub fn decoding(&mut self, basis: Basis, method: Method) -> Decoding {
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
                return Decoding { basis, matrix, feeds };
            }
        };
        let kept =
            self.optimised.iter().find(|tuned| tuned.basis == basis && method == Method::Optimised);
        let gains = kept.map(|tuned| tuned.gains.iter().map(|&gain| f64::from(gain)));
        let matrix = match gains {
            Some(gains) => DMatrix::from_iterator(layout.real().count(), basis.count(), gains),
            None if method == Method::Optimised => {
                let gains =
                    design_matrix(layout, basis, method).iter().map(|&gain| gain as f32).collect();
                self.optimised.push(Tuned { basis, gains });
                return self.decoding(basis, method);
            }
            None => design_matrix(layout, basis, method),
        };
        let feed = |each: &crate::layout::Loudspeaker| Feed {
            channel: each.channel,
            direction: Some(each.direction()),
            trim: each.gain,
        };
        Decoding { basis, matrix, feeds: layout.real().map(feed).collect() }
    }
}

fn design_matrix(layout: &Layout, basis: Basis, method: Method) -> DMatrix<f64> {
    let loudspeakers = layout.directions();
    let probes = probes(&loudspeakers, basis);
    if !matches!(method, Method::AllRad | Method::Optimised) {
        return with_unit_energy(classic::matrix(layout, basis, method), basis, &probes);
    }
    let symmetries = Symmetries::new(layout, basis);
    let start = with_unit_energy(symmetries.impose(&allrad::matrix(layout, basis)), basis, &probes);
    if method == Method::AllRad {
        return start;
    }
    with_unit_energy(
        symmetries.impose(&optimised::tune(&start, basis, &loudspeakers, &probes)),
        basis,
        &probes,
    )
}

/// Scales a matrix so that covered sources under Max-rE weights have a mean energy of 1.
fn with_unit_energy(matrix: DMatrix<f64>, basis: Basis, probes: &[Probe]) -> DMatrix<f64> {
    let sources =
        |place| probes.iter().filter(move |probe| probe.place == place).map(|probe| probe.source);
    let is_flat = sources(Place::Inside).count() * 10 < probes.len() / 2;
    let covered: Vec<Direction> =
        sources(if is_flat { Place::Rim } else { Place::Inside }).collect();
    let gains =
        weighted(&matrix, basis, &weights_of(design::MAX_RE, basis)) * basis.orthonormal(&covered);
    matrix / (gains.norm_squared() / covered.len() as f64).sqrt().max(1e-6)
}
