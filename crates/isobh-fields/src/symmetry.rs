//! The symmetries that a run's boundaries can assume of its data.

use std::array::from_fn;

/// A map of space that leaves `fixed` in place, and takes axes to axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symmetry {
    fixed: [f64; 3],
    /// Whether x and y change places, before any axis is flipped.
    swaps: bool,
    flips: [bool; 3],
}

impl Symmetry {
    /// The reflection in the plane on which the coordinate along `axis` is `at`.
    pub fn mirror(axis: usize, at: f64) -> Self {
        let flips: [bool; 3] = from_fn(|each| each == axis);
        Self::flipping(
            flips.map(|is_flipped| if is_flipped { at } else { 0.0 }),
            flips,
        )
    }

    /// A half turn about the line along z through (x, y).
    pub fn half_turn([x, y]: [f64; 2]) -> Self {
        Self::flipping([x, y, 0.0], [true, true, false])
    }

    /// A quarter turn about that line, which takes the x axis to the y axis.
    pub fn quarter_turn([x, y]: [f64; 2]) -> Self {
        Self {
            swaps: true,
            ..Self::flipping([x, y, 0.0], [true, false, false])
        }
    }

    /// The inversion in `point`.
    pub fn inversion(point: [f64; 3]) -> Self {
        Self::flipping(point, [true; 3])
    }

    fn flipping(fixed: [f64; 3], flips: [bool; 3]) -> Self {
        Self {
            fixed,
            swaps: false,
            flips,
        }
    }

    /// The image of a vector, such as a momentum.
    pub fn vector(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let turned = if self.swaps { [y, x, z] } else { [x, y, z] };
        from_fn(|axis| {
            if self.flips[axis] {
                -turned[axis]
            } else {
                turned[axis]
            }
        })
    }

    /// The image of `point`.
    pub fn point(&self, point: [f64; 3]) -> [f64; 3] {
        let offset = self.vector(from_fn(|axis| point[axis] - self.fixed[axis]));
        from_fn(|axis| self.fixed[axis] + offset[axis])
    }

    /// The axis and the coordinate of each plane that a point lies on if it is its own image.
    pub fn fixed_planes(&self) -> impl Iterator<Item = (usize, f64)> {
        let is_moved = |&axis: &usize| self.flips[axis] || (self.swaps && axis < 2);
        (0..3).filter(is_moved).map(|axis| (axis, self.fixed[axis]))
    }

    /// Whether `point` is within `slack` of one that is its own image.
    pub fn fixes(&self, point: [f64; 3], slack: f64) -> bool {
        (self.fixed_planes()).all(|(axis, at)| (point[axis] - at).abs() <= slack)
    }
}

#[cfg(test)]
mod tests {
    use super::Symmetry;

    #[test]
    fn each_symmetry_has_its_images_and_its_fixed_points() {
        let point = [3.0, 5.0, 7.0];
        for (symmetry, image, fixed) in [
            (Symmetry::mirror(2, 1.0), [3.0, 5.0, -5.0], [9.0, 8.0, 1.0]),
            (
                Symmetry::half_turn([1.0, 2.0]),
                [-1.0, -1.0, 7.0],
                [1.0, 2.0, 9.0],
            ),
            (
                Symmetry::quarter_turn([1.0, 2.0]),
                [-2.0, 4.0, 7.0],
                [1.0, 2.0, 9.0],
            ),
            (
                Symmetry::inversion([1.0, 2.0, 0.0]),
                [-1.0, -1.0, -7.0],
                [1.0, 2.0, 0.0],
            ),
        ] {
            assert_eq!(symmetry.point(point), image);
            assert_eq!(symmetry.point(fixed), fixed);
            assert!(symmetry.fixes(fixed, 0.0) && !symmetry.fixes(point, 0.0));
        }
    }
}
