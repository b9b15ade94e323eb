//! The kinds of slice.

/// Which hypersurface carries the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SliceKind {
    /// t = const, continued through the horizon onto a second sheet. Kᵢⱼ and the shift vanish.
    #[default]
    Wormhole,
    /// The stationary maximal slice, which ends on a cylinder inside the horizon.
    Trumpet,
}
