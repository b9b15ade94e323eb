//! The sampler: a radial profile placed in space, as Cartesian fields.

mod batch;
mod components;
mod kernel;
mod table;
#[cfg(test)]
mod tests;

use isobh_core::Profile;
use isobh_fields::{Block, Content, Counts, Field, SampleError, Source, Symmetry, require_lengths};
use pulp::Arch;

use batch::{Batch, CAPACITY};
use components::{Coulomb, Recipe, Terms};
use kernel::{Kernel, Portable};
use table::{Pair, Table};

/// The fields of a [`Profile`] about a centre, from a vector kernel chosen at run time.
///
/// ρ is raised to the slice's puncture floor, and directions are averaged there. A value depends
/// on its point alone: not on the grid, the thread or the instruction set.
///
/// ```
/// use isobh_core::*;
/// use isobh_grid::{Field, Sampler};
///
/// let hole = Spacetime::kiselev(Kiselev::new(2.0, 0.0, 0.0, &[])?, None)?;
/// let slice = Slice::new(hole, &SliceOptions::default())?;
/// let profile = Profile::new(slice, &InversionOptions::default(), IsotropicRadius(10.0))?;
/// let mut gxx = [0.0];
/// Sampler::new(profile, [0.0; 3])?.sample_points(&[0.0], &[1.0], &[0.0], &mut [(Field::Gxx, &mut gxx)])?;
/// assert_eq!(gxx, [16.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Sampler {
    table: Table,
    center: [f64; 3],
    terms: Terms,
    arch: Arch,
}

/// Where to sample.
#[derive(Clone, Copy)]
enum Points<'a> {
    Block(Block<'a>),
    Scattered([&'a [f64]; 3]),
}

impl Sampler {
    /// Places the hole at `center`. Fails if that is not finite.
    pub fn new(profile: Profile, center: [f64; 3]) -> Result<Self, isobh_core::Error> {
        if let Some(&value) = center.iter().find(|value| !value.is_finite()) {
            return Err(isobh_core::Error::Invalid {
                name: "center",
                value,
                expected: "finite".into(),
            });
        }
        let (slice, spacetime) = (profile.slice(), profile.slice().spacetime());
        let terms = Terms {
            curvature: slice.curvature_constant() != 0.0,
            matter: spacetime.has_matter(),
            anisotropy: !spacetime.has_isotropic_pressure(),
            coulomb: Coulomb {
                charge: spacetime.charge(),
                core: slice.fill_radius().unwrap_or(0.0),
                floor: slice.puncture_floor(),
            },
        };
        Ok(Self {
            table: Table::new(profile),
            center,
            terms,
            arch: Arch::new(),
        })
    }

    /// The profile that is sampled.
    pub fn profile(&self) -> &Profile {
        &self.table.profile
    }

    /// Where the hole is.
    pub fn center(&self) -> [f64; 3] {
        self.center
    }

    /// [`Source::sample_points`], without the trait.
    pub fn sample_points(
        &self,
        x: &[f64],
        y: &[f64],
        z: &[f64],
        out: &mut [(Field, &mut [f64])],
    ) -> Result<Counts, SampleError> {
        require_lengths(x.len(), &[y, z], out)?;
        self.dispatch(Points::Scattered([x, y, z]), out)
    }
}

impl Source for Sampler {
    fn content(&self, field: Field) -> Content {
        self.terms.content(field)
    }

    fn sample(
        &self,
        block: Block<'_>,
        out: &mut [(Field, &mut [f64])],
    ) -> Result<Counts, SampleError> {
        require_lengths(block.points(), &[], out)?;
        self.dispatch(Points::Block(block), out)
    }

    fn sample_points(
        &self,
        x: &[f64],
        y: &[f64],
        z: &[f64],
        out: Outputs,
    ) -> Result<Counts, SampleError> {
        Self::sample_points(self, x, y, z, out)
    }

    fn centers(&self) -> Vec<[f64; 3]> {
        vec![self.center]
    }

    fn edges(&self) -> Vec<([f64; 3], f64)> {
        let radii = self.profile().slice().edges().into_iter();
        radii.map(|rho| (self.center, rho.0)).collect()
    }

    fn accuracy(&self) -> f64 {
        /// The relative error of a field over `inversion.tolerance`, which bounds that of r.
        const TOLERANCE_GAIN: f64 = 8.0;
        TOLERANCE_GAIN * self.profile().options().tolerance
    }

    fn has_symmetry(&self, symmetry: Symmetry, slack: f64) -> bool {
        symmetry.fixes(self.center, slack)
    }
}

type Outputs<'a, 'b> = &'a mut [(Field, &'b mut [f64])];

