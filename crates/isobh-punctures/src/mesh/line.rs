//! The elements along the radial or the polar coordinate.

use std::ops::Range;

use faer::Mat;

use crate::polynomial::Rule;

/// The factor in y between the start of an infinite element and that of its outer half.
const FAR_SPLIT: f64 = 3.0;

/// An interval on which u is a polynomial in a variable ξ between −1 and 1.
///
/// ξ is linear in asinh(coordinate/`scale`), which resolves a hole and every scale beyond it
/// alike. If the element reaches infinity, ξ is linear in 1/coordinate², as u is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Element {
    pub from: f64,
    pub to: f64,
    pub scale: f64,
    pub degree: usize,
}

impl Element {
    pub(crate) fn rule(&self) -> &'static Rule {
        Rule::of(self.degree)
    }

    fn stretched(&self, coordinate: f64) -> f64 {
        (coordinate / self.scale).asinh()
    }

    /// Its width in the stretched coordinate.
    pub(crate) fn width(&self) -> f64 {
        self.stretched(self.to) - self.stretched(self.from)
    }

    /// The coordinate at `xi`, and its derivative.
    pub(crate) fn at(&self, xi: f64) -> (f64, f64) {
        if self.to.is_infinite() {
            let coordinate = self.from * (2.0 / (1.0 - xi)).sqrt();
            return (coordinate, 0.5 * coordinate / (1.0 - xi));
        }
        let half = 0.5 * self.width();
        let x = self.stretched(self.from) + half * (xi + 1.0);
        (self.scale * x.sinh(), self.scale * half * x.cosh())
    }

    /// The inverse of [`Element::at`].
    pub(crate) fn xi(&self, coordinate: f64) -> f64 {
        if self.to.is_infinite() {
            return 1.0 - 2.0 * (self.from / coordinate).powi(2);
        }
        2.0 * (self.stretched(coordinate) - self.stretched(self.from)) / self.width() - 1.0
    }

    /// The edges of `count` equal parts, its own two among them.
    pub(crate) fn edges(&self, count: usize) -> Vec<f64> {
        let inner = (1..count).map(|part| self.at(2.0 * part as f64 / count as f64 - 1.0).0);
        [self.from]
            .into_iter()
            .chain(inner)
            .chain([self.to])
            .collect()
    }

    /// Equal parts that are at most `width` wide.
    pub(crate) fn parts(self, width: f64) -> Vec<Self> {
        let edges = self.edges((self.width() / width).ceil() as usize);
        (edges.windows(2).map(|ends| self.between(ends[0], ends[1]))).collect()
    }

    pub(crate) fn halves(self) -> [Self; 2] {
        let middle = if self.to.is_infinite() {
            FAR_SPLIT * self.from
        } else {
            self.at(0.0).0
        };
        [
            self.between(self.from, middle),
            self.between(middle, self.to),
        ]
    }

    pub(crate) fn between(self, from: f64, to: f64) -> Self {
        Self { from, to, ..self }
    }
}

/// A Gauss point, with its share in the integrals of the Laplacian's weak form.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub coordinate: f64,
    /// Its weight in ∫ ds or ∫ dt.
    pub measure: f64,
    /// The factor of (∂u/∂ξ)².
    pub stiffness: f64,
    /// The factor of (∂u/∂φ)².
    pub barrier: f64,
}

/// Elements from end to end, and their nodes.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub elements: Vec<Element>,
    pub nodes: Vec<Node>,
}

impl Line {
    pub(crate) fn radial(elements: Vec<Element>, focal: f64) -> Self {
        Self::new(elements, focal * focal, |y| {
            (4.0 * y, 4.0 * y * y * (y * y + focal))
        })
    }

    pub(crate) fn polar(elements: Vec<Element>) -> Self {
        Self::new(elements, 1.0, |z| {
            let factor = 4.0 / (1.0 + z * z).powi(2);
            (factor * z.abs(), factor * z * z)
        })
    }

    /// `metric` gives ds/dy and s² − c², or their polar counterparts.
    fn new(elements: Vec<Element>, barrier: f64, metric: impl Fn(f64) -> (f64, f64)) -> Self {
        let mut nodes = Vec::new();
        for element in &elements {
            let rule = element.rule();
            for (&xi, weight) in rule.points.iter().zip(&rule.weights) {
                let (coordinate, slope) = element.at(xi);
                let (stretch, square) = metric(coordinate);
                nodes.push(Node {
                    coordinate,
                    measure: weight * slope * stretch,
                    stiffness: weight * square / (slope * stretch),
                    barrier: weight * slope * stretch * barrier / square,
                });
            }
        }
        Self { elements, nodes }
    }

    /// Each element with the indices of its nodes.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (&Element, Range<usize>)> {
        self.elements.iter().scan(0, |end, element| {
            let start = std::mem::replace(end, *end + element.degree + 1);
            Some((element, start..*end))
        })
    }

    /// From values at its nodes, in rows, to those at the nodes of `other`, in columns.
    pub(crate) fn interpolation(&self, other: &Self) -> Mat<f64> {
        let mut matrix = Mat::zeros(self.nodes.len(), other.nodes.len());
        for (element, span) in self.spans() {
            for (column, node) in other.nodes.iter().enumerate() {
                if (element.from..element.to).contains(&node.coordinate) {
                    let shares = element.rule().cardinals(element.xi(node.coordinate));
                    (span.clone().zip(shares)).for_each(|(row, x)| matrix[(row, column)] = x);
                }
            }
        }
        matrix
    }
}
