//! What a parameter file asks of the refined levels.

use isobh_fields::GridBox;

use crate::domain::{Domain, MAX_WIDTH};
use crate::error::CactusError;
use crate::settings::{AXES, Settings, for_axes};
use crate::symmetry::Symmetry;

/// The settings of Carpet and CarpetRegrid2 that shape the levels. Widths are in points.
pub(super) struct Refinement {
    /// Coarsest first.
    pub levels: Vec<Level>,
    /// Whether a level grows to hold the next.
    pub nests: bool,
    /// A level becomes one box if it fills this much of that box.
    pub min_fraction: f64,
    pub granularity: i64,
    pub snaps: bool,
    pub symmetries: Vec<Symmetry>,
}

/// The settings of one level.
pub(super) struct Level {
    /// The box about each centre that has this level.
    pub requested: Vec<GridBox>,
    pub ghosts: [i64; 3],
    pub buffer: [i64; 3],
    pub overlap: [i64; 3],
    /// How far this level must reach beyond the ghost points of the next.
    pub clearance: i64,
}

impl Refinement {
    pub fn read(settings: &Settings, domain: &Domain) -> Result<Self, CactusError> {
        let get = |name: &str| settings.lookup(&format!("CarpetRegrid2::{name}"));
        let mut requested = vec![Vec::new()];
        for centre in 1..=get("num_centres").integer(0..=10)? {
            for (index, span) in boxes(settings, domain, centre)?.into_iter().enumerate() {
                requested.resize(requested.len().max(index + 2), Vec::new());
                requested[index + 1].push(span);
            }
        }
        Ok(Self {
            levels: (requested.into_iter().enumerate())
                .map(|(level, requested)| Level::read(settings, level, requested))
                .collect::<Result<_, _>>()?,
            nests: get("ensure_proper_nesting").boolean()?,
            min_fraction: get("min_fraction").real()?,
            granularity: get("granularity").integer(1..=MAX_WIDTH)?,
            snaps: get("snap_to_coarse").boolean()?,
            symmetries: Symmetry::read(settings)?,
        })
    }
}

/// The box about one centre on each of its levels, from level 1.
fn boxes(settings: &Settings, domain: &Domain, centre: i64) -> Result<Vec<GridBox>, CactusError> {
    let get = |name: &str| settings.lookup(&format!("CarpetRegrid2::{name}"));
    if !get(&format!("active_{centre}")).boolean()? {
        return Ok(Vec::new());
    }
    let count = get(&format!("num_levels_{centre}"));
    let levels = count.integer(1..=30)? as usize;
    if levels > domain.most_levels {
        return Err(count.refuse(format!(
            "Carpet::max_refinement_levels is {}; raise it to {levels}",
            domain.most_levels
        )));
    }
    let position = for_axes(|axis| get(&format!("position_{}_{centre}", AXES[axis])).real())?;
    let shiftout = get("boundary_shiftout").integer(-MAX_WIDTH..=MAX_WIDTH)?;
    let radius = |level: usize, axis: char| {
        let own = get(&format!("radius_{axis}_{centre}[{level}]")).real()?;
        let common = get(&format!("radius_{centre}[{level}]"));
        match if own < 0.0 { common.real()? } else { own } {
            radius @ 0.0.. => Ok(radius),
            _ => Err(common.refuse(format!(
                "centre {centre} has {levels} levels, so it needs a radius of 0 or more for each \
                 of the indices 1 to {}",
                levels - 1
            ))),
        }
    };
    (1..levels)
        .map(|level| {
            let radius = for_axes(|axis| radius(level, AXES[axis]))?;
            let corner = |sign: f64| std::array::from_fn(|i| position[i] + sign * radius[i]);
            Ok((domain.span(level, corner(-1.0), corner(1.0))).grown([shiftout; 3]))
        })
        .collect()
}

impl Level {
    fn read(
        settings: &Settings,
        level: usize,
        requested: Vec<GridBox>,
    ) -> Result<Self, CactusError> {
        let get = |name: &str| settings.lookup(&format!("Carpet::{name}"));
        // A list with one entry for each level overrides the plain parameter.
        let listed = |name: &str| match get(name).integers()?.as_slice() {
            [] => Ok(None),
            list => match list.get(level) {
                Some(&entry) if entry <= i64::from(MAX_WIDTH) => Ok(Some(entry)),
                _ => Err(get(name).refuse(format!(
                    "level {level} needs an entry from 0 to {MAX_WIDTH}"
                ))),
            },
        };
        let ghosts = match (
            listed("ghost_sizes")?,
            get("ghost_size").integer(-1..=MAX_WIDTH)?,
        ) {
            (Some(width), _) | (None, width @ 0..) => [width; 3],
            _ => for_axes(|i| get(&format!("ghost_size_{}", AXES[i])).integer(0..=MAX_WIDTH))?,
        };
        let order = match listed("prolongation_orders_space")? {
            Some(order) => order,
            None => get("prolongation_order_space").integer(0..=MAX_WIDTH)?,
        };
        let distance = settings.lookup("CarpetRegrid2::min_distance");
        let mut this = Self {
            requested,
            ghosts,
            buffer: [0; 3],
            overlap: [0; 3],
            clearance: distance.integer(0..=MAX_WIDTH)? + order / 2,
        };
        if level == 0 {
            return Ok(this);
        }

        let widened = |name: &str, width: &dyn Fn(i64, i64) -> i64| {
            let additional = get(name).integer(-MAX_WIDTH..=MAX_WIDTH)?;
            for_axes(|axis| match width(ghosts[axis], additional) {
                width @ 0.. => Ok(width),
                width => Err(get(name).refuse(format!("it leaves a width of {width} points"))),
            })
        };
        let substeps = substeps(settings)?;
        let taper = 1 + i64::from(get("use_tapered_grids").boolean()?);
        this.buffer = widened("additional_buffer_zones", &|ghosts, additional| {
            taper * (substeps * ghosts + additional) - ghosts
        })?;
        if get("use_overlap_zones").boolean()? {
            this.overlap = widened("additional_overlap_zones", &|ghosts, additional| {
                2 * (ghosts + additional)
            })?;
        }
        Ok(this)
    }
}

/// How many ghost widths one time step uses up at a refinement boundary.
fn substeps(settings: &Settings) -> Result<i64, CactusError> {
    if !settings.lookup("Carpet::use_buffer_zones").boolean()? {
        return Ok(1);
    }
    let mut steps = settings.lookup("Carpet::num_integrator_substeps");
    if steps.value.integer() == Some(-1) {
        steps = settings.lookup("MoL::MoL_Intermediate_Steps");
    }
    steps.integer(1..=MAX_WIDTH)
}
