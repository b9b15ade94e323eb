//! Follows surfaces of prescribed expansion inwards from infinity, to a horizon or to a neck.
//!
//! While the level is positive, no member of the family can touch a horizon, by the maximum
//! principle. So the first member at level 0 is the outermost horizon. If instead the
//! level passes a positive minimum and the surfaces pinch, there is none.

use std::f64::consts::PI;

use super::equation::{Equation, Member};
use super::grid::Grid;
use super::harmonics::{Basis, Stretch};
use super::surface::Surface;

/// In clearances. A longer step could carry the surface over a puncture.
const LONGEST_STEP: f64 = 0.4;
/// In clearances. A family that needs shorter steps has ended, or is no longer star-shaped.
const SHORTEST_STEP: f64 = 1e-6;
/// In clearances. The tangent is good to 1e-5, so it can take a step this short alone.
const LAST_STEP: f64 = 1e-7;
/// A search takes a few steps for each halving of its size, or of its distance to a puncture.
const MAX_STEPS: usize = 400;

/// The tails of a horizon's series. Its area then errs by about their square.
const FINEST_TAIL: f64 = 1e-7;
/// The tails of another member, over its least expansion, whose sign they must not change.
const TAIL_PER_MARGIN: f64 = 1e-3;
/// Kinks in the data, as at a halo's edge, may leave tails this many times the wanted ones.
const TOLERATED_EXCESS: f64 = 100.0;
/// The most harmonics. Their dense Jacobian takes 50 MB.
const MAX_HARMONICS: usize = 2500;
/// The highest degree. A surface that needs more is about to stop being star-shaped.
const MAX_DEGREE: usize = 160;

/// A stretch that takes the singularity only this part of the way to infinity leaves more nodes
/// for the rest of the surface.
const STRETCH_SLACK: f64 = 4.0;
/// As good as none.
const NO_STRETCH: f64 = 10.0;
/// The factor by which the best stretch may drift before the basis follows.
const STRETCH_DRIFT: f64 = 3.0;

const LOST: &str = "the surfaces neither reach it nor pinch off";

/// The outermost horizon, or `None` if there is none; or why neither is known.
pub(super) fn search(equation: &Equation) -> Result<Option<Surface>, &'static str> {
    let coarsest = Basis {
        degree: 6,
        order: 2,
        stretch: Stretch([NO_STRETCH; 2]),
    };
    let first = equation
        .start(coarsest)
        .ok_or("light does not expand from any sphere far from it")?;
    let mut member = resolve(equation, first)?.ok_or(LOST)?;
    let mut reach = LONGEST_STEP;
    for _ in 0..MAX_STEPS {
        let to_horizon = -member.level / member.slope;
        if (to_horizon * member.speed).abs() < LAST_STEP {
            return Ok(Some(predict(&member, to_horizon)));
        }
        // A dense shell of matter also turns the level back for a while, but leaves no waist.
        if member.level > 0.0 && member.slope > 0.0 && member.has_waist {
            return Ok(None);
        }
        let longest = reach / member.speed;
        let step = if member.slope < 0.0 {
            to_horizon.clamp(-longest, longest)
        } else {
            longest
        };
        let next = equation.solve(predict(&member, step), member.level + step * member.slope);
        let next = next.filter(|next| !may_skip_a_horizon(&member, next, step));
        match next.map_or(Ok(None), |next| resolve(equation, next))? {
            Some(next) => (member, reach) = (next, LONGEST_STEP.min(1.5 * reach)),
            None => reach = step.abs() * member.speed / 2.0,
        }
        if reach < SHORTEST_STEP {
            break;
        }
    }
    Err(LOST)
}

/// `member` in a basis that resolves it, or `None` if it was too coarse to be close to a solution.
fn resolve(equation: &Equation, mut member: Member) -> Result<Option<Member>, &'static str> {
    for _ in 0..MAX_STEPS {
        let Some(basis) = better_basis(equation, &member)? else {
            return Ok(Some(member));
        };
        match equation.solve(member.surface.on(&Grid::new(basis)), member.level) {
            Some(finer) => member = finer,
            None => break,
        }
    }
    Ok(None)
}

fn predict(member: &Member, step: f64) -> Surface {
    Surface {
        series: &member.surface.series + &member.tangent * step,
        ..member.surface
    }
}

/// Whether the level may have reached 0 unseen, at a minimum between two members `step` apart.
fn may_skip_a_horizon(before: &Member, after: &Member, step: f64) -> bool {
    if after.slope < 0.0 || before.slope >= 0.0 {
        return false;
    }
    // About its minimum the level is convex, so it stays above the crossing of the two tangents.
    let crossing = (after.level - before.level - step * after.slope) / (before.slope - after.slope);
    let floor = before.level + crossing * before.slope;
    let is_convex = (0.0..=step).contains(&crossing);
    !(is_convex && after.level > 0.0 && floor > 0.5 * before.level.min(after.level))
}

/// The basis to change to, unless that of `member` resolves it.
fn better_basis(equation: &Equation, member: &Member) -> Result<Option<Basis>, &'static str> {
    let old = member.surface.basis;
    let wanted = FINEST_TAIL.max(TAIL_PER_MARGIN * member.margin);
    let [polar, azimuthal] = member.surface.tails();
    let mut new = old;
    if polar > wanted {
        new.stretch = best_stretch(equation, &member.surface);
        let drift = |pole: usize| (new.stretch.0[pole] / old.stretch.0[pole]).ln().abs();
        if drift(0).max(drift(1)) < STRETCH_DRIFT.ln() {
            new.degree += 2 * old.degree.div_ceil(6);
        }
    } else if azimuthal > wanted {
        new.order += 2;
        new.degree = new.degree.max(new.order);
    }
    if new.len() <= MAX_HARMONICS && new.degree <= MAX_DEGREE {
        Ok((new != old).then_some(new))
    } else if polar.max(azimuthal) < TOLERATED_EXCESS * wanted {
        Ok(None)
    } else {
        Err("the surfaces are too distorted to resolve")
    }
}

/// The stretch that resolves the bump which a puncture makes at a pole.
fn best_stretch(equation: &Equation, surface: &Surface) -> Stretch {
    Stretch([0, 1].map(|pole| {
        let ratio =
            surface.log_radius(pole as f64 * PI, 0.0).exp() / equation.punctures[pole].abs();
        // The distance to the puncture vanishes at this −(1 − cos θ)/2.
        let singularity = (ratio + ratio.recip() - 2.0) / 4.0;
        NO_STRETCH.min(STRETCH_SLACK * singularity)
    }))
}
