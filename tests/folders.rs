//! `isobh check` on the folders that real runs leave.
