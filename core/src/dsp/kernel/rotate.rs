//! Turns a stream in place: by one matrix for each degree at rest, and in motion by a true rotation
//! on every sample. [`Rotation::turn_harmonics`](crate::Rotation::turn_harmonics) is the plain twin.

use super::{VectorUnit, load, splat, store, vectors};
use crate::ambisonics::rotation::{DEGREES, DegreeMatrices, WIDTH};
use crate::dsp::block::{Block, Grid, SHORT_SPAN};
use fearless_simd::{dispatch, prelude::*};

/// The harmonics of one degree.
type Degree<S> = [<S as Simd>::f32s; WIDTH];

/// Repeats `$body` for each harmonic of degree `N`, so that all indices are constants.
macro_rules! each_harmonic {
    ($index:ident, $body:block) => {
        each_harmonic!($index, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14)
    };
    ($index:ident, $body:block, $($value:literal)+) => {$({
        const $index: usize = $value;
        if const { $index < 2 * N + 1 } $body
    })+};
}

/// Repeats `$body` for each degree from 1 to `$order`.
macro_rules! each_degree {
    ($degree:ident <= $order:ident, $body:expr) => {
        each_degree!($degree, $order, $body, 1 2 3 4 5 6 7)
    };
    ($degree:ident, $order:ident, $body:expr, $($value:literal)+) => {$(
        if $value <= $order {
            const $degree: usize = $value;
            $body;
        }
    )+};
}

/// Whether swapping y and z can lead from one harmonic of degree `n` to another: each must be odd
/// in y where the other is odd in z.
const fn is_coupled(n: usize, from: usize, to: usize) -> bool {
    (from < n) == (to % 2 == 1) && (to < n) == (from % 2 == 1)
}

#[inline(always)]
fn product<S: Simd, const N: usize, const IS_SWAP: bool>(
    simd: S,
    matrices: &DegreeMatrices<f32>,
    input: Degree<S>,
) -> Degree<S> {
    let mut output = [splat(simd, 0.0); WIDTH];
    each_harmonic!(FROM, {
        each_harmonic!(TO, {
            if const { !IS_SWAP || is_coupled(N, FROM, TO) } {
                output[TO] = input[FROM].mul_add(matrices[N][FROM][TO], output[TO]);
            }
        });
    });
    output
}

#[inline(always)]
fn load_degree<S: Simd, const N: usize>(simd: S, grid: &Grid, at: usize) -> Degree<S> {
    let mut degree = [splat(simd, 0.0); WIDTH];
    each_harmonic!(INDEX, { degree[INDEX] = load(simd, &grid[N * N + INDEX], at) });
    degree
}

#[inline(always)]
fn store_degree<S: Simd, const N: usize>(degree: Degree<S>, grid: &mut Grid, at: usize) {
    each_harmonic!(INDEX, { store::<S>(degree[INDEX], &mut grid[N * N + INDEX], at) });
}

/// Multiplies the degrees up to `order` by their matrices.
pub(in crate::dsp) fn turn_still(
    unit: VectorUnit,
    matrices: &DegreeMatrices<f32>,
    order: usize,
    stream: &mut Block,
) {
    dispatch!(unit.level(), simd => {
        each_degree!(N <= order, still_degree::<_, N>(simd, matrices, stream));
    });
}

#[inline(always)]
fn still_degree<S: Simd, const N: usize>(
    simd: S,
    matrices: &DegreeMatrices<f32>,
    stream: &mut Block,
) {
    let frames = stream.padded().min(SHORT_SPAN);
    let Some(grid) = stream.grid_mut() else { return };
    for at in vectors::<S>(frames) {
        // Seeing through this, the compiler would spread all gains over vectors on the stack.
        let matrices = std::hint::black_box(matrices);
        let turned = product::<S, N, false>(simd, matrices, load_degree::<S, N>(simd, grid, at));
        store_degree::<S, N>(turned, grid, at);
    }
}

/// A pair of cosine and sine parts, further round by an angle.
#[inline(always)]
fn turned<S: Simd>([real, imaginary]: [S::f32s; 2], [cos, sin]: [S::f32s; 2]) -> [S::f32s; 2] {
    [real.mul_sub(cos, imaginary * sin), imaginary.mul_add(cos, real * sin)]
}

#[inline(always)]
fn about_z<S: Simd, const N: usize>(
    mut degree: Degree<S>,
    multiples: &[[S::f32s; 2]; DEGREES],
) -> Degree<S> {
    for m in 1..N + 1 {
        [degree[N + m], degree[N - m]] = turned::<S>([degree[N + m], degree[N - m]], multiples[m]);
    }
    degree
}

/// Turns the degrees up to `order` by the three `turns`, with `swap` between them.
pub(in crate::dsp) fn turn_moving(
    unit: VectorUnit,
    swap: &DegreeMatrices<f32>,
    turns: &Block,
    order: usize,
    stream: &mut Block,
) {
    dispatch!(unit.level(), simd => moving(simd, swap, turns, order, stream));
}

#[inline(always)]
fn moving<S: Simd>(
    simd: S,
    swap: &DegreeMatrices<f32>,
    turns: &Block,
    order: usize,
    stream: &mut Block,
) {
    let frames = stream.padded().min(SHORT_SPAN);
    let Some(grid) = stream.grid_mut() else { return };
    let mut multiples = [[[splat(simd, 0.0); 2]; DEGREES]; 3];
    for at in vectors::<S>(frames) {
        for (turn, multiples) in multiples.iter_mut().enumerate() {
            multiples[1] =
                [load(simd, turns.row(2 * turn), at), load(simd, turns.row(2 * turn + 1), at)];
            for m in 2..DEGREES {
                multiples[m] = turned::<S>(multiples[m / 2], multiples[m - m / 2]);
            }
        }
        let swap = std::hint::black_box(swap);
        each_degree!(N <= order, {
            let degree = about_z::<S, N>(load_degree::<S, N>(simd, grid, at), &multiples[0]);
            let degree = about_z::<S, N>(product::<S, N, true>(simd, swap, degree), &multiples[1]);
            let degree = about_z::<S, N>(product::<S, N, true>(simd, swap, degree), &multiples[2]);
            store_degree::<S, N>(degree, grid, at);
        });
    }
}

/// Turns circular harmonics up to `order` by the first of `turns`.
pub(in crate::dsp) fn turn_circle(
    unit: VectorUnit,
    turns: &Block,
    order: usize,
    stream: &mut Block,
) {
    dispatch!(unit.level(), simd => circle(simd, turns, order, stream));
}

#[inline(always)]
fn circle<S: Simd>(simd: S, turns: &Block, order: usize, stream: &mut Block) {
    let frames = stream.padded().min(SHORT_SPAN);
    let Some(grid) = stream.grid_mut() else { return };
    for at in vectors::<S>(frames) {
        let angle = [load(simd, turns.row(0), at), load(simd, turns.row(1), at)];
        let mut multiple = angle;
        for [sines, cosines] in grid[1..].as_chunks_mut().0.iter_mut().take(order) {
            let [cosine, sine] =
                turned::<S>([load(simd, cosines, at), load(simd, sines, at)], multiple);
            store::<S>(cosine, cosines, at);
            store::<S>(sine, sines, at);
            multiple = turned::<S>(multiple, angle);
        }
    }
}
