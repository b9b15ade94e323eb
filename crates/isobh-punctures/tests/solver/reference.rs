//! The solver against other solvers.

use isobh_punctures::{Body, ConformalData, Hole, Mass, Solution};

use crate::holes::*;
use crate::tables::{self, Table};
use crate::{assert_close, psi, solved};

fn meets(holes: &[Hole], table: &Table) -> Solution {
    let solution = solved(holes);
    assert!(solution.error_estimate() <= 1e-10);
    assert_close(solution.adm_mass(), table.adm_mass, table.tolerance);
    for (hole, &mass) in solution.holes().iter().zip(table.puncture_masses) {
        assert_close(hole.puncture_mass, mass, table.tolerance);
    }
    for &[x, y, z, expected] in table.points {
        assert_close(psi(&solution, [x, y, z]), expected, table.tolerance);
        assert_close(solution.local([x, y, z]).psi, expected, table.tolerance);
    }
    solution
}

#[test]
fn single_holes() {
    meets(
        &[hole(bare(1.0), ZERO, [0.0, 0.0, 0.5], ZERO)],
        &tables::BOOST,
    );
    meets(
        &[hole(bare(0.82), ZERO, ZERO, [0.0, 0.0, 0.6])],
        &tables::SPIN,
    );
    let regular = hole(
        Body::Fixed(hayward()),
        [0.1, -0.2, 0.3],
        [0.1, 0.0, 0.0],
        [0.0, 0.1, 0.4],
    );
    meets(&[regular], &tables::SPINNING_HAYWARD);
}

#[test]
fn vacuum_binaries() {
    let x = 1.168642873;
    meets(
        &binary(
            [0.453; 2].map(bare),
            [x, -x],
            [0.0, 0.3331917498, 0.0],
            [ZERO; 2],
        ),
        &tables::QC0,
    );
    meets(
        &gw150914([0.518419372531011, 0.391923877275946].map(Mass::Bare)),
        &tables::GW150914,
    );
    let spins = [[0.00248, -0.00165, 0.00331], [-0.248, 0.331, 0.413]];
    meets(
        &binary(
            [0.0736, 0.6665].map(bare),
            [7.25, -0.75],
            [-0.000185463, 0.0356274, 0.0],
            spins,
        ),
        &tables::Q10,
    );
}

#[test]
fn binaries_with_matter() {
    let bodies = [0.5; 2].map(|mass| kiselev(Mass::Bare(mass), 0.25, &[]));
    let momentum = [-0.00197639324126052, 0.0977088960741644, 0.0];
    meets(
        &binary(bodies, [4.001, -4.001], momentum, [ZERO; 2]),
        &tables::CHARGED,
    );
    meets(
        &kiselev_binary([0.6, 0.4].map(Mass::Bare)),
        &tables::KISELEV_BINARY,
    );
    meets(&halo_binary(hernquist()), &tables::HALO_BINARY);
}

#[test]
fn the_bare_masses_of_gw150914_are_those_of_nrpy() {
    let masses = [36.0 / 65.0, 29.0 / 65.0];
    let solution = solved(&gw150914(masses.map(Mass::Puncture)));
    for (hole, (bare, mass)) in
        (solution.holes().iter()).zip([0.5184199353, 0.3919356799].into_iter().zip(masses))
    {
        assert_close(hole.bare_mass, bare, 1e-9);
        assert_close(hole.puncture_mass, mass, 1e-11);
    }
}

#[test]
fn puncture_masses_lead_back_to_the_bare_ones_with_a_fluid() {
    let table = tables::KISELEV_BINARY;
    let masses = [0, 1].map(|hole| Mass::Puncture(table.puncture_masses[hole]));
    let solution = meets(&kiselev_binary(masses), &table);
    assert_close(solution.holes()[0].bare_mass, 0.6, table.tolerance);
    assert_close(solution.holes()[1].bare_mass, 0.4, table.tolerance);
}
