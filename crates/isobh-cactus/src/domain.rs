//! The domain that CoordBase describes, and the index space of each level.

use std::array::from_fn;

use isobh_fields::{Centering, GridBox};

use crate::error::CactusError;
use crate::settings::{AXES, Settings, for_axes};

/// The widest ghost, boundary, buffer or overlap setting, in points.
pub(super) const MAX_WIDTH: i32 = 1000;

/// The coarse grid of a run.
pub(super) struct Domain {
    pub axes: [Axis; 3],
    pub centering: Centering,
    /// `Carpet::max_refinement_levels`.
    pub most_levels: usize,
}

/// The coarse grid along one axis. Pairs are the lower face and the upper one.
pub(super) struct Axis {
    pub physical: [f64; 2],
    /// How many spacings the outermost point lies beyond each face, on every level.
    margin: [f64; 2],
    pub spacing: f64,
    points: i64,
}

impl Domain {
    pub fn read(settings: &Settings) -> Result<Self, CactusError> {
        let centering = settings.lookup("Carpet::refinement_centering");
        let centering = match centering.keyword(&["vertex", "cell"])? {
            "vertex" => Centering::Vertex,
            _ => Centering::Cell,
        };
        let most_levels = settings.lookup("Carpet::max_refinement_levels");
        let most_levels = most_levels.integer(1..=30)? as usize;
        let staggered = (most_levels > 1).then_some(centering == Centering::Cell);
        Ok(Self {
            axes: for_axes(|axis| Axis::read(settings, AXES[axis], staggered))?,
            centering,
            most_levels,
        })
    }

    /// Whether the points of `level` lie half a spacing above its indices.
    pub fn is_offset(&self, level: usize) -> bool {
        self.centering == Centering::Cell && level > 0
    }

    /// The points of `level` nearest to two corners. A tie is settled towards the inside.
    pub fn span(&self, level: usize, lower: [f64; 3], upper: [f64; 3]) -> GridBox {
        // Carpet's own allowance for rounding, in spacings.
        const SLACK: f64 = 1e-10;
        // Far outside any domain, and far from overflow.
        const FARTHEST: f64 = 1e12;
        let place = |axis: usize, coordinate: f64| {
            let axis = &self.axes[axis];
            let coarse = (coordinate - axis.origin()) * axis.spacing.recip();
            let offset = if self.is_offset(level) { 0.5 } else { 0.0 };
            (coarse * (level as f64).exp2() - offset).clamp(-FARTHEST, FARTHEST)
        };
        GridBox::from_ends(|axis| {
            (
                (place(axis, lower[axis]) + 0.5 + SLACK).floor() as i64,
                (place(axis, upper[axis]) - 0.5 - SLACK).ceil() as i64,
            )
        })
    }

    /// The coordinates of the lower (0) or upper (1) corner of the physical domain.
    pub fn corner(&self, side: usize) -> [f64; 3] {
        from_fn(|axis| self.axes[axis].physical[side])
    }

    /// The points of `level` in the physical domain.
    pub fn physical(&self, level: usize) -> GridBox {
        self.span(level, self.corner(0), self.corner(1))
    }

    /// The points of `level` in the domain and its boundary.
    pub fn exterior(&self, level: usize) -> GridBox {
        if level == 0 {
            return GridBox::from_ranges(|axis| 0..self.axes[axis].points);
        }
        let ends: [_; 3] = from_fn(|axis| self.axes[axis].ends(level));
        self.span(level, ends.map(|end| end[0]), ends.map(|end| end[1]))
    }
}

