//! The post-Newtonian series of a circular orbit in the ADMTT gauge, to 3.5PN order.
//!
//! The total mass is 1, and momenta and energies are per unit reduced mass. The holes lie along x
//! and move along y. The series and the method are from Ramos-Buades, Husa and Pratten
//! (arXiv:1810.00036), with the cubic spin terms of Levi and Steinhoff (arXiv:1410.2601).

use std::f64::consts::PI;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
/// The relative step of a central difference, which balances truncation and rounding at 1e-10.
const STEP: f64 = 1e-5;

/// The sum of `coefficients[k]` xᵏ.
fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c)
}

/// The binary as one hole sees it. Each spin term is a sum over the two sides.
#[derive(Clone, Copy)]
struct Side {
    /// This hole's share of the mass.
    share: f64,
    /// Its spin over its mass.
    a: [f64; 3],
    /// The same of the other hole.
    b: [f64; 3],
}

impl Side {
    /// A polynomial in this hole's share of the mass.
    fn of<const N: usize>(self, coefficients: [f64; N]) -> f64 {
        polynomial(self.share, coefficients)
    }

    /// The spin–orbit term aᶻ times a polynomial in the share.
    fn linear<const N: usize>(self, coefficients: [f64; N]) -> f64 {
        self.a[2] * self.of(coefficients)
    }

    /// Σ aⁱ (`own`ⁱ aⁱ + `mutual`ⁱ bⁱ/2): the two sides each hold half of the mutual term.
    fn quadratic(self, own: [f64; 3], mutual: [f64; 3]) -> f64 {
        let term = |i: usize| self.a[i] * (own[i] * self.a[i] + mutual[i] * self.b[i] / 2.0);
        term(0) + term(1) + term(2)
    }

    /// The leading energy of two spins, times r³.
    fn quadrupole(self) -> f64 {
        self.quadratic([1.0, -0.5, -0.5], [2.0, -1.0, -1.0])
    }

    /// The leading energy of three spins, times r⁴/p.
    fn octupole(self) -> f64 {
        let ([ax, ay, az], [bx, by, bz]) = (self.a, self.b);
        self.linear([0.25, 0.75]) * (ay * ay + az * az - 4.0 * ax * ax)
            + az * (self.of([-1.5, -3.0]) * ax * bx + self.of([-1.5, 1.5]) * ay * by)
            + bz * (self.of([3.0, -0.75]) * ay * ay + self.of([1.5, 0.75]) * az * az
                - 4.5 * ax * ax)
    }
}

/// Two spinning masses.
pub(super) struct Binary {
    /// The reduced mass ν.
    nu: f64,
    sides: [Side; 2],
}

impl Binary {
    /// From each hole's share of the mass and its dimensionless spin.
    pub(super) fn new(shares: [f64; 2], chi: [[f64; 3]; 2]) -> Self {
        let spins = [0, 1].map(|hole| chi[hole].map(|chi| shares[hole] * chi));
        Self {
            nu: shares[0] * shares[1],
            sides: [0, 1].map(|hole| Side {
                share: shares[hole],
                a: spins[hole],
                b: spins[1 - hole],
            }),
        }
    }

    /// A polynomial in ν.
    fn of<const N: usize>(&self, coefficients: [f64; N]) -> f64 {
        polynomial(self.nu, coefficients)
    }

    /// The series in `v` with the terms `orbital` that have no spin, and the terms `spin` of each side.
    fn series<const N: usize>(&self, v: f64, orbital: [f64; N], spin: impl Fn(Side) -> f64) -> f64 {
        polynomial(v * v, orbital) + spin(self.sides[0]) + spin(self.sides[1])
    }

    /// The momentum of the circular orbit at separation `r`.
    pub(super) fn tangential_momentum(&self, r: f64) -> f64 {
        let (v, nu) = (r.sqrt().recip(), self.nu);
        let third = self.of([480.0, 163.0 * PI * PI - 4556.0, 104.0]) / 128.0;
        v * self.series(v, [1.0, 2.0, (42.0 - 43.0 * nu) / 16.0, third], |s| {
            let own = [
                s.of([118.0, -236.0, -42.0]),
                s.of([-128.0, 96.0, 16.0]),
                s.of([-27.0, 110.0, 45.0]),
            ];
            let mutual = [48.0 + 44.0 * nu, -216.0 - 32.0 * nu, 120.0 + 26.0 * nu];
            let terms = [
                s.linear([-9.0, -3.0]) / 4.0,
                -1.5 * s.quadrupole(),
                s.linear([-13.0, -21.0, -35.0, -3.0]) / 16.0,
                s.quadratic(own, mutual) / 32.0,
                s.linear([-103.0, 370.0, -423.0, -173.0, -20.0, 1.0]) / 32.0 - 2.5 * s.octupole(),
            ];
            v.powi(3) * polynomial(v, terms)
        })
    }

