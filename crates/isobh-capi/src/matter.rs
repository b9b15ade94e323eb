//! The matter as the source of an evolution.

use std::ffi::c_int;
use std::ptr;

use isobh_fields::SampleError;
use isobh_grid::{ArealSource, NoArealSource, Points};

use crate::failure::{Failure, guarded};
use crate::{Data, arrays};

/// `struct isobh_hole` in C.
#[repr(C)]
pub struct Hole {
    center: [f64; 3],
    horizon_radius: f64,
    horizon_rho: f64,
    needs_curvature: c_int,
}

/// `isobh_matter` in C.
pub struct Matter {
    source: ArealSource,
    hole: Hole,
}

/// One array for each component of a tensor.
type Components = *const *const f64;

/// Tabulates the matter of `data`. Returns null on failure.
///
/// # Safety
///
/// `data` is null or open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_matter_open(data: *const Data, parts: c_int) -> *mut Matter {
    let opened = guarded(|| {
        // SAFETY: the caller promises that it is null or open.
        let parameters = &unsafe { data.as_ref() }
            .ok_or(Failure::Null("data"))?
            .parameters;
        if parameters.has_punctures() {
            return Err(NoArealSource::NotSpherical.into());
        }
        let slice = parameters.slice()?;
        let source = match parts {
            0 => ArealSource::new(&slice)?,
            1 => ArealSource::new(&slice)?.without_charge(),
            _ => return Err(Failure::UnknownParts(parts)),
        };
        let hole = Hole {
            center: parameters.center(),
            horizon_radius: slice.spacetime().r_plus().0,
            horizon_rho: slice.rho_plus().0,
            needs_curvature: source.needs_curvature().into(),
        };
        Ok(Matter { source, hole })
    });
    opened.map_or(ptr::null_mut(), |matter| Box::into_raw(Box::new(matter)))
}

/// The hole of `matter`, which lasts as long as that does.
///
/// # Safety
///
/// `matter` is null or open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_matter_hole(matter: *const Matter) -> *const Hole {
    // SAFETY: the caller promises that it is null or open.
    unsafe { matter.as_ref() }.map_or(ptr::null(), |matter| &matter.hole)
}

/// Sets E, Sᵢ and Sᵢⱼ at each point. Returns an `isobh_status`.
///
/// # Safety
///
/// `matter` is null or open. Each other pointer is null or holds as many pointers as `isobh.h`
/// says, and each of those is null or holds `points` doubles. Nothing else writes to any of these
/// arrays, or reads the values, during the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_matter_source(
    matter: *const Matter,
    points: usize,
    offset: Components,
    metric: Components,
    curvature: Components,
    values: *const *mut f64,
) -> c_int {
    // SAFETY: the caller promises the same.
    unsafe { evaluate(matter, points, [offset, metric, curvature], None, values) }
}

/// Sets T^μν at each point. Returns an `isobh_status`.
///
/// # Safety
///
/// As for [`isobh_matter_source`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_matter_stress_energy(
    matter: *const Matter,
    points: usize,
    offset: Components,
    metric: Components,
    curvature: Components,
    gauge: Components,
    values: *const *mut f64,
) -> c_int {
    // SAFETY: the caller promises the same.
    unsafe {
        evaluate(
            matter,
            points,
            [offset, metric, curvature],
            Some(gauge),
            values,
        )
    }
}

/// Frees what [`isobh_matter_open`] returned.
///
/// # Safety
///
/// `matter` is null or open, and nothing uses it afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isobh_matter_close(matter: *mut Matter) {
    if !matter.is_null() {
        // SAFETY: it came from `Box::into_raw` in `isobh_matter_open`, and the caller gives it up.
        drop(unsafe { Box::from_raw(matter) });
    }
}

/// Sets T^μν if there is a `gauge`, and else E, Sᵢ and Sᵢⱼ.
///
/// # Safety
///
/// As for [`isobh_matter_source`].
unsafe fn evaluate(
    matter: *const Matter,
    count: usize,
    [offset, metric, curvature]: [Components; 3],
    gauge: Option<Components>,
    values: *const *mut f64,
) -> c_int {
    let evaluated = guarded(|| {
        // SAFETY: the caller promises that it is null or open.
        let source = &unsafe { matter.as_ref() }
            .ok_or(Failure::Null("matter"))?
            .source;
        let curvature = match source.needs_curvature() {
            _ if count == 0 => return Ok(()),
            true if curvature.is_null() => return Err(Failure::NeedsCurvature),
            true => curvature,
            false => metric,
        };
        // SAFETY: the caller promises these lengths, and that the arrays are left alone.
        let points = unsafe {
            Points {
                offset: arrays::components("offset", offset, count)?,
                metric: arrays::components("metric", metric, count)?,
                curvature: arrays::components("curvature", curvature, count)?,
                gauge: gauge
                    .map(|gauge| arrays::components("gauge", gauge, count))
                    .transpose()?,
            }
        };
        let read = [
            &points.offset[..],
            &points.metric,
            &points.curvature,
            &points.gauge.unwrap_or_default(),
        ];
        // SAFETY: the caller promises ten arrays of `count` doubles for us alone.
        let values = unsafe { arrays::results(values, count, &read)? };
        source.evaluate(&points, values).map_err(|point| {
            Failure::Sample(SampleError {
                point: points.offset.map(|axis| axis[point]),
                reason:
                    "at this offset an input is not finite, the metric is not positive, or the \
                         lapse is zero"
                        .to_owned(),
            })
        })
    });
    evaluated.err().unwrap_or(0)
}
