//! Gives an even diffuse field a pattern that points to the front.
//!
//! Unrelated signals of equal power are such a field, as orthonormal harmonics. Its product with a
//! pattern is a matrix on them: the mean of the pattern times two harmonics.

use super::{CHUNK, LINES};
use crate::ambisonics::quadrature::exact_grid;
use crate::dsp::block::Block;
use crate::dsp::io::{Outputs, Table};
use crate::dsp::kernel::matrix::Matrix;
use crate::dsp::kernel::rows::{add_faded, fade};
use crate::dsp::time::{Gains, Timing};
use crate::dsp::{ChannelSet, Frames, Time, VectorUnit};
use crate::gegenbauer::polynomials;
use crate::{Basis, MAX_DEGREES};
use nalgebra::DMatrix;

/// The weights of an even field.
const EVEN: Gains = {
    let mut weights = [0.0; MAX_DEGREES];
    weights[0] = 1.0;
    weights
};

/// What one degree of the pattern adds to one gain of the matrix.
struct Term {
    row: u8,
    column: u8,
    degree: u8,
    gain: f32,
}

/// Row after row, for all harmonics up to `widest`. Most are zero, by symmetry.
fn terms(widest: Basis) -> Vec<Term> {
    let order = (3 * widest.order()).div_ceil(2);
    let (directions, shares) = exact_grid(if widest.is_circular() {
        Basis::Circular(order)
    } else {
        Basis::Spherical(order)
    });
    let harmonics = widest.orthonormal(&directions);
    let mut terms = Vec::new();
    for degree in 0..=widest.order() {
        let weighted = DMatrix::from_fn(directions.len(), widest.count(), |point, harmonic| {
            let pattern = polynomials(directions[point].xyz()[0], widest.dimension())
                .nth(degree)
                .unwrap_or(0.0);
            shares[point] * widest.multiplicity(degree) * pattern * harmonics[(harmonic, point)]
        });
        for (place, &gain) in
            (&harmonics * weighted).iter().enumerate().filter(|(_, gain)| gain.abs() > 1e-9)
        {
            let [row, column] =
                [place % widest.count(), place / widest.count()].map(|index| index as u8);
            terms.push(Term { row, column, degree: degree as u8, gain: gain as f32 });
        }
    }
    terms.sort_by_key(|term| term.row);
    terms
}

pub(in crate::dsp) struct Focus {
    unit: VectorUnit,
    /// For the sphere, and for the circle.
    terms: [Vec<Term>; 2],
    basis: Basis,
    weights: Gains,
    matrix: Matrix,
    before: Block,
    table: Table,
}

impl Focus {
    pub fn new(unit: VectorUnit) -> Self {
        Self {
            unit,
            terms: [Basis::Spherical(7), Basis::Circular(MAX_DEGREES - 1)].map(terms),
            basis: Basis::Spherical(0),
            weights: EVEN,
            matrix: Matrix::default(),
            before: Block::new(LINES, CHUNK),
            table: Table::default(),
        }
    }

    /// Takes a pattern at once.
    pub fn start(&mut self, basis: Basis, weights: Gains) {
        (self.basis, self.weights) = (basis, weights);
        self.matrix.clear();
        let terms = self.terms[usize::from(basis.is_circular())].iter();
        for term in terms.take_while(|term| usize::from(term.row) < basis.count()) {
            let (row, column, weight) =
                (term.row.into(), term.column.into(), weights[usize::from(term.degree)]);
            if weight != 0.0 {
                self.matrix.set(row, column, self.matrix.get(row, column) + weight * term.gain);
            }
        }
    }

    /// In place, on one chunk, over which the pattern goes to that of `weights`.
    pub fn process(&mut self, weights: Gains, field: &mut Block, spare: &mut Block) {
        let (is_new, rows) = (weights != self.weights, ChannelSet::first(self.basis.count()));
        if !is_new && weights == EVEN {
            return;
        }
        if is_new {
            self.before.frames = CHUNK;
            self.before.sounding = rows;
            self.matrix.multiply(
                self.unit,
                rows,
                ChannelSet::ALL,
                field,
                Outputs::of_block(&mut self.before, &mut self.table),
            );
            self.start(self.basis, weights);
        }
        self.matrix.multiply(
            self.unit,
            rows,
            ChannelSet::ALL,
            field,
            Outputs::of_block(spare, &mut self.table),
        );
        std::mem::swap(field, spare);
        if is_new {
            let timing = Timing::new(Time::START, Frames::of(CHUNK));
            fade(self.unit, [0.0, 1.0], &timing, Time::START, rows, field);
            add_faded(self.unit, [1.0, 0.0], &timing, Time::START, &self.before, field);
        }
    }
}
