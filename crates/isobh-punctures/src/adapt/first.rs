//! A coarse mesh that has every scale of the holes and their matter.

use crate::chart::{Chart, Dependence};
use crate::isolated::Isolated;
use crate::mesh::{Circle, Element, Mesh};
use crate::puncture::Puncture;
use crate::vector::norm;

/// The degree of each element and the Fourier order: the least whose spectra show a trend.
const DEGREE: usize = 6;
const ORDER: usize = 4;
/// The widest element, in its stretched coordinate.
const WIDTH: f64 = 1.0;
/// The infinite element starts at this many times the size of the system, or more.
const FAR: f64 = 4.0;
/// One element integrates the smooth tail of the matter to about this fraction of its effect.
const TAIL_ERROR: f64 = 1e-5;
/// The least relative width of an element. Rounding would spoil the matrices of a sliver.
const SLIVER: f64 = 1e-6;

/// The degree doubles for a delicate hole, whose bare mass magnifies the error of the mesh.
pub(crate) fn first_mesh(chart: Chart, punctures: &[Puncture], tolerance: f64) -> Mesh {
    let focal = chart.focal;
    let is_delicate = punctures.iter().any(Puncture::is_delicate);
    let degree = if is_delicate { 2 * DEGREE } else { DEGREE };
    let element = |from, to, scale| Element {
        from,
        to,
        scale,
        degree,
    };
    let radial = |distance: f64| (0.5 * distance).sqrt();
    // The matter's mirror image lies as deep inside the throat as the matter reaches outside.
    let depth = |puncture: &Puncture| {
        let throat = throat(puncture);
        throat * (throat / reach(&puncture.isolated, throat, tolerance / TAIL_ERROR)).min(1.0)
    };
    let depths: Vec<f64> = punctures.iter().map(depth).collect();
    let least = if focal > 0.0 { 2.0 * focal } else { f64::MAX };
    let scale = radial(depths.iter().copied().fold(least, f64::min));

    let size = |p: &Puncture| p.isolated.r_plus + norm(p.momentum) + norm(p.spin).sqrt();
    let size = focal + punctures.iter().map(size).sum::<f64>();
    let (mut radii, mut polar, mut end) = (vec![0.0], [vec![0.0], vec![-1.0]], FAR * size);
    for (hole, Puncture { isolated, .. }) in punctures.iter().enumerate() {
        end = end.max(reach(isolated, size, tolerance / TAIL_ERROR));
        let features = isolated.features(reach(isolated, size, tolerance).max(FAR * size));
        for rho in features.into_iter().flatten() {
            // A sphere about a focus meets the axis twice: beyond that focus, and either
            // beyond the other or between the two.
            radii.push(radial(rho));
            if rho >= 2.0 * focal {
                radii.push(radial(rho - 2.0 * focal));
            } else {
                let z = (rho / (2.0 * focal - rho)).sqrt();
                let z = if z < 1.0 { z } else { -z.recip() } * [1.0, -1.0][hole];
                polar[usize::from(z < 0.0)].push(z);
            }
            end = end.max(2.0 * rho);
        }
    }
    let elements = |mut edges: Vec<f64>, end: f64, scale: f64| -> Vec<Element> {
        let parts = |ends: &[f64]| element(ends[0], ends[1], scale).parts(WIDTH);
        edges.retain(|edge| end - edge > SLIVER * end);
        edges.push(end);
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|a, b| *a - *b <= SLIVER * a.abs());
        edges.windows(2).flat_map(parts).collect()
    };
    let mut radial_elements = elements(radii, radial(end), scale);
    radial_elements.push(element(radial(end), f64::INFINITY, scale));
    let sides = polar
        .into_iter()
        .zip([(1.0, depths[0]), (0.0, depths[depths.len() - 1])]);
    let side = |(edges, (end, depth)): (Vec<f64>, (f64, f64))| {
        elements(edges, end, (0.5 * depth / focal).sqrt().min(1.0))
    };
    let polar = sides.flat_map(side).collect();
    let circle = Circle {
        order: if chart.dependence == Dependence::None {
            0
        } else {
            ORDER
        },
        is_even: chart.dependence != Dependence::General,
    };
    Mesh::new(chart, [radial_elements, polar], circle)
}

/// The isotropic radius of the throat, within which u levels off.
pub(crate) fn throat(puncture: &Puncture) -> f64 {
    /// An extremal throat has no end, so the refinement has to find the depth that matters.
    const EXTREMAL: f64 = 1e-4;
    let isolated = &puncture.isolated;
    isolated.rho_plus.max(EXTREMAL * isolated.r_plus)
}

/// The radius beyond which the matter, in the potential `size`/ρ, changes the mass by less than
/// the fraction `effect`. It is 0 if all of it does.
fn reach(isolated: &Isolated, size: f64, effect: f64) -> f64 {
    /// The rounding of the mass within ρ, over ρ.
    const NOISE: f64 = 1e-12;
    let matters = |&rho: &f64| {
        let outside = (isolated.mass - isolated.mass_within(rho)).abs() - NOISE * rho;
        outside * size / rho > effect * isolated.mass.abs().max(isolated.r_plus)
    };
    let radii = std::iter::successors(Some(size), |rho| Some(2.0 * rho));
    let radii = radii.take_while(|rho| isolated.is_dressed() && size / rho > effect);
    radii.filter(matters).last().map_or(0.0, |rho| 2.0 * rho)
}
