//! Sets of points, as boxes.

use std::collections::BTreeMap;

use isobh_fields::GridBox;

/// A set of points, as disjoint boxes.
///
/// A set has one form only: the longest runs along x, joined along y while they stay the same,
/// and then along z. Carpet cuts its sets in the same way. That matters, because it snaps, mirrors
/// and clips box by box.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Region(Vec<GridBox>);

impl Region {
    pub fn spans(&self) -> &[GridBox] {
        &self.0
    }

    pub fn points(&self) -> f64 {
        self.0.iter().map(points).sum()
    }

    /// The smallest box that holds the set.
    pub fn hull(&self) -> Option<GridBox> {
        self.0.iter().copied().reduce(GridBox::hull)
    }

    /// This set and `more`.
    pub fn with(&self, more: impl IntoIterator<Item = GridBox>) -> Self {
        self.0.iter().copied().chain(more).collect()
    }

    pub fn covers(&self, spans: impl IntoIterator<Item = GridBox>) -> bool {
        self.with(spans) == *self
    }
}

/// The number of points in `span`, which can be past any integer type.
pub(super) fn points(span: &GridBox) -> f64 {
    span.shape.iter().map(|&length| length as f64).product()
}

impl FromIterator<GridBox> for Region {
    fn from_iter<I: IntoIterator<Item = GridBox>>(spans: I) -> Self {
        let spans: Vec<_> = spans.into_iter().filter(|span| !span.is_empty()).collect();
        Self(sweep(&spans, 2))
    }
}

/// The union of `spans` over the axes up to `axis`, sorted. Higher axes are left at 0.
fn sweep(spans: &[GridBox], axis: usize) -> Vec<GridBox> {
    let mut cuts: Vec<i64> = (spans.iter())
        .flat_map(|span| [span.first[axis], span.end(axis)])
        .collect();
    cuts.sort_unstable();
    cuts.dedup();

    let mut finished = Vec::new();
    // Each cross-section that is being extended, and where it began.
    let mut open = BTreeMap::<GridBox, i64>::new();
    for cut in cuts {
        let present = |span: &&GridBox| span.range(axis).contains(&cut);
        let sections = if axis > 0 {
            let slice: Vec<_> = spans.iter().filter(present).copied().collect();
            sweep(&slice, axis - 1)
        } else {
            Vec::from_iter(
                spans
                    .iter()
                    .find(present)
                    .map(|_| GridBox::new([0; 3], [1; 3])),
            )
        };
        let continued = (sections.into_iter())
            .map(|section| (section, open.remove(&section).unwrap_or(cut)))
            .collect();
        for (section, start) in std::mem::replace(&mut open, continued) {
            finished.push(section.with_range(axis, start..cut));
        }
    }
    finished.sort_unstable();
    finished
}
