//! Lists of points, as people and spreadsheets write them.

use std::io::Read;
use std::path::Path;

use crate::error::{Error, Location, excerpt};
use crate::number;
use crate::text::{ReadError, decode};

/// Reads three numbers or fractions with commas between them.
pub fn parse_point(text: &str) -> Result<[f64; 3], String> {
    let cells: Vec<&str> = text.split(',').collect();
    Columns::PLAIN.point(&cells)
}

/// Reads the x, the y and the z coordinates of a table of points. Errors call it `name`.
///
/// Tabs, semicolons, commas or spaces part the columns, and `#` starts a comment. There are three
/// columns, or else a header names `x`, `y` and `z` among any others.
pub fn read_points(mut input: impl Read, name: &Path) -> Result<[Vec<f64>; 3], Error> {
    let mut bytes = Vec::new();
    let path = name.to_owned();
    if let Err(source) = input.read_to_end(&mut bytes) {
        return Err(ReadError::Io { path, source }.into());
    }
    let blame = |line: Option<usize>, value: Option<&str>, reason: &str| {
        let location = Location {
            file: Some(path.clone()),
            line,
            value: value.map(excerpt),
            ..Location::default()
        };
        location.error(reason)
    };
    let text = decode(&bytes, name).ok_or_else(|| blame(None, None, "this is not text"))?;

    let mut columns = None;
    let mut coordinates: [Vec<f64>; 3] = Default::default();
    for (number, line) in (1..).zip(text.lines()) {
        // NumPy writes its header as a comment.
        if columns.is_none() {
            columns = Columns::named(&cells(line.trim_start().trim_start_matches('#')));
            if columns.is_some() {
                continue;
            }
        }
        let cells = cells(line.split('#').next().unwrap_or_default());
        if cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        let point = columns.get_or_insert(Columns::PLAIN).point(&cells);
        let point = point.map_err(|reason| blame(Some(number), Some(line), &reason))?;
        for (axis, value) in coordinates.iter_mut().zip(point) {
            axis.push(value);
        }
    }
    if coordinates[0].is_empty() {
        return Err(blame(
            None,
            None,
            "there is no point in it; write x,y,z on each line",
        ));
    }
    Ok(coordinates)
}

fn cells(line: &str) -> Vec<&str> {
    // A comma comes last, since it may be a decimal one.
    let line = line.trim();
    let separator = [';', '\t', ',']
        .into_iter()
        .find(|&each| line.contains(each));
    let cells: Vec<&str> = match separator {
        Some('\t') | None => line
            .split_whitespace()
            .map(|cell| cell.trim_end_matches(','))
            .collect(),
        Some(separator) => line.trim_end_matches(separator).split(separator).collect(),
    };
    cells
        .into_iter()
        .map(|cell| cell.trim().trim_matches('"'))
        .collect()
}

/// Where the coordinates stand in a row.
#[derive(Clone, Copy)]
struct Columns {
    places: [usize; 3],
    count: usize,
}

impl Columns {
    const PLAIN: Self = Self {
        places: [0, 1, 2],
        count: 3,
    };

    fn named(header: &[&str]) -> Option<Self> {
        let [x, y, z] = ["x", "y", "z"].map(|name| {
            header
                .iter()
                .position(|cell| cell.eq_ignore_ascii_case(name))
        });
        Some(Self {
            places: [x?, y?, z?],
            count: header.len(),
        })
    }

    fn point(&self, cells: &[&str]) -> Result<[f64; 3], String> {
        if cells.len() != self.count {
            return Err(format!(
                "expected {} values and found {}; write a point as in 0.5,0,-1",
                self.count,
                cells.len()
            ));
        }
        let [x, y, z] = self.places.map(|place| number::parse(cells[place]));
        Ok([x?, y?, z?])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<[Vec<f64>; 3], String> {
        read_points(text.as_bytes(), "points".as_ref()).map_err(|error| error.to_string())
    }

    #[test]
    fn every_form_gives_the_same_points() {
        for text in [
            "1,2,3\n-0.5,0,1e3",
            "\u{feff}x, y, z\r\n1, 2, 3\r\n,,\r\n−1/2, 0, 1000,\r\n",
            "# z y x\n3 2 1 # first\n\n  1e3   0  -.5\n",
            "\"name\";\"Z\";\"X\";\"Y\"\na b;3;1;2\nc;1000;-0.5;0\n",
            "1\t2\t3\n-0.5\t0\t1000\n",
        ] {
            let expected = [vec![1.0, -0.5], vec![2.0, 0.0], vec![3.0, 1e3]];
            assert_eq!(read(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn a_mistake_names_its_line() {
        for (text, message) in [
            ("1,2,3\n1,2", "line 2: 1,2: expected 3 values and found 2"),
            ("0,5;1;2", "line 1: 0,5;1;2: a decimal comma"),
            ("1,2,nan", "finite"),
            ("x,y,z\n", "no point"),
        ] {
            let error = read(text).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
