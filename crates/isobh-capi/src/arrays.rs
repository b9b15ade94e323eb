//! C's arrays as slices, after every check that a pointer allows.

use std::ffi::c_int;
use std::ops::Range;
use std::slice;

use isobh_fields::Field;

use crate::failure::Failure;

/// The addresses of an array, if there can be one at `start`.
fn extent<T>(name: &'static str, start: *const T, length: usize) -> Result<Range<usize>, Failure> {
    if start.is_null() {
        return Err(Failure::Null(name));
    }
    length
        .checked_mul(size_of::<T>())
        .filter(|&bytes| start.is_aligned() && isize::try_from(bytes).is_ok())
        .and_then(|bytes| Some(start.addr()..start.addr().checked_add(bytes)?))
        .ok_or(Failure::NotAnArray { name, length })
}

/// An array that is only read.
///
/// # Safety
///
/// `start` is null or holds `length` entries, to which nothing writes while the slice lives.
pub unsafe fn input<'a, T>(
    name: &'static str,
    start: *const T,
    length: usize,
) -> Result<&'a [T], Failure> {
    extent(name, start, length)?;
    // SAFETY: it is aligned, not null and not too long, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts(start, length) })
}

/// Each field with the array for its values, which is as long as the coordinates.
///
/// # Safety
///
/// Each of `values` is null or holds that many doubles, which no other thread uses while the
/// slices live.
pub unsafe fn outputs<'a>(
    fields: &[c_int],
    values: &[*mut f64],
    coordinates: [&[f64]; 3],
) -> Result<Vec<(Field, &'a mut [f64])>, Failure> {
    let points = coordinates[0].len();
    let mut written = (values.iter())
        .map(|start| extent("values", start.cast_const(), points))
        .collect::<Result<Vec<_>, _>>()?;
    written.sort_unstable_by_key(|range| range.start);
    let is_written = |read: Range<usize>| {
        (written.iter()).any(|range| range.start < read.end && read.start < range.end)
    };
    if written.windows(2).any(|pair| pair[0].end > pair[1].start)
        || coordinates.into_iter().map(addresses).any(is_written)
        || is_written(addresses(fields))
        || is_written(addresses(values))
    {
        return Err(Failure::Overlap);
    }
    (fields.iter().zip(values))
        .map(|(&code, &start)| {
            let field = Field::from_code(code).ok_or(Failure::UnknownField(code))?;
            // SAFETY: `extent` passed it, it overlaps no other slice, and the caller promises
            // the rest.
            Ok((field, unsafe { slice::from_raw_parts_mut(start, points) }))
        })
        .collect()
}

fn addresses<T>(array: &[T]) -> Range<usize> {
    let pointers = array.as_ptr_range();
    pointers.start.addr()..pointers.end.addr()
}
