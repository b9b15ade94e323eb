//! C's arrays as slices, after every check that a pointer allows.

use std::array::from_fn;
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
    let read = coordinates.into_iter().map(addresses);
    require_apart(
        &mut written,
        read.chain([addresses(fields), addresses(values)]),
    )?;
    (fields.iter().zip(values))
        .map(|(&code, &start)| {
            let field = Field::from_code(code).ok_or(Failure::UnknownField(code))?;
            // SAFETY: `extent` passed it, it overlaps no other slice, and the caller promises
            // the rest.
            Ok((field, unsafe { slice::from_raw_parts_mut(start, points) }))
        })
        .collect()
}

/// The `N` arrays of a tensor, each of `points` entries, which are only read.
///
/// # Safety
///
/// As for [`input`], for `start` and for each pointer that it holds.
pub unsafe fn components<'a, const N: usize>(
    name: &'static str,
    start: *const *const f64,
    points: usize,
) -> Result<[&'a [f64]; N], Failure> {
    let mut arrays = [&[][..]; N];
    // SAFETY: the caller promises the same.
    unsafe {
        for (array, &start) in arrays.iter_mut().zip(input(name, start, N)?) {
            *array = input(name, start, points)?;
        }
    }
    Ok(arrays)
}

/// `N` arrays of `points` values, which must overlap none of the tensors that are `read`.
///
/// # Safety
///
/// `start` is null or holds `N` pointers, each as for [`outputs`].
pub unsafe fn results<'a, const N: usize>(
    start: *const *mut f64,
    points: usize,
    read: &[&[&[f64]]],
) -> Result<[&'a mut [f64]; N], Failure> {
    // SAFETY: the caller promises that it is null or holds `N` pointers.
    let starts = unsafe { input("values", start, N)? };
    let starts: [*mut f64; N] = from_fn(|n| starts[n]);
    let mut written: [Range<usize>; N] = from_fn(|_| 0..0);
    for (range, start) in written.iter_mut().zip(starts) {
        *range = extent("values", start.cast_const(), points)?;
    }
    let read = read.iter().copied().flatten();
    require_apart(&mut written, read.map(|array| addresses(array)))?;
    // SAFETY: `extent` passed each, none overlaps another slice, and the caller promises the rest.
    Ok(starts.map(|start| unsafe { slice::from_raw_parts_mut(start, points) }))
}

fn require_apart(
    written: &mut [Range<usize>],
    mut read: impl Iterator<Item = Range<usize>>,
) -> Result<(), Failure> {
    written.sort_unstable_by_key(|range| range.start);
    let is_written = |read: Range<usize>| {
        let next = written.partition_point(|range| range.end <= read.start);
        written
            .get(next)
            .is_some_and(|range| range.start < read.end)
    };
    if written.windows(2).any(|pair| pair[0].end > pair[1].start) || read.any(is_written) {
        return Err(Failure::Overlap);
    }
    Ok(())
}

fn addresses<T>(array: &[T]) -> Range<usize> {
    let pointers = array.as_ptr_range();
    pointers.start.addr()..pointers.end.addr()
}
