//! The tables of Zeng and Kopteva's paper, with measured values beside the claimed ones.
//!
//! Run it with `cargo run --example paper_tables`. Errors are against the closed forms.

use std::hint::black_box;
use std::time::Instant;

use isobh_core::exact::Solution;
use isobh_core::paper::*;
use isobh_core::*;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// A hole as the library solves it, and in closed form.
struct Hole {
    slice: Slice,
    exact: Solution,
}

impl Hole {
    fn new(mass: f64, charge: f64, lambda: f64) -> Outcome<Self> {
        let spacetime = Spacetime::kiselev(Kiselev::new(mass, charge, lambda, &[])?, None)?;
        let exact = Solution::kottler(mass, lambda).or(Solution::reissner_nordstrom(mass, charge));
        Ok(Self {
            slice: Slice::new(spacetime, &SliceOptions::default())?,
            exact: exact.ok_or("no closed form")?,
        })
    }

    /// The relative error of r.
    fn error(&self, rho: IsotropicRadius, r: ArealRadius) -> f64 {
        (r.0 / self.exact.at(rho).r.0 - 1.0).abs()
    }

    /// The points at which q = |ρ − ρ*|/R is ½.
    fn half_way(&self, base: ArealRadius) -> Outcome<[IsotropicRadius; 2]> {
        let series =
            InverseSeries::by_equation(&self.slice, self.slice.isotropic_radius(base)?, 60)?;
        let radius = series
            .convergence()
            .ok_or("no radius of convergence")?
            .radius();
        Ok([-0.5, 0.5].map(|q| IsotropicRadius(series.base().0 + q * radius)))
    }
}

fn main() -> Outcome {
    error_table()?;
    comparison()?;
    rounding()?;
    corrections()
}

fn header(title: &str, columns: &[&str]) {
    println!(
        "\n{title}\n\n| {} |\n|{}",
        columns.join(" | "),
        " --- |".repeat(columns.len())
    );
}

fn error_table() -> Outcome {
    let columns = [
        "Spacetime",
        "r*/r_g",
        "ξ_max",
        "k_max",
        "N",
        "Claimed",
        "Outwards",
        "Inwards",
        "Budget",
        "Anchored at r₊",
    ];
    header("Relative error of r at q = 0.5", &columns);
    // With r_g = 1. Köttler's base point is where ξ has the paper's value 0.6.
    let cases = [
        ("Schwarzschild", 0.0, 0.0, 3.0, 20, 32, 1e-9),
        (
            "Reissner–Nordström, Q² = r_g²/8",
            0.125_f64.sqrt(),
            0.0,
            3.0,
            20,
            30,
            1e-9,
        ),
        ("Köttler, Λ = 0.01/r_g²", 0.0, 0.01, 1.694, 30, 20, 1e-6),
        ("Schwarzschild at ρ* = r_g/2", 0.0, 0.0, 1.125, 20, 32, 1e-9),
    ];
    for (name, charge, lambda, base, k_max, order, claimed) in cases {
        let (hole, base, truncation) = (
            Hole::new(0.5, charge, lambda)?,
            ArealRadius(base),
            Truncation { k_max, order },
        );
        let measure = |anchor, rho| -> Outcome<_> {
            let budget = truncation.evaluate(&hole.slice, anchor, base, rho)?;
            Ok((
                hole.error(rho, budget.r),
                budget.total() / budget.r.0,
                budget.xi_max,
            ))
        };
        let [inner, outer] = hole.half_way(base)?;
        let (inwards, bound, xi_max) = measure(Anchor::Accurate, inner)?;
        let (outwards, outer_bound, _) = measure(Anchor::Accurate, outer)?;
        // This anchor misplaces ρ* so far that the outer point leaves the disc, so it is judged at ρ* itself.
        let (from_horizon, ..) = measure(Anchor::Horizon, hole.slice.isotropic_radius(base)?)?;
        let (xi_max, bound) = (
            xi_max.ok_or("the series does not converge")?,
            bound.max(outer_bound),
        );
        print!(
            "| {name} | {} | {xi_max:.2} | {k_max} | {order} | {claimed:e} ",
            base.0
        );
        println!("| {outwards:.1e} | {inwards:.1e} | {bound:.1e} | {from_horizon:.1e} |");
    }
    Ok(())
}

/// The result, and the least time in microseconds of several runs.
fn timed<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let time = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1e6
    };
    let least = (0..5).map(time).fold(f64::INFINITY, f64::min);
    (work(), least)
}

