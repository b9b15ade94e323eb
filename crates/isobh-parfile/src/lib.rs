//! The parameter files of isobh.
