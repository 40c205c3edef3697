//! Matrices from harmonics to loudspeakers.
//!
//! No matrix of Zonal's holds order weights. They come from the design section while the sound plays, and
//! every matrix is scaled so that a Max-rE source has a mean energy of 1.

mod allrad;
mod classic;
mod design_matrix;
mod imported;
mod lbfgs;
mod optimised;
mod room;
mod symmetry;
mod t_design;

pub use imported::Imported;
pub use room::Room;

use crate::MAX_CHANNELS;
use crate::design::{self, Tuning};
use crate::layout::{Extent, Surround};
use crate::{Basis, Dimension, Direction};
use nalgebra::{DMatrix, Vector3};

/// A way to make a decoding matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Method {
    /// The pattern sampled at the loudspeakers, as in Zotter's report.
    Sampling,
    /// The pseudo-inverse of the loudspeakers' harmonics.
    ModeMatching,
    /// The same with all singular values equal (Zotter, Pomberger and Noisternig, 2012).
    EnergyPreserving,
    /// Amplitude panning, expanded in harmonics (Zotter and Frank, 2012).
    AllRad,
    /// AllRAD, tuned for even loudness and a long energy vector in the right direction.
    Optimised,
}

impl Method {
    /// In the order of the `Method` parameter.
    pub const ALL: [Self; 5] =
        [Self::Sampling, Self::ModeMatching, Self::EnergyPreserving, Self::AllRad, Self::Optimised];
    /// The names of [`Method::ALL`].
    pub const NAMES: [&str; 5] =
        ["Sampling", "Mode matching", "Energy-preserving", "AllRAD", "Optimised"];
}

/// One output of a matrix.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Feed {
    channel: usize,
    /// Unknown for an imported decoder that came without its layout.
    direction: Option<Direction>,
    trim: f64,
}

/// A decoding matrix, with the outputs that it feeds.
#[derive(Debug, Clone, PartialEq)]
pub struct Decoding {
    basis: Basis,
    /// That of the weights that the matrix is made for.
    dimension: Dimension,
    /// The weights that it expects.
    pub(crate) design: design::Design,
    /// A row for each feed and a column for each orthonormal harmonic.
    matrix: DMatrix<f64>,
    /// The same for the bass of a dual-band decoder.
    low_matrix: Option<DMatrix<f64>>,
    feeds: Vec<Feed>,
}

/// How one source comes out of the loudspeakers.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Rendition {
    /// 10 lg Σ g_l².
    pub loudness_db: f64,
    /// The angle between the source and the energy vector Σ g_l² θ_l / Σ g_l², in degrees.
    pub error_degrees: f64,
    /// The length of the energy vector.
    pub r_e: f64,
    /// The length of the velocity vector Σ g_l θ_l / Σ g_l.
    pub r_v: f64,
}

/// How well a matrix does over many sources that carry Max-rE weights.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The loudest source over the softest.
    pub loudness_range_db: f64,
    /// The mean of [`Rendition::error_degrees`].
    pub mean_error_degrees: f64,
    /// The mean of [`Rendition::r_e`].
    pub mean_r_e: f64,
}

impl Decoding {
    /// Sums up the [`render`](Self::render) of `sources`.
    pub fn score(&self, sources: &[Direction]) -> Score {
        let heard = self.render(&weights_of(design::MAX_RE, self.basis, self.dimension), sources);
        let extent = |measure: fn(&Rendition) -> f64| Extent::of(heard.iter().map(measure));
        let loudness = extent(|each| each.loudness_db);
        Score {
            loudness_range_db: loudness.max - loudness.min,
            mean_error_degrees: extent(|each| each.error_degrees).mean,
            mean_r_e: extent(|each| each.r_e).mean,
        }
    }

    /// The matrix for a player that has only the Max-rE weights of the basis's own dimension.
    pub(crate) fn for_own_dimension(&self) -> Self {
        let dimension = self.basis.dimension();
        let matrix = retuned(&self.matrix, self.basis, self.dimension, dimension);
        Self { matrix, dimension, ..self.clone() }
    }

