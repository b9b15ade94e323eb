//! Vector instructions, chosen at run time.

/// Compiles `work` once for each instruction set, and runs the best that the processor has.
///
/// Only what is inlined into it gains, so mark it and all that it calls `#[inline(always)]`. The
/// compiler neither fuses nor reorders operations, so every set gives the same bits.
#[inline(never)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}
