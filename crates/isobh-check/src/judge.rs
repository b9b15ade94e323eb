//! The ruling on one point: truncation error, wrong data, or left out and why.

use std::array::from_fn;
use std::ops::Range;

use isobh_fields::Source;
use isobh_io::input::{GridData, Lattice, Level};
use pulp::Arch;

use crate::hole::{Cores, Hole};
use crate::operator::Operator;
use crate::residuals::{Residuals, Run};
use crate::status::Status;
use crate::stencil::WIDEST;
use crate::{Options, Order};

/// The factor on the estimated truncation error. One bad value gives a residual of 5 to 20
/// times the estimate that it causes, so the factor must stay well below 5.
const SAFETY: f64 = 2.0;
/// A point is resolved if its allowance for truncation is at most this part of the terms.
const RESOLVED: f64 = 0.01;
/// A point tells nothing if the rounding of its values may reach this part of the terms.
const DROWNED: f64 = 0.5;
/// Below this, α² is lost in the rounding of 1, and T_tt / α² is not to be trusted.
const SMALLEST_LAPSE: f64 = 1e-8;
/// The relative error of a value that was computed in double precision.
const COMPUTED: f64 = 16.0 * f64::EPSILON;

/// One point, for figures and files. Values are in the units of the data.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub status: Status,
    /// H and |M| at the reported order.
    pub reported: [f64; 2],
    /// |H|, |M| and |Dᵢ Eⁱ| at the verdict's order.
    pub decisive: [f64; 3],
    /// The most that they may be.
    pub allowed: [f64; 3],
}

/// The ruling on a point, with the most that |H|, |M| and |Dᵢ Eⁱ| may be there.
pub(super) struct Ruling {
    pub status: Status,
    pub allowed: [f64; 3],
}

/// The rules for one lattice. Its radii are squared, in the operator's unit.
pub(super) struct Judge {
    pub operator: Operator,
    pub lattice: Lattice,
    pub center: [f64; 3],
    pub order: Order,
    tolerance: f64,
    /// The part of the operator's noise that is rounding, and not the data's stated accuracy.
    rounding_share: f64,
    inner: f64,
    outer: f64,
    /// The centre and the radii of each ball or shell whose points are left out, and the reason.
    blind: Vec<([f64; 3], Range<f64>, Status)>,
    cores: Cores,
}

impl Judge {
    /// Rules that leave no point out, for values of relative error `epsilon` from their storage
    /// and `accuracy` from their source, at coordinates up to `extent`.
    pub fn new(lattice: Lattice, extent: f64, epsilon: f64, accuracy: f64) -> Self {
        let rounding = epsilon.max(COMPUTED);
        Self {
            operator: Operator {
                arch: Arch::new(),
                spacing: lattice.spacing,
                noise: rounding + accuracy,
                jitter: 2.0 * f64::EPSILON * extent,
            },
            lattice,
            center: [0.0; 3],
            order: Order::default(),
            tolerance: 0.0,
            rounding_share: rounding / (rounding + accuracy),
            inner: 0.0,
            outer: f64::INFINITY,
            blind: Vec::new(),
            cores: Cores::default(),
        }
    }

    pub fn for_level(
        data: &GridData,
        level: &Level,
        hole: &Hole,
        cores: Cores,
        options: &Options,
        source: Option<&dyn Source>,
    ) -> Self {
        let accuracy = (source.map(Source::accuracy))
            .or(data.provenance().map(|record| record.accuracy))
            .unwrap_or(0.0);
        let extent = data.largest_coordinate();
        let plain = Self::new(level.lattice, extent, data.epsilon(), accuracy);
        let squared = |radius: f64| (radius / plain.operator.unit()).powi(2);
        let reach = (WIDEST as f64 + 0.01) * level.lattice.widest_step();
        let blind = data.provenance().into_iter().flat_map(|provenance| {
            let (radius, status) = match provenance.fill_radius {
                Some(radius) => (radius.max(provenance.puncture_floor), Status::Filled),
                None => (provenance.puncture_floor, Status::Puncture),
            };
            let nearest = squared(radius + reach);
            (provenance.centers().iter()).map(move |&center| (center, 0.0..nearest, status))
        });
        let edges = (source.into_iter().flat_map(Source::edges)).map(|(center, radius)| {
            let radii = squared((radius - reach).max(0.0))..squared(radius + reach);
            (center, radii, Status::HaloEdge)
        });
        Self {
            center: hole.center,
            order: options.order,
            tolerance: options.tolerance_for(data),
            inner: squared(options.inner_radius_for(data)),
            outer: options.outer_radius.map_or(f64::INFINITY, squared),
            blind: blind.chain(edges).collect(),
            cores,
            ..plain
        }
    }

