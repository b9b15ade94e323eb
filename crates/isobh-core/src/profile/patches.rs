//! Overlapping patches that cover a range of ρ.
//!
//! They are laid from the horizon in both directions, so each depends only on those before it,
//! and a wider range changes none. Every base point comes from the forward map, never from a
//! neighbour: agreement in an overlap checks the series and the quadrature against each other.

use super::hybrid::Hybrid;
use super::patch::{self, Patch};
use crate::inverse::newton;
use crate::map::Map;
use crate::{Error, Forward, InversionOptions, Real, Slice};

/// The most patches on either side of the horizon.
const MAX_PATCHES: usize = 10_000;
/// How often a patch may be moved towards its neighbour before the set-up fails.
const MAX_RETRIES: usize = 40;
/// The least fraction of its width to which a patch retreats from a disagreement. Any two series
/// agree over a short enough distance, so going further would hide a fault.
const MIN_REACH: f64 = 0.005;
/// Patches stop this far, in ln ρ, from an edge of the matter. Newton's method serves the gap.
const EDGE_MARGIN: f64 = 1e-4;

#[derive(Clone, Debug, Default)]
pub(super) struct Patches {
    /// In rising order of ρ.
    pub patches: Vec<Patch>,
    /// The ρ from and to which each serves.
    spans: Vec<(f64, f64)>,
    /// The ρ of the edges of the matter.
    edges: Vec<f64>,
    pub worst_mismatch: f64,
}

/// A patch, and how it joins the one before.
struct Link {
    patch: Patch,
    /// The middle of the overlap.
    seam: f64,
    mismatch: f64,
}

struct Builder<'a> {
    map: &'a Map,
    options: &'a InversionOptions,
    hybrid: Option<Hybrid<'a>>,
    edges: &'a [f64],
}

impl Patches {
    /// Covers ρ from `lower` to `upper`, or as far as the fields fit a double.
    pub(super) fn new(
        slice: &Slice,
        options: &InversionOptions,
        lower: f64,
        upper: f64,
    ) -> Result<Self, Error> {
        let hybrid = match options.forward {
            Forward::Quadrature => None,
            Forward::Series { k_max } => Some(Hybrid::new(slice, k_max, options.tolerance)?),
        };
        let map = &*slice.map;
        let (edges, anchor) = (map.edges(), map.anchor().to_f64());
        let builder = Builder {
            map,
            options,
            hybrid,
            edges: &edges,
        };
        let mut all = Self {
            edges: edges.clone(),
            ..Self::default()
        };
        // Each stretch between two edges has its own chain, from its end nearest the horizon.
        let ends: Vec<f64> = [0.0]
            .into_iter()
            .chain(edges.iter().copied())
            .chain([f64::INFINITY])
            .collect();
        for pair in ends.windows(2) {
            let (first, last) = (pair[0] * (1.0 + EDGE_MARGIN), pair[1] * (1.0 - EDGE_MARGIN));
            let (from, to) = (first.max(lower), last.min(upper));
            if (pair[0]..pair[1]).contains(&anchor) {
                let seed = builder
                    .patch(map.anchor())?
                    .ok_or_else(|| Error::beyond_doubles(anchor))?;
                all.extend(
                    builder.march(&seed, -1.0, from)?,
                    seed.clone(),
                    builder.march(&seed, 1.0, to)?,
                );
            } else if from < to
                && let Some(seed) = builder.patch(anchor.clamp(first, last).into())?
            {
                let (inwards, outwards) = match anchor < first {
                    true => (Vec::new(), builder.march(&seed, 1.0, to)?),
                    false => (builder.march(&seed, -1.0, from)?, Vec::new()),
                };
                all.extend(inwards, seed, outwards);
            }
        }
        Ok(all)
    }

    /// Appends the chain that runs from `seed` both ways.
    fn extend(&mut self, inwards: Vec<Link>, seed: Patch, outwards: Vec<Link>) {
        let links = || inwards.iter().rev().chain(&outwards);
        let mut patches: Vec<Patch> = links().map(|link| link.patch.clone()).collect();
        patches.insert(inwards.len(), seed);
        // The outermost patches serve only as far as their bases, inside which they were checked.
        let (first, last) = (patches[0].base(), patches[patches.len() - 1].base());
        let seams = || links().map(|link| link.seam);
        self.spans.extend(
            [first]
                .into_iter()
                .chain(seams())
                .zip(seams().chain([last])),
        );
        self.patches.extend(patches);
        self.worst_mismatch = links()
            .map(|link| link.mismatch)
            .fold(self.worst_mismatch, f64::max);
    }

    /// Whether an edge of the matter lies between `lower` and `upper`.
    pub(super) fn has_edge(&self, lower: f64, upper: f64) -> bool {
        self.edges.iter().any(|edge| (lower..upper).contains(edge))
    }

    /// The patch that serves `rho`.
    pub(super) fn find(&self, rho: f64) -> Option<&Patch> {
        let index = self
            .spans
            .partition_point(|span| span.0 <= rho)
            .checked_sub(1)?;
        (rho < self.spans[index].1).then(|| &self.patches[index])
    }
}

