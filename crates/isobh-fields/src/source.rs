//! All that the writers, the checker and the C interface know of the physics.

use std::ops::AddAssign;

use crate::{Field, Symmetry};

/// The points of a tensor product of coordinates. Values on it are stored with x fastest.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    /// The x coordinates.
    pub x: &'a [f64],
    /// The y coordinates.
    pub y: &'a [f64],
    /// The z coordinates.
    pub z: &'a [f64],
}

impl Block<'_> {
    /// The number of points.
    pub fn points(&self) -> usize {
        self.x.len() * self.y.len() * self.z.len()
    }
}

/// What is known of a field before it is sampled, so that a writer can skip work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Zero at every point.
    Zero,
    /// Equal at every point to another field, whose content is [`Content::Varies`].
    SameAs(Field),
    /// It has to be sampled.
    Varies,
}

/// How many of the sampled points needed special treatment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Points whose ρ was raised to the puncture floor.
    pub floored: u64,
    /// Points that Newton's method refined.
    pub refined: u64,
    /// Points inside a filled interior.
    pub filled: u64,
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        self.floored += other.floored;
        self.refined += other.refined;
        self.filled += other.filled;
    }
}

/// A point at which a [`Source`] has no finite data.
#[derive(Clone, Debug, thiserror::Error)]
#[error("no data at {point:?}: {reason}")]
pub struct SampleError {
    /// The point's coordinates.
    pub point: [f64; 3],
    /// Why there are none.
    pub reason: String,
}

/// Initial data that can be sampled anywhere.
///
/// A value depends on its point alone, never on the block or the thread that asked for it.
pub trait Source: Sync {
    /// What is known of `field` in advance.
    fn content(&self, field: Field) -> Content;

    /// Fills each slice, which holds [`Block::points`] values, with its field.
    ///
    /// It runs on the calling thread. Every value is finite, or the call fails.
    fn sample(
        &self,
        block: Block<'_>,
        out: &mut [(Field, &mut [f64])],
    ) -> Result<Counts, SampleError>;

    /// As [`Source::sample`], at the points (x\[i\], y\[i\], z\[i\]), and with the same bits.
    ///
    /// It also fails if the slices differ in length.
    fn sample_points(
        &self,
        x: &[f64],
        y: &[f64],
        z: &[f64],
        out: &mut [(Field, &mut [f64])],
    ) -> Result<Counts, SampleError> {
        require_lengths(x.len(), &[y, z], out)?;
        let mut counts = Counts::default();
        for point in 0..x.len() {
            let [x, y, z] = [x, y, z].map(|axis| &axis[point..=point]);
            let mut one: Vec<_> = (out.iter_mut())
                .map(|(field, values)| (*field, &mut values[point..=point]))
                .collect();
            counts += self.sample(Block { x, y, z }, &mut one)?;
        }
        Ok(counts)
    }

    /// Whether T_μν is anything but zero.
    fn has_matter(&self) -> bool {
        self.content(Field::Ttt) != Content::Zero
    }

    /// Where the holes are. The fields may be singular there.
    fn centers(&self) -> Vec<[f64; 3]> {
        Vec::new()
    }

    /// The centre and the radius of each sphere on which matter begins or ends. The fields are
    /// smooth but for these and the holes.
    fn edges(&self) -> Vec<([f64; 3], f64)> {
        Vec::new()
    }

    /// The relative error that the fields may have on top of their rounding.
    fn accuracy(&self) -> f64 {
        0.0
    }

    /// Whether `symmetry` leaves the data as they are, if the holes may move by the length `slack`.
    ///
    /// A run gets a symmetry boundary only where this says so.
    fn has_symmetry(&self, _symmetry: Symmetry, _slack: f64) -> bool {
        false
    }
}

/// Fails unless each of `coordinates` and `out` holds a value for each of `points`.
pub fn require_lengths(
    points: usize,
    coordinates: &[&[f64]],
    out: &[(Field, &mut [f64])],
) -> Result<(), SampleError> {
    let outputs = out.iter().map(|(_, values)| values.len());
    let mut lengths = coordinates.iter().map(|axis| axis.len()).chain(outputs);
    match lengths.find(|&length| length != points) {
        Some(length) => Err(SampleError {
            point: [f64::NAN; 3],
            reason: format!("a slice holds {length} values for {points} points"),
        }),
        None => Ok(()),
    }
}
