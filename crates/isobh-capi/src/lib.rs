//! The C interface of isobh.
