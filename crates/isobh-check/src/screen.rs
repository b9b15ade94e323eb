//! A search of isobh's own files for damage that a sample of points would miss.
//!
//! The source is fast enough to go over whole rows. It only names suspects: the reference
//! rules on them.

use isobh_fields::{Block, Content, Field, GridBox, Source};
use isobh_io::input::{GridData, Level};
use rayon::prelude::*;

use crate::CheckError;
use crate::tally::MOST_SUSPECTS;
use crate::window::TILE;

/// A level of up to this many points is searched whole.
const MOST_POINTS: usize = 1 << 20;

/// Shorter rows cost more in calls than in values, so they are read a plane at a time.
const SHORT_ROW: usize = 128;

/// A point, after how much it differs relative to the size of its tensor.
type Suspect = (f64, [i64; 3]);

/// The points that differ most from the source, if by more than `threshold`; one in each row.
pub(super) fn suspects(
    data: &GridData,
    level: &Level,
    source: &dyn Source,
    threshold: f64,
) -> Result<Vec<[i64; 3]>, CheckError> {
    let is_whole = level.owned().map(GridBox::len).sum::<usize>() <= MOST_POINTS;
    // This eighth of the rows meets every plane, and every block that is three points wide.
    let is_searched = |&[_, y, z]: &[i64; 3]| is_whole || (y + 3 * z) % 8 == 0;
    let mut suspects = Vec::new();
    for component in &level.components {
        let fields: Vec<Field> = data
            .fields()
            .filter(|&field| {
                !component.fields[&field].is_zero() || source.content(field) != Content::Zero
            })
            .collect();
        let search = |tile: GridBox| {
            let mut rows = Rows::new(level, &fields, tile);
            let mut found = Vec::new();
            let height = if tile.shape[0] < SHORT_ROW {
                tile.shape[1]
            } else {
                1
            };
            for slab in tile.tiles([tile.shape[0], height, 1]) {
                let searched: Vec<[i64; 3]> = slab.rows().filter(is_searched).collect();
                if searched.is_empty() {
                    continue;
                }
                for (&field, values) in fields.iter().zip(&mut rows.stored) {
                    values.resize(slab.len(), 0.0);
                    data.read_rows(component, field, slab, &mut |from, part| {
                        values[slab.position(from)..][..part.len()].copy_from_slice(part);
                    })?;
                }
                for start in searched {
                    let worst = rows.worst(source, start, slab.position(start))?;
                    found.extend(worst.filter(|&(difference, _)| difference > threshold));
                }
            }
            Ok::<_, CheckError>(found)
        };
        let tiles = component.owned.iter().flat_map(|part| part.tiles(TILE));
        // Taking tiles in turn keeps the threads on the same chunks.
        let found = (tiles.par_bridge().map(search))
            .try_reduce(Vec::new, |first, second| Ok(worst_of(first, second)))?;
        suspects = worst_of(suspects, found);
    }
    Ok(suspects.into_iter().map(|(_, index)| index).collect())
}

fn worst_of(mut suspects: Vec<Suspect>, more: Vec<Suspect>) -> Vec<Suspect> {
    suspects.extend(more);
    suspects.sort_by(|first, second| second.0.total_cmp(&first.0).then(first.1.cmp(&second.1)));
    suspects.truncate(MOST_SUSPECTS);
    suspects
}

/// Some rows of each field from the files, and one from the source.
struct Rows<'a> {
    level: &'a Level,
    fields: &'a [Field],
    x: Vec<f64>,
    stored: Vec<Vec<f64>>,
    sampled: Vec<Vec<f64>>,
}

impl<'a> Rows<'a> {
    fn new(level: &'a Level, fields: &'a [Field], tile: GridBox) -> Self {
        let rows = vec![vec![0.0; tile.shape[0]]; fields.len()];
        let x = tile.range(0).map(|at| level.lattice.coordinate(0, at));
        Self {
            level,
            fields,
            x: x.collect(),
            stored: rows.clone(),
            sampled: rows,
        }
    }

    /// The point that differs most in the row that begins at `start`, after `skipped` stored values.
    fn worst(
        &mut self,
        source: &dyn Source,
        start: [i64; 3],
        skipped: usize,
    ) -> Result<Option<Suspect>, CheckError> {
        let [_, y, z] = self.level.lattice.point(start);
        let (x, y, z) = (&self.x, &[y], &[z]);
        let rows = self.sampled.iter_mut().map(Vec::as_mut_slice);
        let mut out: Vec<_> = self.fields.iter().copied().zip(rows).collect();
        source.sample(Block { x, y, z }, &mut out)?;

        let mut worst: Option<Suspect> = None;
        for (&field, (stored, sampled)) in
            (self.fields.iter()).zip(self.stored.iter().zip(&self.sampled))
        {
            let stored = &stored[skipped..][..sampled.len()];
            if bytemuck::cast_slice::<f64, u8>(stored) == bytemuck::cast_slice::<f64, u8>(sampled) {
                continue;
            }
            let tensor: Vec<&Vec<f64>> = (self.fields.iter().zip(&self.sampled))
                .filter_map(|(&other, row)| (field.tensor() == other.tensor()).then_some(row))
                .collect();
            for at in (0..stored.len()).filter(|&at| stored[at] != sampled[at]) {
                let size: f64 = tensor.iter().map(|row| row[at].abs()).sum();
                let difference = (stored[at] - sampled[at]).abs() / size;
                if difference > worst.map_or(0.0, |(largest, _)| largest) {
                    worst = Some((difference, [start[0] + at as i64, start[1], start[2]]));
                }
            }
        }
        Ok(worst)
    }
}
