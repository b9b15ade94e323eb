//! The active region of unchunked output.
//!
//! Carpet gives a dataset that it merged from several ranks the first rank's `active`. Its version
//! in Cactus 4.12 also leaves out the planes in which two ranks overlap. The parameter can be set
//! for single variables and need not be recorded, so the boxes tell.

use std::array::from_fn;
use std::collections::BTreeMap;

use isobh_fields::{Field, GridBox};

use super::datasets::Description;
use super::run::Run;

/// Five ghost zones with the buffers of a four-step method. Wider margins are not zones.
const MOST_MARGIN: i64 = 20;

/// Adds to each dataset of the metric the points that the other ranks had as active.
///
/// Returns a note if active points were not written.
pub(super) fn restore_active(datasets: &mut [Description], run: &Run) -> Option<String> {
    let mut levels: BTreeMap<usize, Vec<&mut Description>> = BTreeMap::new();
    // Sets of several files are never merged, and the metric stands for all variables.
    for dataset in datasets {
        if dataset.name.field == Field::Gxx && dataset.may_be_merged {
            levels.entry(dataset.name.level).or_default().push(dataset);
        }
    }
    let mut is_merged = run.get("io::out_unchunked") == Some("yes");
    let mut unwritten = 0_u64;
    for (level, mut boxes) in levels {
        let (mut extents, mut active) = (Vec::new(), Vec::new());
        for dataset in &boxes {
            extents.push(dataset.extent.shifted(dataset.corner()));
            for part in &dataset.valid {
                active.extend(part.shifted(dataset.corner()).without(&active));
            }
        }
        let gaps = active.iter().flat_map(|part| part.without(&extents));
        unwritten = gaps.fold(unwritten, |sum, gap| sum.saturating_add(gap.points()));

        let buffer = run
            .buffers
            .get(level)
            .copied()
            .or((level == 0).then_some(0));
        let orphans = orphans(
            &extents,
            active,
            boxes[0].ghosts.map(|ghosts| ghosts + buffer.unwrap_or(0)),
        );
        // Without their width, buffer zones cannot be told from the boxes of other ranks.
        is_merged |= buffer.is_some() && !orphans.is_empty();
        for dataset in boxes.iter_mut().filter(|_| is_merged) {
            let back = dataset.corner().map(|index| -index);
            let own = (orphans.iter()).filter_map(|part| part.shifted(back).meet(&dataset.extent));
            dataset.valid.extend(own.collect::<Vec<_>>());
        }
    }
    (unwritten > 0).then(|| {
        format!(
            "The files lack {unwritten} active points where ranks overlap, which Carpet leaves \
             out of unchunked output; set IO::out_unchunked = no to check those too."
        )
    })
}

/// The points of a level that are neither `active` nor in the ghost and buffer `zones` at its edge.
fn orphans(extents: &[GridBox], mut active: Vec<GridBox>, zones: [i64; 3]) -> Vec<GridBox> {
    let Some(hull) = extents.iter().copied().reduce(GridBox::hull) else {
        return Vec::new();
    };
    // The first rank has the lower corner. Its margins are thinner at a boundary of the domain.
    let known = active.iter().copied().reduce(GridBox::hull);
    let lower: [i64; 3] =
        from_fn(|axis| known.map_or(zones[axis], |known| known.first[axis] - hull.first[axis]));
    let margin: [i64; 3] = from_fn(|axis| zones[axis].max(lower[axis].min(MOST_MARGIN)));
    let inner = GridBox::from_ranges(|axis| {
        hull.first[axis] + lower[axis].min(margin[axis])..hull.end(axis) - margin[axis]
    });
    active.extend(hull.without(extents).iter().map(|gap| gap.grown(margin)));
    inner.without(&active)
}