impl Builder<'_> {
    /// The patch about `rho`, or `None` where the fields no longer fit a double.
    fn patch(&self, rho: Real) -> Result<Option<Patch>, Error> {
        let point = match newton::locate(self.map, rho) {
            Err(Error::NoSuchIsotropicRadius { .. }) => return Ok(None),
            point => point?,
        };
        let by_series = self
            .hybrid
            .as_ref()
            .and_then(|hybrid| hybrid.rho(point, rho));
        let patch = Patch::new(
            &self.map.geometry,
            by_series.unwrap_or(rho),
            point,
            self.options,
        );
        let Some(mut patch) = patch else {
            return Ok(None);
        };
        patch.from_series = by_series.is_some();
        for feature in self.map.geometry.family.features() {
            let distance = (point.place.r.to_f64() / feature.r)
                .ln()
                .abs()
                .max(feature.width);
            patch.half_width = patch
                .half_width
                .min(0.25 * distance * patch.inverse.length().to_f64());
        }
        for edge in self.edges {
            patch.half_width = patch.half_width.min(0.5 * (patch.base() - edge).abs());
        }
        // Overlaps vouch for h, which the quadrature has resolved. An f of its own could hide a
        // narrow feature between two base points.
        if !self.map.geometry.family.f_is_h() {
            patch.half_width *= self.trusted_fraction(&patch);
        }
        Ok(Some(patch))
    }

    /// The fraction of its half-width over which the lapse of `patch` is √f at Newton's r.
    fn trusted_fraction(&self, patch: &Patch) -> f64 {
        const SAMPLES: u32 = 8;
        let agrees = |offset: f64| {
            let rho = patch.inverse.base + offset * patch.half_width;
            let lapse = patch.inverse.at(rho)[1];
            let allowed = self.options.tolerance * lapse.size().max(1.0);
            let f = |r: Real| self.map.geometry.family.f(r, 0).value();
            let miss = |r: Real| (f(r).abs().sqrt() - lapse.abs()).size();
            newton::locate(self.map, rho).is_ok_and(|point| miss(point.place.r) <= allowed)
        };
        let fraction = |k: u32| f64::from(k) / f64::from(SAMPLES);
        let good = (1..=SAMPLES)
            .map(fraction)
            .take_while(|&offset| agrees(offset) && agrees(-offset));
        good.last().unwrap_or(0.25 * fraction(1))
    }

    /// Lays patches from `seed` in the `direction` of ±ρ until a base has passed `goal`.
    fn march(&self, seed: &Patch, direction: f64, goal: f64) -> Result<Vec<Link>, Error> {
        let mut links: Vec<Link> = Vec::new();
        loop {
            let last = links.last().map_or(seed, |link| &link.patch);
            if (last.base() - goal) * direction > 0.0 {
                return Ok(links);
            } else if links.len() == MAX_PATCHES {
                return Err(Error::TooManyPatches {
                    limit: MAX_PATCHES,
                    order: patch::order(self.options),
                    rho: last.base(),
                });
            }
            match self.neighbour(last, direction)? {
                Some(link) => links.push(link),
                None => return Ok(links),
            }
        }
    }

    /// The next patch after `last`. It moves closer until the two overlap and agree.
    fn neighbour(&self, last: &Patch, direction: f64) -> Result<Option<Link>, Error> {
        let InversionOptions {
            tolerance, overlap, ..
        } = *self.options;
        // How far from its base `last` is trusted, and how wide the next patch should come out.
        let mut reach = last.half_width;
        let mut expected = 0.95 * reach * (last.base() + direction * reach * (1.0 - overlap))
            / (last.base() - direction * reach);
        let mut mismatch = f64::INFINITY;
        for _ in 0..MAX_RETRIES {
            let shared = overlap * reach.min(expected);
            let (from, to) = (
                last.base() + direction * (reach - shared),
                last.base() + direction * reach,
            );
            let rho = from + direction * expected;
            match self.patch(rho.into())? {
                // The guess overshot the end of the slice, or the fields have outgrown a double.
                None if expected > 0.1 * last.half_width => expected *= 0.5,
                None => return Ok(None),
                Some(patch) if patch.half_width < (patch.base() - from).abs() => {
                    expected = (0.5 * (expected + patch.half_width)).min(0.9 * expected);
                }
                Some(patch) => {
                    mismatch = last.mismatch(&patch, from, to);
                    if mismatch <= tolerance {
                        return Ok(Some(Link {
                            patch,
                            seam: 0.5 * (from + to),
                            mismatch,
                        }));
                    }
                    (reach, expected) = (0.6 * reach, 0.6 * expected);
                    if reach < MIN_REACH * last.half_width {
                        break;
                    }
                }
            }
        }
        Err(Error::PatchesDisagree {
            rho: last.base(),
            mismatch,
            tolerance,
        })
    }
}
