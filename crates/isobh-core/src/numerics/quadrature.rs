//! Adaptive quadrature that keeps the whole antiderivative.

use std::sync::LazyLock;

use crate::Real;

/// Samples in a panel.
const NODES: usize = 48;
/// The error at which a panel is accepted.
const TOLERANCE: f64 = 1e-30;
/// The most rounding noise that a panel may carry, where the integrand cancels.
const NOISE: f64 = 1e-17;
/// The most that the last sliver beside a cut may be off by, where the integrand ends like a root.
const SLIVER_ERROR: f64 = 1e-20;
/// An integrand that needs more panels than this is singular or oscillates without end.
const MAX_PANELS: usize = 2000;

/// cos(jπ / 2N) over a whole turn.
static COSINES: LazyLock<Vec<Real>> = LazyLock::new(|| {
    let quarter: Vec<Real> = (0..=NODES)
        .map(|j| (Real::PI * j as f64 / (2 * NODES) as f64).sin_cos().1)
        .collect();
    let half = |j: usize| {
        if j <= NODES {
            quarter[j]
        } else {
            -quarter[2 * NODES - j]
        }
    };
    (0..4 * NODES).map(|j| half(j.min(4 * NODES - j))).collect()
});

/// An interval with Chebyshev series of an integrand and of its integral from the left end.
#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub left: Real,
    pub right: Real,
    integrand: Vec<Real>,
    integral: Vec<Real>,
}

impl Panel {
    fn new(integrand: &impl Fn(Real) -> Real, left: Real, right: Real) -> Self {
        let half = (right - left) * 0.5;
        let samples: Vec<Real> = nodes(left, right).map(integrand).collect();
        let project = |k: usize| {
            let products = samples
                .iter()
                .enumerate()
                .map(|(j, &y)| y * COSINES[k * (2 * j + 1) % (4 * NODES)]);
            products.sum::<Real>() / (NODES / 2) as f64
        };
        let mut integrand: Vec<Real> = (0..NODES).map(project).collect();
        let at = |k: usize| integrand.get(k).copied().unwrap_or(Real::ZERO);
        let mut integral = vec![Real::ZERO];
        integral.extend((1..=NODES).map(|k| (at(k - 1) - at(k + 1)) * half / (2 * k) as f64));
        integral[0] = -clenshaw(&integral, -Real::ONE);
        integrand[0] = integrand[0] * 0.5;
        Self {
            left,
            right,
            integrand,
            integral,
        }
    }

    /// Whether the series has fallen below the tolerance, or has levelled off at harmless noise.
    fn is_resolved(&self) -> bool {
        let largest = |terms: &[Real]| terms.iter().map(|c| c.size()).fold(0.0, f64::max);
        let scale = largest(&self.integrand).max(1.0);
        let tail = largest(&self.integrand[NODES - 4..]) / scale;
        let earlier = largest(&self.integrand[NODES - 20..NODES - 16]) / scale;
        tail < TOLERANCE || (tail < NOISE && earlier < 10.0 * tail)
    }

    /// The integral from the left end to `t`, and the integrand at `t`.
    pub(crate) fn at(&self, t: Real) -> (Real, Real) {
        let x = (t * 2.0 - self.left - self.right) / (self.right - self.left);
        (clenshaw(&self.integral, x), clenshaw(&self.integrand, x))
    }
}

/// Chebyshev points of the first kind (Fejér's rule), which avoid the ends, from `right` to `left`.
fn nodes(left: Real, right: Real) -> impl DoubleEndedIterator<Item = Real> {
    let (middle, half) = ((left + right) * 0.5, (right - left) * 0.5);
    (0..NODES).map(move |j| middle + half * COSINES[2 * j + 1])
}

fn clenshaw(coefficients: &[Real], x: Real) -> Real {
    let twice = x * 2.0;
    let (mut next, mut after) = (Real::ZERO, Real::ZERO);
    for &c in coefficients[1..].iter().rev() {
        (next, after) = (c + twice * next - after, next);
    }
    coefficients[0] + x * next - after
}

/// Resolves `integrand` between rising `cuts` by bisection, and returns the panels in order.
///
/// Fails with a point near which the integrand is not finite or not smooth.
pub(crate) fn integrate(
    integrand: impl Fn(Real) -> Real,
    cuts: &[Real],
) -> Result<Vec<Panel>, Real> {
    let mut pending: Vec<_> = cuts
        .windows(2)
        .rev()
        .map(|pair| (pair[0], pair[1]))
        .collect();
    let mut panels = Vec::new();
    while let Some((left, right)) = pending.pop() {
        let panel = Panel::new(&integrand, left, right);
        let middle = (left + right) * 0.5;
        let is_sliver = (right - left).size() < 1e-14 * middle.size().max(1e-6);
        let at_cut = || cuts.contains(&left) || cuts.contains(&right);
        let error = panel.integrand[NODES - 1].size() * (right - left).size();
        let is_harmless = is_sliver && error < SLIVER_ERROR && at_cut();
        let is_done = is_harmless || panel.is_resolved();
        if !panel.integral[0].is_finite() {
            let first = nodes(left, right).rfind(|&t| !integrand(t).is_finite());
            return Err(first.unwrap_or(middle));
        } else if panels.len() == MAX_PANELS || (is_sliver && !is_done) {
            return Err(middle);
        } else if is_done {
            panels.push(panel);
        } else {
            pending.extend([(middle, right), (left, middle)]);
        }
    }
    Ok(panels)
}

/// The integral of a function that vanishes outside its cuts.
pub(crate) struct Antiderivative(Vec<(Real, Panel)>);

impl Antiderivative {
    /// Fails as [`integrate`] does.
    pub(crate) fn new(integrand: impl Fn(Real) -> Real, cuts: &[Real]) -> Result<Self, Real> {
        let mut sum = Real::ZERO;
        let with_start = |panel: Panel| {
            let start = sum;
            sum += panel.at(panel.right).0;
            (start, panel)
        };
        Ok(Self(
            integrate(integrand, cuts)?
                .into_iter()
                .map(with_start)
                .collect(),
        ))
    }

    pub(crate) fn at(&self, t: Real) -> Real {
        let Some(index) = self
            .0
            .partition_point(|(_, panel)| panel.left < t)
            .checked_sub(1)
        else {
            return Real::ZERO;
        };
        let (start, panel) = &self.0[index];
        *start + panel.at(if t < panel.right { t } else { panel.right }).0
    }
}

/// Cuts from `start` to `end` whose gaps double, since features lie near the start.
pub(crate) fn widening_cuts(start: Real, end: Real) -> Vec<Real> {
    let length = (end - start).to_f64();
    let steps = std::iter::successors(Some(1.0), |step| Some(step * 2.0));
    let inner = steps
        .take_while(|step| step * 1.5 < length.abs())
        .map(|step: f64| start + step.copysign(length));
    [start].into_iter().chain(inner).chain([end]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_narrow_peak_integrates_to_its_arctangent() {
        let width = Real::from(1e-6);
        let panels = integrate(
            |t| width / (t * t + width * width),
            &[Real::ZERO, Real::ONE],
        )
        .unwrap();
        let total: Real = panels.iter().map(|panel| panel.at(panel.right).0).sum();
        assert!((total - (1.0 / width).atan()).size() < 1e-29);
    }

    #[test]
    fn a_pole_is_reported_where_it_lies() {
        let pole = integrate(|t| 1.0 / (t - 0.3), &[Real::ZERO, Real::ONE]).unwrap_err();
        assert!((pole - 0.3).size() < 1e-9);
    }
}
