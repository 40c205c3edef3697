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

/// A matrix for N3D input that holds no order weights.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Imported {
    name: String,
    /// Each output channel, counted from 0, with its (N + 1)² gains.
    rows: Vec<(usize, Vec<f64>)>,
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
        let mut imported = Self { name, rows };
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

    pub(super) fn check(&self) -> Result<()> {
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
        check_channels(self.channels())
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