impl Axis {
    /// With refinement, Carpet allows only the boundary staggering that suits its centring.
    fn read(settings: &Settings, axis: char, staggered: Option<bool>) -> Result<Self, CactusError> {
        let get = |name: &str| settings.lookup(&format!("CoordBase::{name}"));
        let step = get(&format!("d{axis}"));
        let count = get(&format!("ncells_{axis}"));
        let (minimum, maximum) = (get(&format!("{axis}min")), get(&format!("{axis}max")));
        let extent = get(&format!("{axis}extent"));
        let cells = || count.integer(0..=i32::MAX).map(|cells| cells as f64);

        let size = get("domainsize").keyword(&["minmax", "extent", "spacing"])?;
        let from_count = size != "spacing"
            && get("spacing").keyword(&["gridspacing", "numcells"])? == "numcells";
        let (physical, upper_setting) = if size == "minmax" {
            ([minimum.real()?, maximum.real()?], &maximum)
        } else {
            let (length, setting) = match size {
                "extent" => (extent.real()?, &extent),
                _ => (step.real()? * cells()?, &step),
            };
            if get(&format!("zero_origin_{axis}")).boolean()? {
                ([minimum.real()?, minimum.real()? + length], setting)
            } else {
                ([-length / 2.0, length / 2.0], setting)
            }
        };
        let length = physical[1] - physical[0];
        if !(0.0..f64::INFINITY).contains(&length) {
            return Err(upper_setting.refuse(format!(
                "the domain runs from {:?} to {:?}; its length must be finite and not negative",
                physical[0], physical[1]
            )));
        }

        let (spacing, spacing_setting) = match from_count {
            true => (length / cells()?, &count),
            false => (step.real()?, &step),
        };
        let factor = settings
            .lookup("Carpet::convergence_factor")
            .integer(2..=MAX_WIDTH)?;
        let power = settings
            .lookup("Carpet::convergence_level")
            .integer(-30..=30)?;
        let spacing = spacing * (factor as f64).powi(power as i32);
        if !(1e-200..1e200).contains(&spacing) {
            return Err(spacing_setting.refuse(format!(
                "the spacing is {spacing:?}, and must be positive, between 1e-200 and 1e200; \
                 note that Cactus truncates a quotient of integers, so write 1.0/2 for a half"
            )));
        }

        let margin = [
            margin(settings, &format!("{axis}_lower"), staggered)?,
            margin(settings, &format!("{axis}_upper"), staggered)?,
        ];
        let intervals = length / spacing + margin[0] + margin[1];
        if !(0.0..f64::from(i32::MAX)).contains(&intervals.round()) {
            return Err(spacing_setting.refuse(format!(
                "it gives {:e} points along {axis}; Carpet takes from 1 to 2^31",
                intervals.round() + 1.0
            )));
        }
        // Carpet's own tolerance.
        if (intervals - intervals.round()).abs() > 1e-3 {
            let cells = intervals.ceil() - margin[0] - margin[1];
            return Err(spacing_setting.refuse(format!(
                "the spacing {spacing:?} does not fit a whole number of times between the \
                 outermost points along {axis}; {:?} would",
                length / cells
            )));
        }
        Ok(Self {
            physical,
            margin,
            spacing,
            points: intervals.round() as i64 + 1,
        })
    }

    /// The coordinates of the outermost points of `level`.
    fn ends(&self, level: usize) -> [f64; 2] {
        let spacing = self.spacing / (level as f64).exp2();
        [
            self.physical[0] - spacing * self.margin[0],
            self.physical[1] + spacing * self.margin[1],
        ]
    }

    /// The coordinate of index 0 on level 0.
    pub fn origin(&self) -> f64 {
        self.ends(0)[0]
    }
}

/// How many spacings the outermost point lies beyond a face, such as `x_lower`.
fn margin(settings: &Settings, face: &str, required: Option<bool>) -> Result<f64, CactusError> {
    let get = |name: &str| settings.lookup(&format!("CoordBase::boundary_{name}_{face}"));
    let staggered = get("staggered").boolean()?;
    if required == Some(!staggered) {
        return Err(get("staggered").refuse(
            "with refinement, every boundary must be staggered if Carpet::refinement_centering \
             is \"cell\", and none if it is \"vertex\"",
        ));
    }
    let outside = match get("internal").boolean()? {
        true => 0,
        false => get("size").integer(0..=MAX_WIDTH)? - 1,
    };
    let shiftout = get("shiftout").integer(-MAX_WIDTH..=MAX_WIDTH)?;
    Ok((outside + shiftout) as f64 + if staggered { 0.5 } else { 0.0 })
}
