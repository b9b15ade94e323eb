//! The plot of an inverse series.

use isobh_core::paper::{InverseSeries, Singularity};

use crate::command::plot::{Axis, Figure, Panel};

/// Ratios below this order are far from their limit and would squeeze the rest into a corner.
const FIRST_RATIO: usize = 4;

/// The size of the coefficients beside their rounding error, and the Domb–Sykes plot.
pub fn figure(series: &InverseSeries) -> Figure {
    let scaled = series.scaled_coefficients();
    let by_order = |values: &[f64]| {
        (0..)
            .map(f64::from)
            .zip(values.iter().map(|value| value.abs()))
            .collect::<Vec<_>>()
    };
    let sizes = Panel::new("Coefficients", Axis::linear("n"), Axis::log("|cₙ| Lⁿ"))
        .dots("coefficient", by_order(&scaled))
        .line("rounding error", by_order(series.rounding()));

    let convergence = series.convergence();
    let panel =
        |title: &str, ratio: &str| Panel::new(title, Axis::linear("1/n"), Axis::linear(ratio));
    let ratios = match convergence
        .as_ref()
        .and_then(|found| found.domb_sykes.as_ref())
    {
        Some(fit) => {
            let panel = match fit.singularity {
                Singularity::Real { .. } => panel("Domb–Sykes: a real singularity", "|cₙ/cₙ₋₁|"),
                Singularity::ComplexPair { .. } => {
                    panel("Domb–Sykes: a complex pair", "Mercer–Roberts ratio")
                }
            };
            let points = fit
                .ratios
                .iter()
                .filter(|(n, _)| *n >= FIRST_RATIO)
                .map(|&(n, ratio)| (1.0 / n as f64, ratio));
            let line = (0..=20).map(|step| f64::from(step) / (20 * FIRST_RATIO) as f64);
            let label = format!("R = {:.4e}, λ = {:.3}", fit.radius, fit.exponent);
            // A level line would otherwise magnify its rounding.
            let panel = panel.showing([0.99, 1.01].map(|share| share / fit.radius));
            panel.dots("ratio", points).line(
                label,
                line.map(|x| (x, (1.0 - (fit.exponent + 1.0) * x) / fit.radius)),
            )
        }
        None => {
            let orders = FIRST_RATIO..=convergence.map_or(0, |found| found.order);
            let points =
                orders.map(|n| (1.0 / n as f64, scaled[n] / scaled[n - 1] / series.length()));
            panel("Domb–Sykes: no straight line", "cₙ/cₙ₋₁").dots("", points)
        }
    };
    let title = format!(
        "r(ρ) about ρ* = {:.6e}, with L = {:.6e}",
        series.base().0,
        series.length()
    );
    Figure::new(title, 2, vec![sizes, ratios])
}