    /// A residual of the operator, in the units of the data.
    pub fn physical(&self, residual: f64) -> f64 {
        residual / self.operator.unit() / self.operator.unit()
    }

    /// Why the point is left out for its place alone, if it is.
    #[inline]
    pub fn excluded(&self, index: [i64; 3]) -> Option<Status> {
        let (point, per_unit) = (self.lattice.point(index), self.operator.unit().recip());
        let squared_from = |center: [f64; 3]| {
            let [x, y, z] = from_fn(|axis| (point[axis] - center[axis]) * per_unit);
            x * x + y * y + z * z
        };
        let squared = squared_from(self.center);
        if squared < self.inner {
            Some(Status::Inside)
        } else if squared > self.outer {
            Some(Status::Outside)
        } else {
            let mut blind = self.blind.iter();
            let near = blind.find(|(center, radii, _)| radii.contains(&squared_from(*center)));
            near.map(|&(.., status)| status)
        }
    }

    /// Rules on the point `index`, which is number `at` of a run at the highest order.
    #[inline]
    pub fn rule(&self, index: [i64; 3], run: &Run, at: usize) -> Ruling {
        let (hamiltonian, momentum) = (&run.hamiltonian, &run.momentum);
        // Both have one dimension, so a constraint whose terms all vanish borrows the other's.
        let size = hamiltonian.size[at] + momentum.size[at];
        let allowance = |residuals: &Residuals, size: f64| {
            SAFETY * residuals.truncation[at]
                + residuals.rounding[at]
                + (self.tolerance + COMPUTED) * size
        };
        let mut allowed = [allowance(hamiltonian, size), allowance(momentum, size), 0.0];
        let mut exceeds =
            hamiltonian.value[at].abs() > allowed[0] || momentum.value[at] > allowed[1];
        if run.has_gauss {
            allowed[2] = allowance(&run.gauss, run.gauss.size[at]);
            exceeds |= run.gauss.value[at].abs() > allowed[2];
        }
        let truncation = SAFETY * (hamiltonian.truncation[at] + momentum.truncation[at]);
        let rounding = hamiltonian.rounding[at] + momentum.rounding[at];

        let status = if run.least_minor[at] <= 0.0 {
            // On Kerr's singularity, rounding alone can make a metric indefinite.
            if self.cores.poles.contains(&index) {
                Status::Unresolved
            } else {
                Status::Indefinite
            }
        } else if run.lapse[at].abs() < SMALLEST_LAPSE {
            Status::ZeroLapse
        } else if !(allowed[0] + allowed[1] + momentum.value[at]).is_finite() {
            if self.is_in_core(index) {
                Status::Unresolved
            } else {
                Status::NotFinite
            }
        } else if truncation > RESOLVED * size + rounding {
            if exceeds && !self.is_in_core(index) {
                Status::Violated
            } else {
                Status::Unresolved
            }
        } else if exceeds && self.cores.poles.contains(&index) {
            // Codes put any value on a singularity, and its huge metric hides the truncation error.
            Status::Unresolved
        } else if exceeds {
            Status::Violated
        } else if size > 0.0 && self.rounding_share * rounding > DROWNED * size {
            Status::Rounding
        } else {
            Status::Passed
        };
        Ruling { status, allowed }
    }

    /// Whether a violation stands, given the run at the next lower order too.
    ///
    /// Where the ends of a stencil graze a singularity, the two highest orders can agree by chance
    /// and both be wrong. The lower order's own estimate then shows by how much.
    pub fn confirms(ruling: &Ruling, [run, lower]: [&Run; 2], at: usize) -> bool {
        let limit = |constraint: usize, lower: &Residuals| {
            ruling.allowed[constraint] + SAFETY * lower.truncation[at]
        };
        run.hamiltonian.value[at].abs() > limit(0, &lower.hamiltonian)
            || run.momentum.value[at] > limit(1, &lower.momentum)
            || run.has_gauss && run.gauss.value[at].abs() > limit(2, &lower.gauss)
    }

    /// Whether a stencil about the point may reach a singularity.
    pub fn is_in_core(&self, index: [i64; 3]) -> bool {
        self.cores.contains(self.lattice.point(index))
    }
}
