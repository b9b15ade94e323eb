//! The font, the unit and the colours of every figure.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::scale::Scale;

/// The family under which the embedded font is registered. A viewer of an SVG file supplies its own.
pub const FONT: &str = "sans-serif";

/// The number of drawing units in a pixel. Backends take whole coordinates, and in pixels curves would be ragged.
pub const PIXEL: u32 = 3;

pub const GREY: RGBColor = RGBColor(110, 110, 110);
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

pub type Area<B> = DrawingArea<B, Shift>;
pub type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<Scale, Scale>>;
pub type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

/// The colour of the series with this index.
pub fn colour(index: usize) -> RGBColor {
    PALETTE[index % PALETTE.len()]
}
