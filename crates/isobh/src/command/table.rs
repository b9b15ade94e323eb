//! Text in columns: aligned for people, and as CSV for programs.

use std::fmt;

/// Rows of cells. The last cell of a row may be as long as it likes without widening its column.
#[derive(Debug, Default)]
pub struct Table(Vec<Vec<String>>);

impl Table {
    /// Adds a row.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        self.0
            .push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// Adds a row of a label and a text.
    pub fn line(&mut self, label: &str, text: impl fmt::Display) {
        self.row([label, &text.to_string()]);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            let rows = self.0.iter().filter(|row| column + 1 < row.len());
            rows.map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        let columns = self.0.iter().map(Vec::len).max().unwrap_or(0);
        let widths: Vec<_> = (0..columns).map(width).collect();
        for row in &self.0 {
            let padded = row
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:<width$}  "));
            writeln!(out, "{}", padded.collect::<String>().trim_end())?;
        }
        Ok(())
    }
}

/// Columns of equal length: each has a name and values, and says whether they are whole numbers.
///
/// A value has the shortest form that reads back as the same double.
pub struct Csv<'a>(pub Vec<(&'a str, &'a [f64], bool)>);

impl fmt::Display for Csv<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.0.iter().map(|&(name, ..)| name).collect();
        writeln!(out, "{}", names.join(","))?;
        for row in 0..self.0.first().map_or(0, |(_, values, _)| values.len()) {
            let mut comma = "";
            for &(_, values, is_whole) in &self.0 {
                match values[row] {
                    value if is_whole => write!(out, "{comma}{value}")?,
                    value => write!(out, "{comma}{value:?}")?,
                }
                comma = ",";
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