    /// The matrix of a built-in surround layout, on the outputs that `surround` gives it.
    pub fn in_order(mut self, surround: &Surround) -> Self {
        for feed in &mut self.feeds {
            feed.channel = surround.outputs.get(feed.channel).copied().unwrap_or(feed.channel);
        }
        self
    }

    /// The matrix that a dual-band decoder plays below its crossover. This one is for above it.
    pub fn low_band(&self) -> Option<Self> {
        Some(Self { matrix: self.low_matrix.clone()?, low_matrix: None, ..self.clone() })
    }

    /// The harmonics that the matrix takes.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// Each row's output channel, counted from 0, with its gains from N3D or N2D harmonics.
    pub fn rows(&self) -> Vec<(usize, Vec<f64>)> {
        let rows = self.feeds.iter().zip(self.matrix.row_iter());
        rows.map(|(feed, row)| (feed.channel, row.iter().map(|gain| gain * feed.trim).collect()))
            .collect()
    }

    /// For each SN3D or SN2D harmonic, its gain into every output channel.
    pub(crate) fn columns(&self) -> Vec<[f32; MAX_CHANNELS]> {
        let mut columns = vec![[0.0; MAX_CHANNELS]; self.basis.count()];
        for (channel, gains) in self.rows() {
            for (index, (column, gain)) in columns.iter_mut().zip(gains).enumerate() {
                column[channel] = (gain * self.basis.orthonormal_scale(index)) as f32;
            }
        }
        columns
    }

    /// Measures sources that are decoded with `weights`. The loudspeakers' own trims are left out.
    pub fn render(&self, weights: &[f64], sources: &[Direction]) -> Vec<Rendition> {
        let gains = weighted(&self.matrix, self.basis, weights) * self.basis.orthonormal(sources);
        let measure = |(gains, source): (&[f64], &Direction)| {
            let mut pressure = 0.0;
            let mut energy = 1e-30;
            let mut velocity = Vector3::zeros();
            let mut intensity = Vector3::zeros();
            for (gain, feed) in gains.iter().zip(&self.feeds) {
                let towards = feed.direction.map_or(Vector3::zeros(), |direction| direction.0);
                pressure += gain;
                energy += gain * gain;
                velocity += towards * *gain;
                intensity += towards * (gain * gain);
            }
            Rendition {
                loudness_db: 10.0 * energy.log10(),
                error_degrees: Direction::along(intensity / energy)
                    .map_or(90.0, |heard| heard.degrees_to(*source)),
                r_e: intensity.norm() / energy,
                r_v: velocity.norm() / pressure.abs().max(1e-30),
            }
        };
        gains.as_slice().chunks(self.feeds.len()).zip(sources).map(measure).collect()
    }
}

/// `matrix` with each column times the weight of its degree. Missing weights are zero.
fn weighted(matrix: &DMatrix<f64>, basis: Basis, weights: &[f64]) -> DMatrix<f64> {
    matrix.map_with_location(|_, column, gain| {
        gain * weights.get(basis.degree(column)).unwrap_or(&0.0)
    })
}

fn weights_of(design: design::Design, basis: Basis, dimension: Dimension) -> Vec<f64> {
    let mut weights = vec![0.0; basis.order() + 1];
    design.fill(basis.order() as f64, dimension, &Tuning::default(), &mut weights);
    weights
}

/// Takes `weights` out of a matrix that holds them.
fn unweighted(matrix: &DMatrix<f64>, basis: Basis, weights: &[f64]) -> DMatrix<f64> {
    weighted(matrix, basis, &weights.iter().map(|weight| weight.recip()).collect::<Vec<_>>())
}

/// The matrix that sounds with the Max-rE weights of `to` as `matrix` does with those of `from`.
fn retuned(matrix: &DMatrix<f64>, basis: Basis, from: Dimension, to: Dimension) -> DMatrix<f64> {
    let [from, to] = [from, to].map(|dimension| weights_of(design::MAX_RE, basis, dimension));
    weighted(matrix, basis, &from.iter().zip(to).map(|(from, to)| from / to).collect::<Vec<_>>())
}
