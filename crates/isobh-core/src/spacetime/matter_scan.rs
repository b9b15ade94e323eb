//! The signs of the matter in the static region, which decide the energy conditions.

use super::quantity::{COMBINATIONS, FAINTEST, PRESENT, Pair, Quantity};
use super::scan::{self, Sample};
use crate::Real;
use crate::numerics::work;

/// The work that the scan may take: about a second, and far more than a usual metric needs.
const MAX_WORK: i64 = 1_000_000_000;
/// So many changes of sign in so few samples are an oscillation that is about to outrun them. A
/// shell that the samples resolve has fewer.
const CROWDED: (usize, usize) = (7, 12);

/// What the scan has found, from the horizon outwards.
pub(crate) struct MatterScan {
    /// For each of the [`COMBINATIONS`].
    pub signs: [Signs; 6],
    pub end: End,
}

/// Where the scan ends, and why.
#[derive(Clone, Copy)]
pub(crate) enum End {
    /// No sample has matter.
    Nowhere,
    /// No sample beyond this radius has matter.
    Faded(f64),
    /// The last sample of all has matter.
    Whole(f64),
    /// Beyond this radius the matter oscillates too fast, or takes too long to work out.
    GivenUp(f64),
}

/// The samples of one combination that differ from zero, and where it changes its sign.
#[derive(Default)]
pub(crate) struct Signs {
    samples: Vec<Sample>,
    pub changes: Vec<f64>,
}

impl Signs {
    /// Whether the first sample between `from` and `to` is negative, if there is any.
    pub(crate) fn is_negative(&self, from: f64, to: f64) -> Option<bool> {
        let sample = self.samples.iter().find(|at| from < at.r && at.r < to)?;
        Some(sample.value < 0.0)
    }

    fn push(&mut self, function: scan::Function, sample: Sample) {
        if let Some(&last) = self.samples.last() {
            let zeros = scan::zeros_among(function, &[last, sample]).into_iter();
            let simple = zeros.filter(|zero| zero.multiplicity == 1);
            self.changes.extend(simple.map(|zero| zero.r.to_f64()));
        }
        self.samples.push(sample);
    }

    fn oscillates(&self) -> bool {
        let change = self.changes.iter().nth_back(CROWDED.0 - 1);
        let sample = self.samples.iter().nth_back(CROWDED.1 - 1);
        change.zip(sample).is_some_and(|(&r, sample)| r > sample.r)
    }
}

impl MatterScan {
    pub(super) fn new(pair: &Pair, radii: &[f64]) -> Self {
        let mut scan = Self {
            signs: Default::default(),
            end: End::Nowhere,
        };
        work::within(MAX_WORK, || {
            for (index, &r) in radii.iter().enumerate() {
                let has_matter = scan.visit(pair, r);
                if work::is_exhausted() || scan.signs.iter().any(Signs::oscillates) {
                    scan.end = End::GivenUp(radii[index.saturating_sub(1)]);
                    break;
                } else if has_matter && index + 1 == radii.len() {
                    scan.end = End::Whole(r);
                } else if has_matter {
                    scan.end = End::Faded(r);
                }
            }
        });
        scan
    }

    /// Adds the samples at `r`, and says whether there is matter.
    fn visit(&mut self, pair: &Pair, r: f64) -> bool {
        let mut has_matter = false;
        let estimates = COMBINATIONS.into_iter().zip(pair.combinations(r));
        for (signs, (weights, estimate)) in self.signs.iter_mut().zip(estimates) {
            let sample = Sample::new(r, &estimate.series).filter(|_| estimate.is_within(PRESENT));
            if let Some(sample) = sample {
                let function =
                    |r: Real, order| pair.estimate(Quantity::Matter(weights), 0, r, order).series;
                signs.push(&function, sample);
                has_matter |= sample.value.abs() > FAINTEST;
            }
        }
        has_matter
    }
}