fn comparison() -> Outcome {
    const POINTS: u32 = 101;
    let (hole, base) = (Hole::new(0.5, 0.0, 0.01)?, ArealRadius(3.0));
    let [inner, outer] = hole.half_way(base)?;
    let spaced = |index| {
        IsotropicRadius(inner.0 + (outer.0 - inner.0) * f64::from(index) / f64::from(POINTS - 1))
    };
    let points: Vec<_> = (0..POINTS).map(spaced).collect();
    let worst = |found: &[ArealRadius]| {
        points
            .iter()
            .zip(found)
            .map(|(&rho, &r)| hole.error(rho, r))
            .fold(0.0, f64::max)
    };

    let base_rho = hole.slice.isotropic_radius(base)?;
    let (series, setup) = timed(|| InverseSeries::by_reversion(&hole.slice, base_rho, 20));
    let series = series?;
    let (scaled, length) = (series.scaled_coefficients(), series.length());
    let horner = |rho: &IsotropicRadius| {
        let z = (rho.0 - base_rho.0) / length;
        ArealRadius(
            scaled
                .iter()
                .rev()
                .fold(0.0, |sum, coefficient| sum * z + coefficient),
        )
    };
    let (by_series, series_time) = timed(|| points.iter().map(horner).collect::<Vec<_>>());

    let newton =
        |guess: &dyn Fn(&IsotropicRadius) -> ArealRadius| -> Result<(Vec<_>, Vec<_>), MethodError> {
            points
                .iter()
                .map(|rho| newton_in_r(&hole.slice, *rho, guess(rho), 1e-15))
                .collect()
        };
    let (cold, newton_time) = timed(|| newton(&|_| base));
    let ((by_newton, cold_steps), (_, warm_steps)) = (cold?, newton(&horner)?);
    let mean = |steps: &[usize]| steps.iter().sum::<usize>() as f64 / f64::from(POINTS);
    let beyond = IsotropicRadius(2.2 * base_rho.0);
    let far_by_newton = newton_in_r(&hole.slice, beyond, base, 1e-15)?.0;

    header(
        "Series against Newton's method: Köttler, r* = 3 r_g, N = 20, q ≤ 0.5",
        &["Criterion", "Claimed", "Measured"],
    );
    println!("| Series: set-up | once | {setup:.0} µs |");
    println!(
        "| Series: one point | O(N) | {:.3} µs |",
        series_time / f64::from(POINTS)
    );
    println!(
        "| Series: relative error | 1e-6 to 1e-10 | {:.1e} |",
        worst(&by_series)
    );
    println!(
        "| Series: relative error at q = 1.2 | local only | {:.1e} |",
        hole.error(beyond, horner(&beyond))
    );
    println!(
        "| Newton from r*: forward maps for a point | 3 to 5 | {:.1} |",
        mean(&cold_steps)
    );
    println!(
        "| Newton from the series: forward maps for a point | fewer | {:.1} |",
        mean(&warm_steps)
    );
    println!(
        "| Newton from r*: one point | | {:.0} µs |",
        newton_time / f64::from(POINTS)
    );
    println!(
        "| Newton: relative error | near 1e-15 | {:.1e} |",
        worst(&by_newton)
    );
    println!(
        "| Newton: relative error at q = 1.2 | global | {:.1e} |",
        hole.error(beyond, far_by_newton)
    );
    Ok(())
}

fn rounding() -> Outcome {
    let columns = [
        "ρ*/M",
        "Reversion: 15 digits",
        "8 digits",
        "1 digit",
        "Equation: 15 digits",
    ];
    header(
        "The last order, up to 100, at which Schwarzschild's coefficients are right",
        &columns,
    );
    let hole = Hole::new(1.0, 0.0, 0.0)?;
    for base in [0.125, 0.51, 0.75, 1.0, 2.0, 4.0] {
        let last_right = |series: &InverseSeries, accuracy: f64| {
            let scaled = series.scaled_coefficients();
            // r = ρ + 1 + 1/4ρ, so that |c_n| ρ*ⁿ = 1/4ρ* from n = 2 on.
            let is_right =
                |&n: &usize| (scaled[n] * 4.0 * base - (-1.0_f64).powi(n as i32)).abs() <= accuracy;
            (2..scaled.len()).take_while(is_right).count() + 1
        };
        let reverted = InverseSeries::by_reversion(&hole.slice, IsotropicRadius(base), 100)?;
        let solved = InverseSeries::by_equation(&hole.slice, IsotropicRadius(base), 100)?;
        let [fifteen, eight, one] =
            [1e-15, 1e-8, 1e-1].map(|accuracy| last_right(&reverted, accuracy));
        println!(
            "| {base} | {fifteen} | {eight} | {one} | {} |",
            last_right(&solved, 1e-15)
        );
    }
    Ok(())
}

fn corrections() -> Outcome {
    println!("\nThe four corrections\n");
    let (hole, r) = (Hole::new(1.0, 0.0, 0.0)?, ArealRadius(6.0));
    let exact = hole
        .exact
        .isotropic_radius(r)
        .ok_or("r is inside the horizon")?;
    for (anchor, k_max) in [
        (Anchor::Horizon, 20),
        (Anchor::Horizon, 1000),
        (Anchor::Accurate, 20),
    ] {
        let map = SeriesMap::new(&hole.slice, k_max, anchor)?;
        let error = (map.isotropic_radius(r)?.rho.0 / exact.0).ln().abs();
        println!(
            "1. Error of I(3 r_g) from r = {} M at k_max = {k_max}: {error:.1e}",
            map.anchor().0
        );
    }

    if let Err(error) = newton_in_r(&hole.slice, IsotropicRadius(0.51), ArealRadius(2.01), 1e-15) {
        println!("2. For M = 1 and ρ = 0.51 from r = 2.01, {error}");
    }

    let anti_de_sitter = Spacetime::kiselev(Kiselev::new(1.0, 0.0, -0.03, &[])?, None)?;
    let edge = Slice::new(anti_de_sitter, &SliceOptions::default())?
        .rho_up()
        .ok_or("ρ is unbounded")?;
    println!(
        "3. For M = 1 and Λ = −0.03, r is infinite at ρ = {:.3}",
        edge.0
    );

    let (large, rho, circle) = (Hole::new(100.0, 0.0, 0.0)?, IsotropicRadius(55.0), 90.0);
    let series = InverseSeries::by_reversion(&large.slice, IsotropicRadius(100.0), 2)?;
    let error = (series.at(rho, 2).0 - large.exact.at(rho).r.0).abs();
    let maximum = large.exact.at(IsotropicRadius(100.0 - circle)).r.0;
    let bound =
        cauchy_bound(maximum, (100.0 - rho.0) / circle, 2).ok_or("ρ is outside the circle")?;
    println!(
        "4. The remainder is {error:.1}; the printed bound is {:.1} and the corrected one {bound:.0}",
        bound / circle
    );
    Ok(())
}
