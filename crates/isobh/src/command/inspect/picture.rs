//! The picture of punctures: ψ in the orbital plane, with the horizons, the momenta and the spins.

use std::array::from_fn;
use std::f64::consts::TAU;

use anyhow::Result;
use isobh_fields::display::{number, point};

use crate::command::plot::{Axis, Figure, HeatMap, Panel};
use crate::inspect::{Hole, Horizon, Punctures};
use crate::{Data, Field};

type Vector = [f64; 3];
type Curve = Vec<(f64, f64)>;

/// The cells along each side of a panel. An even number keeps them off a puncture in the middle.
const CELLS: usize = 200;
/// A panel's half-width over the radius of the horizon that it shows.
const CLOSE_UP: f64 = 3.5;
/// Lifts the pen between two strokes of a curve.
const GAP: (f64, f64) = (f64::NAN, f64::NAN);
const AXES: [Vector; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// The whole system and, for two holes, each from near by.
pub fn figure(data: &Data, report: &Punctures) -> Result<Figure> {
    let (plane, holes) = (Plane::of(&report.holes), &report.holes);
    let radius = |hole: &Hole| {
        found(&hole.horizon).map_or(0.5 * hole.bare_mass, |horizon| horizon.greatest_radius)
    };
    let close_up = |hole: &Hole| (plane.project(hole.center), CLOSE_UP * radius(hole));
    let mut views = Vec::new();
    if let [first, second] = &holes[..] {
        let [(x, y), (u, v)] = [first, second].map(|hole| plane.project(hole.center));
        let own = 0.75 * (x - u).hypot(y - v) + 2.0 * radius(first).max(radius(second));
        let common =
            found(&report.common_horizon).map_or(0.0, |horizon| 1.5 * horizon.greatest_radius);
        let middle = (x.midpoint(u), y.midpoint(v));
        views.push(("Both holes".to_owned(), (middle, own.max(common))));
    }
    for (count, hole) in (1..).zip(holes) {
        views.push((
            format!("Hole {count}: mass {}", number(hole.puncture_mass, 4)),
            close_up(hole),
        ));
    }
    let panel =
        |(title, (middle, half_width))| panel(data, report, &plane, title, middle, half_width);
    let panels = views.into_iter().map(panel).collect::<Result<Vec<_>>>()?;
    let title = format!("ADM mass {}", number(report.adm_mass, 6));
    Ok(Figure::new(title, panels.len(), panels))
}

fn found(search: &Option<Option<Horizon>>) -> Option<&Horizon> {
    search.as_ref()?.as_ref()
}

fn panel(
    data: &Data,
    report: &Punctures,
    plane: &Plane,
    title: String,
    middle: (f64, f64),
    half_width: f64,
) -> Result<Panel> {
    let is_shown =
        |(x, y): (f64, f64)| (x - middle.0).abs().max((y - middle.1).abs()) <= half_width;
    let clip = |curve: Curve| {
        curve
            .into_iter()
            .map(|at| if is_shown(at) { at } else { GAP })
    };
    let offset = |cell: usize| half_width * ((2 * cell + 1) as f64 / CELLS as f64 - 1.0);
    let cells = (0..CELLS * CELLS).map(|cell| {
        plane.point((
            middle.0 + offset(cell % CELLS),
            middle.1 + offset(cell / CELLS),
        ))
    });
    let [x, y, z]: [Vec<f64>; 3] = from_fn(|axis| cells.clone().map(|at| at[axis]).collect());
    let mut psi = data.sample(&x, &y, &z, &[Field::ConformalFactor])?.concat();
    // The poles would take the whole range of colours.
    let mut sorted = psi.clone();
    sorted.sort_by(f64::total_cmp);
    let brightest = sorted[sorted.len() * 99 / 100];
    psi.iter_mut()
        .for_each(|value| *value = value.min(brightest));

    let (mut horizons, mut momenta, mut spins) = (Curve::new(), Curve::new(), Curve::new());
    let surfaces = report
        .holes
        .iter()
        .map(|hole| &hole.horizon)
        .chain([&report.common_horizon]);
    for horizon in surfaces.filter_map(found) {
        let outline = horizon.surface.outline(plane.origin, plane.normal, 128);
        horizons.extend(
            outline
                .iter()
                .chain(outline.first())
                .map(|&at| plane.project(at))
                .chain([GAP]),
        );
    }
    for hole in report
        .holes
        .iter()
        .filter(|hole| is_shown(plane.project(hole.center)))
    {
        let from = plane.project(hole.center);
        momenta.extend(plane.arrow(from, hole.momentum, 0.45 * half_width));
        spins.extend(plane.arrow(from, hole.spin, 0.3 * half_width));
    }
    let [across, up] = plane.axes.map(|axis| Axis::linear(name(axis)));
    let mut panel = Panel::new(title, across, up)
        .colour(Axis::linear("ψ"))
        .heat_map(HeatMap {
            x: [middle.0 - half_width, middle.0 + half_width],
            y: [middle.1 - half_width, middle.1 + half_width],
            columns: CELLS,
            values: psi,
        });
    // The first colour would be lost on the map.
    for (label, curve) in [
        ("", Curve::new()),
        ("horizon", horizons),
        ("spin", spins),
        ("momentum", momenta),
    ] {
        panel = panel.line(if curve.is_empty() { "" } else { label }, clip(curve));
    }
    Ok(panel)
}

/// The plane of the holes and their relative momentum. Its axes are the coordinates' where they can be.
struct Plane {
    origin: Vector,
    axes: [Vector; 2],
    normal: Vector,
}

impl Plane {
    fn of(holes: &[Hole]) -> Self {
        let (first, last) = (&holes[0], &holes[holes.len() - 1]);
        let in_plane = match holes.len() {
            1 => vec![first.momentum],
            _ => vec![
                minus(first.center, last.center, 1.0),
                minus(first.momentum, last.momentum, 1.0),
            ],
        };
        let spanned: Vec<Vector> = orthonormal(in_plane.into_iter().chain(AXES));
        let normal = spanned[2];
        // The coordinate axes that lie best in the plane, in their own order.
        let steepest = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs()));
        let others = (0..3)
            .filter(|&axis| Some(axis) != steepest)
            .map(|axis| AXES[axis]);
        let basis = orthonormal([normal].into_iter().chain(others));
        let (a, b) = (basis[1], basis[2]);
        let normal: Vector =
            from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
        Self {
            origin: normal.map(|part| part * dot(normal, first.center)),
            axes: [a, b],
            normal,
        }
    }

    fn project(&self, vector: Vector) -> (f64, f64) {
        (dot(vector, self.axes[0]), dot(vector, self.axes[1]))
    }

    fn point(&self, (across, up): (f64, f64)) -> Vector {
        from_fn(|i| self.origin[i] + across * self.axes[0][i] + up * self.axes[1][i])
    }

    /// The direction of `vector`, at this `length`: an arrow for its part in the plane, and for the
    /// rest a ring with a dot towards the viewer or a cross away.
    fn arrow(&self, (x, y): (f64, f64), vector: Vector, length: f64) -> Curve {
        /// A smaller part of a direction is not drawn.
        const VISIBLE: f64 = 0.1;
        let Some(&unit) = orthonormal([vector]).first() else {
            return Curve::new();
        };
        let ((u, v), out) = (self.project(unit), dot(unit, self.normal));
        let mut strokes = Curve::new();
        if u.hypot(v) > VISIBLE {
            let barb = |side: f64| (0.8 * u - 0.1 * side * v, 0.8 * v + 0.1 * side * u);
            strokes.extend([
                (0.0, 0.0),
                (u, v),
                GAP,
                barb(1.0),
                (u, v),
                GAP,
                barb(-1.0),
                (u, v),
                GAP,
            ]);
        }
        if out.abs() > VISIBLE {
            let size = 0.2 * out.abs();
            let ring = (0..=24).map(|step| (f64::from(step) * TAU / 24.0).sin_cos());
            strokes.extend(ring.map(|(sin, cos)| (size * cos, size * sin)).chain([GAP]));
            let arm = 0.7 * size;
            match out > 0.0 {
                true => strokes.extend([(0.0, 0.0), GAP]),
                false => {
                    strokes.extend([(-arm, -arm), (arm, arm), GAP, (-arm, arm), (arm, -arm), GAP])
                }
            }
        }
        strokes
            .into_iter()
            .map(|(u, v)| (x + length * u, y + length * v))
            .collect()
    }
}

fn name(axis: Vector) -> String {
    match axis.iter().position(|part| *part > 1.0 - 1e-9) {
        Some(index) => ["x", "y", "z"][index].into(),
        None => format!(
            "along {}",
            point(axis.map(|part| (100.0 * part).round() / 100.0), 0.0)
        ),
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum()
}

fn minus(a: Vector, b: Vector, times: f64) -> Vector {
    from_fn(|i| a[i] - times * b[i])
}

/// By Gram and Schmidt, leaving out each vector that adds no direction.
fn orthonormal(vectors: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
    let length = |vector: Vector| vector.into_iter().fold(0.0, f64::hypot);
    let mut basis: Vec<Vector> = Vec::new();
    for vector in vectors {
        let rest = basis
            .iter()
            .fold(vector, |rest, &axis| minus(rest, axis, dot(rest, axis)));
        if length(rest) > 1e-9 * length(vector) {
            basis.push(rest.map(|part| part / length(rest)));
        }
    }
    basis
}
