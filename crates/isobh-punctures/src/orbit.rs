//! Quasi-circular orbits: where two holes start, and with what momenta.

mod series;

use isobh_core::bisect;
use series::Binary;

/// In total masses. Here the first term that the series lacks, 5/r⁴, is 0.1% of the momentum.
const TRUSTED_SEPARATION: f64 = 8.0;
/// In total masses. The light ring of one hole is at ρ = 1.87 M, and no orbit circles inside it.
const LEAST_SEPARATION: f64 = 2.0;
/// The multiple of Kepler's momentum that the series reaches at that light ring. Spins against the
/// orbit bring it about farther out.
const LARGEST_CORRECTION: f64 = 3.3;
/// The radial momentum assumes a slow inspiral, and diverges at the last stable orbit. At this
/// fraction of the tangential one, the holes meet within about an orbit.
const STEEPEST_INSPIRAL: f64 = 0.1;

/// One hole of a binary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    /// The hole's own mass.
    pub mass: f64,
    /// Its spin over the square of `mass`.
    pub chi: [f64; 3],
    /// Its electric charge.
    pub charge: f64,
    /// `mass`, and that of the hole's matter within the separation.
    pub enclosed_mass: f64,
}

/// The start of an orbit, with the holes in the order in which they were given.
#[derive(Clone, Debug, PartialEq)]
pub struct Orbit {
    /// The places of the punctures.
    pub centers: [[f64; 3]; 2],
    /// Their Bowen–York momenta, which sum to zero.
    pub momenta: [[f64; 3]; 2],
    /// Why the orbit may be more eccentric than usual.
    pub warnings: Vec<String>,
}

/// Why two holes have no quasi-circular orbit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OrbitError {
    /// A number of one hole is out of range.
    #[error("hole {} has {name} = {value}, but an orbit needs {needs}", index + 1)]
    Body {
        /// Which hole, from 0.
        index: usize,
        /// The quantity.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What would work.
        needs: &'static str,
    },
    /// The holes are too close for any circular orbit, or the separation is not a length.
    #[error(
        "separation = {separation} has no circular orbit: it must be finite and at least {least}. \
         For closer holes, give each a center and a momentum"
    )]
    Separation {
        /// The separation.
        separation: f64,
        /// The least that would work.
        least: f64,
    },
    /// The charges repel at least as strongly as the masses attract.
    #[error(
        "the charges {} and {} repel at least as strongly as the masses attract, so there is no \
         orbit: make their product less than {limit}", charges[0], charges[1]
    )]
    Repulsion {
        /// The charges.
        charges: [f64; 2],
        /// The product at which the forces balance.
        limit: f64,
    },
}

/// A post-Newtonian quasi-circular orbit in the xy plane, about the centre of mass, with the first
/// hole at x > 0 and moving along +y. Any unit of length will do.
///
/// The momenta are those of Ramos-Buades, Husa and Pratten (arXiv:1810.00036). Charges and matter
/// correct them to Newtonian order.
///
/// ```
/// use isobh_punctures::orbit::{Body, quasi_circular};
///
/// let hole = Body { mass: 0.5, chi: [0.0; 3], charge: 0.0, enclosed_mass: 0.5 };
/// let orbit = quasi_circular([hole; 2], 12.0)?;
/// assert_eq!(orbit.centers[0], [6.0, 0.0, 0.0]);
/// assert!((orbit.momenta[0][1] - 0.085094).abs() < 1e-6);
/// # Ok::<(), isobh_punctures::orbit::OrbitError>(())
/// ```
pub fn quasi_circular(bodies: [Body; 2], separation: f64) -> Result<Orbit, OrbitError> {
    for (index, body) in bodies.iter().enumerate() {
        body.validate(index)?;
    }
    let [first, second] = bodies;
    let mass = first.mass + second.mass;
    let enclosed = first.enclosed_mass + second.enclosed_mass;
    let gravitating = mass.max(enclosed);
    let shares = bodies.map(|body| body.mass / mass);
    let binary = Binary::new(shares, bodies.map(|body| body.chi));
    let is_sane = |r: f64| binary.tangential_momentum(r) * r.sqrt() < LARGEST_CORRECTION;
    let least = gravitating * bisect(is_sane, [LEAST_SEPARATION, TRUSTED_SEPARATION], 6)[0];
    if !(separation >= least && (separation / mass).is_finite()) {
        return Err(OrbitError::Separation { separation, least });
    }

    // The relative acceleration, over that of two neutral holes in vacuum.
    let ratios = bodies.map(|body| body.charge / body.mass);
    let attraction = enclosed / mass - ratios[0] * ratios[1];
    if attraction <= 0.0 {
        return Err(OrbitError::Repulsion {
            charges: bodies.map(|body| body.charge),
            limit: first.mass * second.mass * enclosed / mass,
        });
    }

    let r = separation / mass;
    let tangential = attraction.sqrt() * binary.tangential_momentum(r);
    // Quadrupole waves shrink the orbit as the square of the attraction, and unequal ratios of
    // charge to mass add the electric dipole's.
    let dipole = 4.0 / 3.0 * shares[0] * shares[1] * ((ratios[0] - ratios[1]) / r).powi(2);
    let inward = binary
        .inward_momentum(r)
        .map(|inward| attraction * (attraction * inward + dipole))
        .filter(|&inward| inward < STEEPEST_INSPIRAL * tangential);

    let mut warnings = Vec::new();
    if separation < TRUSTED_SEPARATION * gravitating {
        warnings.push(format!(
            "the holes are too close for the post-Newtonian series, so expect an eccentric orbit: \
             separation = {separation} is under {TRUSTED_SEPARATION} times the total mass"
        ));
    }
    if inward.is_none() {
        warnings.push(format!(
            "at separation = {separation} the holes are too close for a slow inspiral and will \
             plunge, so they get no radial momentum"
        ));
    }
    if enclosed != mass || ratios != [0.0; 2] {
        warnings.push(
            "the orbit is approximate: charges and matter correct its momenta only to leading \
             order, by the force between the holes and the enclosed mass"
                .into(),
        );
    }

    let reduced_mass = first.mass * shares[1];
    let [x, y] = [inward.unwrap_or(0.0), tangential].map(|p| reduced_mass * p);
    Ok(Orbit {
        centers: [shares[1], -shares[0]].map(|share| [share * separation, 0.0, 0.0]),
        // A subtraction leaves no negative zero to print.
        momenta: [[0.0 - x, y, 0.0], [x, -y, 0.0]],
        warnings,
    })
}

impl Body {
    fn validate(&self, index: usize) -> Result<(), OrbitError> {
        let require = |holds: bool, name, value: f64, needs| {
            let error = OrbitError::Body {
                index,
                name,
                value,
                needs,
            };
            (holds && value.is_finite()).then_some(()).ok_or(error)
        };
        let Self {
            mass,
            chi,
            charge,
            enclosed_mass,
        } = *self;
        let chi = chi[0].hypot(chi[1]).hypot(chi[2]);
        let positive = "a positive, finite value";
        require(mass > 0.0, "mass", mass, positive)?;
        require(
            enclosed_mass > 0.0,
            "enclosed mass",
            enclosed_mass,
            positive,
        )?;
        require(chi <= 1.0, "|chi|", chi, "at most 1")?;
        require(
            (charge / mass).powi(2).is_finite(),
            "charge",
            charge,
            "a finite value",
        )
    }
}
