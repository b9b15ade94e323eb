//! Text in aligned columns.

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
