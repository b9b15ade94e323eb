//! Loading one tile of a box, with the points around it that the stencils need.

use isobh_fields::{Content, Field, GridBox, Group, Source, Tensor};
use isobh_io::input::{Component, GridData, Level, ReadError};

use crate::CheckError;
use crate::tally::Tally;
use crate::window::Window;

/// A part of one component, and the width of the halo that its stencils need.
#[derive(Clone, Copy)]
pub(super) struct Tile<'a> {
    pub level: &'a Level,
    pub component: &'a Component,
    pub region: GridBox,
    pub halo: usize,
    /// What supplies T_μν, where the files have no place for it.
    pub matter: Option<&'a dyn Source>,
}

impl Tile<'_> {
    /// Fills `window`, and tallies the values of the tile that are not finite.
    pub fn load(
        &self,
        data: &GridData,
        window: &mut Window,
        tally: &mut Tally,
    ) -> Result<(), CheckError> {
        window.reset(self.region.with_halo(self.halo));
        // The halo comes from the component itself where it can, and else from its neighbours.
        let own = window
            .region
            .meet(&self.component.extent)
            .map(|part| (self.component, part));
        let gaps = window.region.without(&self.component.valid);
        let with_halo: Vec<_> = own
            .into_iter()
            .chain(gaps.iter().flat_map(|&gap| self.level.parts(gap)))
            .collect();
        let alone = [(self.component, self.region)];

        // T_ij enters only with the shift, so it is loaded once the shift is known.
        let is_stress = |field: &Field| field.tensor() == Tensor::StressTensor;
        let others = data.fields().filter(|field| !is_stress(field));
        for field in others.chain(data.fields().filter(is_stress)) {
            let (is_used, is_differenced) = match field.tensor() {
                Tensor::Metric | Tensor::Curvature | Tensor::ElectricField => (true, true),
                Tensor::Lapse | Tensor::Shift | Tensor::StressScalar | Tensor::StressVector => {
                    (true, false)
                }
                Tensor::StressTensor => (window.holds_any(&Field::SHIFT), false),
                Tensor::ConformalFactor | Tensor::ArealRadius | Tensor::EnergyDensity => {
                    (false, false)
                }
            };
            let sources = if is_differenced {
                &with_halo[..]
            } else {
                &alone
            };
            if sources
                .iter()
                .all(|(component, _)| component.fields[&field].is_zero())
            {
                continue;
            }
            let layout = window.region;
            let mut target = is_used.then(|| window.fill(field));
            let mut survey = Survey::default();
            for &(component, part) in sources {
                data.read_rows(component, field, part, &mut |start, row| {
                    survey.add(row);
                    if let Some(target) = &mut target {
                        target[layout.position(start)..][..row.len()].copy_from_slice(row);
                    }
                })?;
            }
            if is_used && survey.is_zero() {
                window.clear(field);
            }
            if !survey.is_finite() {
                self.tally_not_finite(data, field, tally)?;
            }
        }
        window.compare_diagonal();
        (self.matter).map_or(Ok(()), |source| self.sample_matter(source, window))
    }

    fn sample_matter(&self, source: &dyn Source, window: &mut Window) -> Result<(), CheckError> {
        let fields: Vec<Field> = (Group::MATTER.into_iter().flat_map(Group::fields))
            .filter(|&field| source.content(field) != Content::Zero)
            .collect();
        window.sample(source, &self.level.lattice, self.region, &fields)
    }

    fn tally_not_finite(
        &self,
        data: &GridData,
        field: Field,
        tally: &mut Tally,
    ) -> Result<(), ReadError> {
        data.read_rows(self.component, field, self.region, &mut |[x, y, z], row| {
            for (x, _) in (x..).zip(row).filter(|(_, value)| !value.is_finite()) {
                if self
                    .component
                    .valid
                    .iter()
                    .any(|part| part.contains([x, y, z]))
                {
                    tally.not_finite += 1;
                    tally.first_not_finite.get_or_insert((field, [x, y, z]));
                } else {
                    tally.not_finite_inactive += 1;
                }
            }
        })
    }

    /// For each point of `part`, how far a stencil can reach from it, up to the halo's width.
    pub fn reaches(&self, part: GridBox) -> Vec<u8> {
        let around = part.with_halo(self.halo);
        let held: Vec<GridBox> = self.level.parts(around).map(|(_, held)| held).collect();
        let gaps = around.without(&held);
        let mut reaches = vec![self.halo as u8; part.len()];
        for distance in (1..=self.halo).rev() {
            for near in gaps
                .iter()
                .filter_map(|gap| gap.with_halo(distance).meet(&part))
            {
                for start in near.rows() {
                    reaches[part.position(start)..][..near.shape[0]].fill(distance as u8 - 1);
                }
            }
        }
        reaches
    }
}

/// Whether values are all zero or all finite, by integer operations that compilers vectorise.
#[derive(Default)]
struct Survey {
    any_bit: u64,
    /// The top bit is set by the carry from an exponent of all ones.
    carries: u64,
}

impl Survey {
    fn add(&mut self, values: &[f64]) {
        let (exponent, least_exponent) = (f64::INFINITY.to_bits(), f64::MIN_POSITIVE.to_bits());
        let (mut any_bit, mut carries) = (self.any_bit, self.carries);
        for value in values {
            any_bit |= value.to_bits();
            carries |= (value.to_bits() & exponent) + least_exponent;
        }
        *self = Self { any_bit, carries };
    }

    fn is_zero(&self) -> bool {
        self.any_bit << 1 == 0
    }

    fn is_finite(&self) -> bool {
        self.carries >> 63 == 0
    }
}