    /// Its angular frequency.
    fn frequency(&self, r: f64) -> f64 {
        let (v, nu) = (r.sqrt().recip(), self.nu);
        let third = 167.0 / 128.0 * PI * PI * nu - self.of([120.0, 2024.0, 153.0, -30.0]) / 96.0;
        let orbital = [
            1.0,
            (nu - 3.0) / 2.0,
            self.of([24.0, 7.0, 6.0]) / 16.0,
            third,
        ];
        let series = self.series(v, orbital, |s| {
            let own = [
                s.of([310.0, -260.0, 102.0]),
                s.of([-220.0, 100.0, -52.0]),
                s.of([-135.0, 146.0, -39.0]),
            ];
            let mutual = [480.0 - 212.0 * nu, 104.0 * nu - 432.0, 130.0 * nu - 192.0];
            let terms = [
                s.linear([-3.0, -1.0]) / 4.0,
                -1.5 * s.quadrupole(),
                s.linear([39.0, -15.0, 3.0, 21.0]) / 16.0,
                s.quadratic(own, mutual) / 32.0,
                s.linear([-135.0, 290.0, -173.0, -248.0, 143.0, -45.0]) / 32.0 - 1.5 * s.octupole(),
            ];
            v.powi(3) * polynomial(v, terms)
        });
        v.powi(3) * series
    }

    /// Its binding energy: the Hamiltonian with no radial momentum.
    fn energy(&self, r: f64) -> f64 {
        let (u, p, nu) = (r.recip(), self.tangential_momentum(r), self.nu);
        let (p2, pi2) = (p * p, PI * PI);
        // Each row goes with one more power of 1/r, and is a polynomial in p².
        let kinetic = [
            0.5,
            (3.0 * nu - 1.0) / 8.0,
            self.of([1.0, -5.0, 5.0]) / 16.0,
            self.of([-5.0, 35.0, -70.0, 35.0]) / 128.0,
        ];
        let first = [
            -1.0,
            -(3.0 + nu) / 2.0,
            self.of([5.0, -20.0, -3.0]) / 8.0,
            self.of([-7.0, 42.0, -53.0, -5.0]) / 16.0,
        ];
        let second = [0.5, 2.5 + 4.0 * nu, self.of([-27.0, 136.0, 109.0]) / 16.0];
        let third = [
            -(1.0 + 3.0 * nu) / 4.0,
            self.of([-25.0, pi2 / 8.0 - 335.0 / 6.0, -23.0]) / 8.0,
        ];
        let orbital = [
            p2 * polynomial(p2, kinetic),
            polynomial(p2, first),
            polynomial(p2, second),
            polynomial(p2, third),
            0.125 + (109.0 / 12.0 - 21.0 / 32.0 * pi2) * nu,
        ];
        self.series(u.sqrt(), orbital, |s| {
            let spin_orbit = s.linear([3.0, 1.0]) / 2.0
                + p2 * s.linear([-5.0, 21.0, -13.0, -3.0]) / 8.0
                + u * s.linear([-5.0, -3.0, 2.0])
                + p2 * p2 * s.linear([7.0, -44.0, 95.0, -92.0, 29.0, 5.0]) / 16.0
                + p2 * u * s.linear([54.0, -312.0, 163.0, 134.0, -39.0]) / 16.0
                + u * u * s.linear([75.0, 91.0, -80.0, -2.0]) / 8.0;
            let moving = [
                s.of([-3.0, 18.0, -3.0]),
                s.of([2.0, -10.0, 2.0]),
                -6.0 * s.share,
            ];
            let bound = [s.of([-4.0, 2.0]), s.of([3.0, -0.5]), s.of([3.0, -0.5])];
            let spin_spin = s.quadrupole()
                + p2 * s.quadratic(moving, [10.0 * nu, -4.0 * nu, -12.0 - 8.0 * nu]) / 8.0
                + u * s.quadratic(bound, [-6.0, 6.0, 6.0]);
            u * u * (p * spin_orbit + u * spin_spin + p * u * u * s.octupole())
        })
    }

