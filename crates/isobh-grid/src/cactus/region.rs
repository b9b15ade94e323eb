//! Boxes of indices, and sets of them.

use std::array::from_fn;
use std::collections::BTreeMap;

/// A box of indices on one level, both corners included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub lower: [i64; 3],
    pub upper: [i64; 3],
}

impl Span {
    /// The box whose lower and upper index along each axis `ends` gives.
    pub fn from_ends(ends: impl Fn(usize) -> (i64, i64)) -> Self {
        let ends: [_; 3] = from_fn(ends);
        Self {
            lower: ends.map(|end| end.0),
            upper: ends.map(|end| end.1),
        }
    }

    pub fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.upper[axis] < self.lower[axis])
    }

    pub fn shape(&self) -> [usize; 3] {
        from_fn(|axis| (self.upper[axis] - self.lower[axis] + 1).max(0) as usize)
    }

    /// The number of points, which can be past any integer type.
    pub fn points(&self) -> f64 {
        self.shape().iter().map(|&length| length as f64).product()
    }

    pub fn grown(&self, width: [i64; 3]) -> Self {
        Self::from_ends(|axis| {
            (
                self.lower[axis] - width[axis],
                self.upper[axis] + width[axis],
            )
        })
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            lower: from_fn(|axis| self.lower[axis].max(other.lower[axis])),
            upper: from_fn(|axis| self.upper[axis].min(other.upper[axis])),
        }
    }

    fn hull(self, other: Self) -> Self {
        Self {
            lower: from_fn(|axis| self.lower[axis].min(other.lower[axis])),
            upper: from_fn(|axis| self.upper[axis].max(other.upper[axis])),
        }
    }
}

/// A set of points, as disjoint boxes.
///
/// A set has one form only: the longest runs along x, joined along y while they stay the same,
/// and then along z. Carpet cuts its sets in the same way. That matters, because it snaps, mirrors
/// and clips box by box.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Region(Vec<Span>);

impl Region {
    pub fn spans(&self) -> &[Span] {
        &self.0
    }

    pub fn points(&self) -> f64 {
        self.0.iter().map(Span::points).sum()
    }

    /// The smallest box that holds the set.
    pub fn hull(&self) -> Option<Span> {
        self.0.iter().copied().reduce(Span::hull)
    }

    /// This set and `more`.
    pub fn with(&self, more: impl IntoIterator<Item = Span>) -> Self {
        self.0.iter().copied().chain(more).collect()
    }

    pub fn covers(&self, spans: impl IntoIterator<Item = Span>) -> bool {
        self.with(spans) == *self
    }
}

impl FromIterator<Span> for Region {
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        let spans: Vec<_> = spans.into_iter().filter(|span| !span.is_empty()).collect();
        Self(sweep(&spans, 2))
    }
}

/// The union of `spans` over the axes up to `axis`, sorted. Higher axes are left at 0.
fn sweep(spans: &[Span], axis: usize) -> Vec<Span> {
    let mut cuts: Vec<i64> = (spans.iter())
        .flat_map(|span| [span.lower[axis], span.upper[axis] + 1])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();

    let mut finished = Vec::new();
    // Each cross-section that is being extended, and where it began.
    let mut open = BTreeMap::<Span, i64>::new();
    for cut in cuts {
        let present = |span: &&Span| (span.lower[axis]..=span.upper[axis]).contains(&cut);
        let sections = if axis > 0 {
            let slice: Vec<_> = spans.iter().filter(present).copied().collect();
            sweep(&slice, axis - 1)
        } else {
            Vec::from_iter(spans.iter().find(present).map(|_| Span::default()))
        };
        let continued = (sections.into_iter())
            .map(|section| (section, open.remove(&section).unwrap_or(cut)))
            .collect();
        for (mut section, start) in std::mem::replace(&mut open, continued) {
            (section.lower[axis], section.upper[axis]) = (start, cut - 1);
            finished.push(section);
        }
    }
    finished.sort_unstable();
    finished
}
