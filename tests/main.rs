//! End-to-end tests: they run the built command as a user would.
