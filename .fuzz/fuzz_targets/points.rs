//! A table of points gives an error, or three columns of one length.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok([x, y, z]) = isobh_parfile::read_points(bytes, "points".as_ref()) {
        assert!(x.len() == y.len() && y.len() == z.len());
    }
});
