//! The linear algebra, all on the calling thread so that no result depends on their number.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::evd::{
    ComputeEigenvectors, SelfAdjointEvdParams, self_adjoint_evd, self_adjoint_evd_scratch,
};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Accum, Auto, Mat, MatMut, MatRef, Par, diag::Diag};

/// `values` as the columns of a matrix.
pub(crate) fn matrix(values: &[f64], rows: usize) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(values, rows, values.len() / rows)
}

pub(crate) fn matrix_mut(values: &mut [f64], rows: usize) -> MatMut<'_, f64> {
    let columns = values.len() / rows;
    MatMut::from_column_major_slice_mut(values, rows, columns)
}

pub(crate) fn multiply(out: MatMut<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    matmul(out, Accum::Replace, left, right, 1.0, Par::Seq);
}

pub(crate) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    multiply(out.as_mut(), left, right);
    out
}

/// The μ and V with Vᵀ `stiffness` V = 1 and Vᵀ `mass` V = diag μ, unless rounding has left
/// `stiffness` indefinite. This way round, the smooth modes keep their digits.
pub(crate) fn modes(mut stiffness: Mat<f64>, mut mass: Mat<f64>) -> Option<(Vec<f64>, Mat<f64>)> {
    let (size, par) = (mass.nrows(), Par::Seq);
    let vectors = ComputeEigenvectors::Yes;
    // Dividing and conquering pays from far smaller sizes than the default.
    let tuning = SelfAdjointEvdParams {
        recursion_threshold: 24,
        ..Auto::<f64>::auto()
    };
    let mut memory = MemBuffer::new(
        self_adjoint_evd_scratch::<f64>(size, vectors, par, tuning.into()).or(
            cholesky_in_place_scratch::<f64>(size, par, Default::default()),
        ),
    );
    let stack = MemStack::new(&mut memory);
    let plain = Default::default();
    cholesky_in_place(stiffness.as_mut(), plain, par, stack, Default::default()).ok()?;
    let factor = stiffness.as_ref();
    solve_lower_triangular_in_place(factor, mass.as_mut(), par);
    solve_lower_triangular_in_place(factor, mass.as_mut().transpose_mut(), par);
    let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, size));
    let (s, u) = (values.as_mut(), Some(vectors.as_mut()));
    self_adjoint_evd(mass.as_ref(), s, u, par, stack, tuning.into()).ok()?;
    solve_upper_triangular_in_place(factor.transpose(), vectors.as_mut(), par);
    Some((values.column_vector().iter().copied().collect(), vectors))
}

/// Several partial sums, so that the loop runs on vectors.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    (sum.iter_mut().zip(term)).for_each(|(sum, term)| *sum += factor * term);
}

/// The largest size among `values`, which is NaN if one of them is.
pub(crate) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let bits = values.into_iter().map(|value| value.abs().to_bits());
    f64::from_bits(bits.max().unwrap_or(0))
}

/// Solves A x = `right` by GMRES (Saad and Schultz 1986), until the residual's norm is `goal` or
/// A has been applied `limit` times. Returns x and that norm.
pub(crate) fn gmres(
    mut apply: impl FnMut(&[f64]) -> Vec<f64>,
    right: Vec<f64>,
    goal: f64,
    limit: usize,
) -> (Vec<f64>, f64) {
    let mut solution = vec![0.0; right.len()];
    let mut length = dot(&right, &right).sqrt();
    let (mut next, mut residuals) = (right, vec![length]);
    let (mut basis, mut triangle) = (Vec::<Vec<f64>>::new(), Vec::<Vec<f64>>::new());
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    while residuals[basis.len()].abs() > goal && basis.len() < limit {
        let (last, inverse) = (basis.len(), length.recip());
        next.iter_mut().for_each(|value| *value *= inverse);
        let image = apply(&next);
        basis.push(std::mem::replace(&mut next, image));
        let remove = |vector: &Vec<f64>| {
            let overlap = dot(vector, &next);
            add_scaled(&mut next, -overlap, vector);
            overlap
        };
        let mut column: Vec<f64> = basis.iter().map(remove).collect();
        length = dot(&next, &next).sqrt();
        for (row, &(cos, sin)) in rotations.iter().enumerate() {
            let (upper, lower) = (column[row], column[row + 1]);
            (column[row], column[row + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let pivot = column[last].hypot(length);
        let (cos, sin) = (column[last] / pivot, length / pivot);
        column[last] = pivot;
        residuals.push(-sin * residuals[last]);
        residuals[last] *= cos;
        rotations.push((cos, sin));
        triangle.push(column);
    }
    for (row, column) in triangle.iter().enumerate().rev() {
        let share = residuals[row] / column[row];
        add_scaled(&mut residuals[..row], -share, column);
        add_scaled(&mut solution, share, &basis[row]);
    }
    (solution, residuals[basis.len()].abs())
}
