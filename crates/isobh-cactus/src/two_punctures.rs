//! The holes that a run's TwoPunctures settings describe.