impl Sampler {
    /// All that [`Sampler::run`] calls is inlined into one function for each instruction set.
    fn dispatch(&self, points: Points<'_>, out: Outputs) -> Result<Counts, SampleError> {
        match self.arch {
            #[cfg(target_arch = "x86_64")]
            Arch::V4(simd) => simd.vectorize(
                #[inline(always)]
                || self.run(*simd, points, out),
            ),
            #[cfg(target_arch = "x86_64")]
            Arch::V3(simd) => simd.vectorize(
                #[inline(always)]
                || self.run(simd, points, out),
            ),
            _ => self.run(Portable, points, out),
        }
    }

    #[inline(always)]
    fn run(
        &self,
        kernel: impl Kernel,
        points: Points<'_>,
        out: Outputs,
    ) -> Result<Counts, SampleError> {
        let recipes: Vec<Recipe> = out.iter().map(|field| self.terms.recipe(field.0)).collect();
        let needed = |pair: &Pair| recipes.iter().any(|recipe| recipe.pairs().contains(pair));
        let further = [Pair::Matter, Pair::Radial].into_iter().filter(needed);
        let pairs: Vec<Pair> = [Pair::Geometry].into_iter().chain(further).collect();

        let (mut batch, mut counts, mut done) = (Batch::new(), Counts::default(), 0);
        while done < points.count() {
            points.load(done, self.center, pairs.len() > 1, &mut batch);
            let failure = |point: usize, reason: String| SampleError {
                point: points.at(done + point),
                reason,
            };
            let plain = batch
                .evaluate(kernel, &self.table, &pairs, &mut counts)
                .map_err(|(point, error)| failure(point, error.to_string()))?;
            for (recipe, (field, values)) in recipes.iter().zip(out.iter_mut()) {
                let values = &mut values[done..done + batch.len];
                recipe.apply(&batch, values);
                // Values from the table are too small to overflow.
                if plain && let Some(point) = values.iter().position(|value| !value.is_finite()) {
                    return Err(failure(
                        point,
                        format!(
                            "{field:?} is too large for a double; near the hole, a larger slice.puncture_floor or slice.interior = \"fill\" avoids that"
                        ),
                    ));
                }
            }
            done += batch.len;
        }
        Ok(counts)
    }
}

impl Points<'_> {
    fn count(self) -> usize {
        match self {
            Self::Block(block) => block.points(),
            Self::Scattered([x, ..]) => x.len(),
        }
    }

    #[inline(always)]
    fn at(self, index: usize) -> [f64; 3] {
        match self {
            Self::Block(Block { x, y, z }) => {
                let row = index / x.len();
                [x[index % x.len()], y[row % y.len()], z[row / y.len()]]
            }
            Self::Scattered([x, y, z]) => [x[index], y[index], z[index]],
        }
    }

    /// Puts the points from `start` on into `batch`: their ρ² and, if `directed`, their offsets.
    #[inline(always)]
    fn load(self, start: usize, center: [f64; 3], directed: bool, batch: &mut Batch) {
        let [dx, dy, dz] = &mut batch.offset;
        match self {
            Self::Block(Block { x, .. }) => {
                let (row, [_, y, z]) = (&x[start % x.len()..], self.at(start));
                let (y, z) = (y - center[1], z - center[2]);
                batch.len = row.len().min(CAPACITY);
                for (square, x) in batch.square.iter_mut().zip(row) {
                    let x = x - center[0];
                    *square = x.mul_add(x, y * y + z * z);
                }
                if directed {
                    dx.iter_mut()
                        .zip(row)
                        .for_each(|(dx, x)| *dx = x - center[0]);
                    dy[..batch.len].fill(y);
                    dz[..batch.len].fill(z);
                }
            }
            Self::Scattered(_) => {
                batch.len = (self.count() - start).min(CAPACITY);
                for point in 0..batch.len {
                    let [x, y, z] = self.at(start + point);
                    let (x, y, z) = (x - center[0], y - center[1], z - center[2]);
                    (dx[point], dy[point], dz[point]) = (x, y, z);
                    batch.square[point] = x.mul_add(x, y * y + z * z);
                }
            }
        }
    }
}
