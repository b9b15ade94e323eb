//! What a writer asks of the physics: fields on a block of points.

use std::ops::AddAssign;

use crate::Field;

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
    /// What is known of `field` in advance. There is matter if `T_tt` is not [`Content::Zero`].
    fn content(&self, field: Field) -> Content;

    /// Fills each slice, which holds [`Block::points`] values, with its field.
    ///
    /// It runs on the calling thread. Every value is finite, or the call fails.
    fn sample(
        &self,
        block: Block<'_>,
        out: &mut [(Field, &mut [f64])],
    ) -> Result<Counts, SampleError>;
}
