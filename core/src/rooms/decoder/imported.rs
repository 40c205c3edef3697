//! A ready-made decoding matrix from another tool.

use super::classic::horizon_part;
use super::{unweighted, weights_of};
use crate::design::Design;
use crate::error::refuse;
use crate::layout::check_channels;
use crate::{Basis, Result};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

/// The highest order of an imported matrix. A bus uses no more than its own order of it.
const MAX_ORDER: usize = 15;

/// Each output channel, counted from 0, with its (N + 1)² gains.
type Rows = Vec<(usize, Vec<f64>)>;

/// The matrix that a dual-band decoder plays in the bass.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct LowBand {
    /// In Hz.
    crossover: f64,
    matrix: Box<Imported>,
}

/// A ready-made matrix for N3D input.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Imported {
    name: String,
    rows: Rows,
    /// The key of the design that the file wants its input weighted with, if it says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    design: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    low_band: Option<LowBand>,
    /// The output for the bass, counted from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    subwoofer: Option<usize>,
}

impl Imported {
    /// `applied` names weights that the matrix holds. They are divided out, so that the design
    /// section does not weight twice.
    pub fn new(
        name: String,
        rows: Vec<(usize, Vec<f64>)>,
        takes_sn3d: bool,
        applied: Option<Design>,
    ) -> Result<Self> {
        let mut imported = Self { name, rows, design: None, low_band: None, subwoofer: None };
        imported.check()?;
        let basis = imported.basis();
        let mut matrix = imported.matrix(basis);
        if let Some(design) = applied {
            matrix = unweighted(&matrix, basis, &weights_of(design, basis, basis.dimension()));
        }
        for ((_, row), gains) in imported.rows.iter_mut().zip(matrix.row_iter()) {
            let scale = |index| if takes_sn3d { basis.orthonormal_scale(index) } else { 1.0 };
            *row = gains.iter().enumerate().map(|(index, gain)| gain / scale(index)).collect();
        }
        imported.check().map(|()| imported)
    }

    pub(crate) fn asking_for(self, design: Design) -> Self {
        Self { design: Some(design.key.to_owned()), ..self }
    }

    /// Plays `matrix` below a crossover in Hz.
    pub(crate) fn with_low_band(self, crossover: f64, matrix: Self) -> Result<Self> {
        let both = Self { low_band: Some(LowBand { crossover, matrix: Box::new(matrix) }), ..self };
        both.check().map(|()| both)
    }

    pub(crate) fn with_subwoofer(self, subwoofer: Option<usize>) -> Result<Self> {
        let whole = Self { subwoofer, ..self };
        whole.check().map(|()| whole)
    }

    /// The output that its file wants the bass on, counted from 0.
    pub fn subwoofer(&self) -> Option<usize> {
        self.subwoofer
    }

    /// The design that makes it sound as its file says. Basic, where it holds its own weights.
    pub fn design(&self) -> Option<Design> {
        Design::ALL.iter().copied().find(|design| Some(design.key) == self.design.as_deref())
    }

    /// The highest degree that it takes.
    pub fn order(&self) -> usize {
        self.basis().order()
    }

    /// In Hz, where it has another matrix for the bass.
    pub fn crossover(&self) -> Option<f64> {
        self.low_band.as_ref().map(|low| low.crossover)
    }

    pub(super) fn low_matrix(&self, basis: Basis) -> Option<DMatrix<f64>> {
        self.low_band.as_ref().map(|low| low.matrix.matrix(basis))
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Some(LowBand { crossover, matrix }) = &self.low_band {
            if !(20.0..=20e3).contains(crossover) {
                refuse!("the crossover {crossover} Hz is outside 20 Hz to 20 kHz");
            }
            if !matrix.channels().eq(self.channels()) {
                refuse!("the two bands feed different channels");
            }
            matrix.check()?;
        }
        let Some((_, first)) = self.rows.first() else { refuse!("the matrix has no rows") };
        let degrees = first.len().isqrt();
        if degrees * degrees != first.len() || !(1..=MAX_ORDER + 1).contains(&degrees) {
            refuse!("{} columns are not (N + 1)² for an order N up to {MAX_ORDER}", first.len());
        }
        for (index, (_, row)) in self.rows.iter().enumerate() {
            if row.len() != first.len() {
                refuse!(
                    "row {} has {} columns, but the first has {}",
                    index + 1,
                    row.len(),
                    first.len()
                );
            }
            if !row.iter().all(|gain| gain.abs() <= 1e6) {
                refuse!("row {} has a gain beyond ±1e6", index + 1);
            }
        }
        check_channels(self.channels().chain(self.subwoofer))
    }

    /// The name from the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The output of each row, counted from 0.
    pub fn channels(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|(channel, _)| *channel)
    }

    fn basis(&self) -> Basis {
        Basis::Spherical(self.rows[0].1.len().isqrt() - 1)
    }

    /// The matrix for a bus: cut or padded to its order, and reduced to the horizon if circular.
    pub(super) fn matrix(&self, basis: Basis) -> DMatrix<f64> {
        if basis.is_circular() {
            let sphere = Basis::Spherical(self.basis().order().min(basis.order()));
            return self.matrix(sphere) * horizon_part(sphere, basis);
        }
        DMatrix::from_fn(self.rows.len(), basis.count(), |row, column| {
            self.rows[row].1.get(column).copied().unwrap_or(0.0)
        })
    }
}
