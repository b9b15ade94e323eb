//! Loops over a value at each point, in the form that the compiler turns into vector instructions.

pub(super) type Column = Vec<f64>;

/// Columns for `capacity` points, or empty ones unless they are needed.
pub(super) fn columns<const N: usize>(are_needed: bool, capacity: usize) -> [Column; N] {
    std::array::from_fn(|_| vec![0.0; if are_needed { capacity } else { 0 }])
}

/// The first `len` values of each column, so that a loop over them needs no bounds checks.
macro_rules! cut {
    ($len:expr; $($name:ident = $column:expr),+) => { $(let $name = &$column[..$len];)+ };
}
macro_rules! cut_mut {
    ($len:expr; $($name:ident),+) => { $(let $name = &mut $name[..$len];)+ };
}

/// Sets each value from its index. A closure might not be inlined, and so miss the vectors.
macro_rules! fill {
    ($out:expr, |$i:ident| $value:expr) => {
        for ($i, out) in $out.iter_mut().enumerate() {
            *out = $value;
        }
    };
}

pub(super) use {cut, cut_mut, fill};