    /// The power lost to gravitational waves and into the horizons, at angular frequency `omega`
    /// (Blanchet, Living Rev. Relativity 17, 2; Ossokine et al., arXiv:1502.01747).
    fn flux(&self, omega: f64) -> f64 {
        let (v, nu) = (omega.cbrt(), self.nu);
        let tail = 6_643_739_519.0 / 69_854_400.0 + 16.0 / 3.0 * PI * PI
            - 1712.0 / 105.0 * (EULER_GAMMA + (4.0 * v).ln());
        let orbital = [
            1.0,
            -1247.0 / 336.0 - 35.0 / 12.0 * nu,
            self.of([-44711.0 / 9072.0, 9271.0 / 504.0, 65.0 / 18.0]),
            self.of([
                tail,
                41.0 / 48.0 * PI * PI - 134_543.0 / 7776.0,
                -94403.0 / 3024.0,
                -775.0 / 324.0,
            ]),
        ];
        let odd = [
            4.0,
            -8191.0 / 672.0 - 583.0 / 24.0 * nu,
            self.of([-16285.0 / 504.0, 214_745.0 / 1728.0, 193_385.0 / 3024.0]),
        ];
        let series = self.series(v, orbital, |s| {
            // This side's part of the papers' S and δΣ along the orbital angular momentum.
            let linear =
                |total, difference| s.a[2] * (total * s.share + difference * s.of([1.0, -2.0]));
            let terms = [
                linear(-4.0, -1.25),
                s.quadratic([-89.0, -89.0, 198.0], [-206.0, -206.0, 372.0]) / 96.0,
                linear(272.0 / 9.0 * nu - 4.5, 10.75 * nu - 13.0 / 16.0)
                    - s.a[2] * (s.share * s.share + 3.0 * s.a[2] * s.a[2]) / 4.0,
                PI * linear(-16.0, -31.0 / 6.0),
                linear(
                    self.of([476_645.0 / 6804.0, 6172.0 / 189.0, -2810.0 / 27.0]),
                    self.of([9535.0 / 336.0, 1849.0 / 126.0, -1501.0 / 36.0]),
                ),
                PI * linear(
                    13879.0 / 72.0 * nu - 3485.0 / 96.0,
                    130_583.0 / 2016.0 * nu - 7163.0 / 672.0,
                ),
            ];
            v.powi(3) * polynomial(v, terms)
        });
        6.4 * nu * v.powi(10) * (series + PI * v.powi(3) * polynomial(v * v, odd))
    }

    /// The inward momentum with which the orbit sheds its energy, or `None` where it is not stable.
    pub(super) fn inward_momentum(&self, r: f64) -> Option<f64> {
        let (v, nu) = (r.sqrt().recip(), self.nu);
        let rise = self.energy(r * (1.0 + STEP)) - self.energy(r * (1.0 - STEP));
        let speed = 2.0 * STEP * r * self.flux(self.frequency(r)) / rise;
        // Spins in the plane move the holes radially even with no radial momentum.
        let drift = self.series(v, [], |s| {
            let ([ax, ay, az], [_, by, bz]) = (s.a, s.b);
            let two_spins = (1.0 - s.share) * (s.of([1.0, 5.0]) * ay + s.of([6.0, 7.0]) * by) / 4.0;
            v.powi(7) * ax * (two_spins + v * s.of([7.5, -3.0]) * (ay * bz - az * by))
        });
        let third = -self.of([363.0, 430.0 + 3.0 * PI * PI, 159.0, 3.0]) / 48.0;
        let orbital = [
            1.0,
            -(7.0 + nu) / 2.0,
            self.of([47.0, 41.0, -1.0]) / 8.0,
            third,
        ];
        let mobility = self.series(v, orbital, |s| {
            let own = [s.of([0.5, 3.5, 0.5]), -2.25 * s.share, -2.25 * s.share];
            let terms = [
                s.linear([4.0, 3.0, 5.0]) / 4.0,
                s.quadratic(own, [3.0 - nu, 1.5 + nu, 1.5 + nu]),
                s.linear([-53.0, -92.0, -199.0, 193.0, 2.0, 5.0]) / 16.0,
            ];
            v.powi(5) * polynomial(v, terms)
        });
        // Hamilton's equation for r, to first order in the radial momentum.
        let inward = (speed - drift) / mobility;
        (rise > 0.0 && inward >= 0.0).then_some(inward)
    }
}
