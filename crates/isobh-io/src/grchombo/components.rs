//! The CCZ4 variables in terms of the ADM ones.

use isobh_fields::{CCZ4_NAMES, Field, GrChomboLayout, Source};

use crate::Job;
use crate::stream::{Samples, sampled_as};

const DIAGONAL: [Field; 3] = [Field::Kxx, Field::Kyy, Field::Kzz];

/// A variable of the file.
pub(super) struct Component {
    pub name: String,
    pub value: Value,
    /// GRChombo's code for the reflections that change its sign.
    pub parity: u8,
}

/// How a component follows from conformally flat data, γᵢⱼ = δᵢⱼ/χ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Constant(f64),
    Field(Field),
    /// χ = 1/γₓₓ.
    Chi,
    /// K = χ δⁱʲKᵢⱼ.
    Trace,
    /// Aᵢⱼ = χ (Kᵢⱼ − δᵢⱼ δᵏˡKₖₗ/3), for this component of Kᵢⱼ.
    Traceless(Field),
}

pub(super) fn is_conformally_flat(source: &dyn Source) -> bool {
    let [xx, xy, xz, yy, yz, zz] = Field::METRIC.map(|field| sampled_as(source, field));
    xx.is_some() && [yy, zz] == [xx; 2] && [xy, xz, yz] == [None; 3]
}

/// The components in the file's order: those of CCZ4, the trailing ones, and the extra fields.
pub(super) fn components(job: &Job<'_>, layout: &GrChomboLayout) -> Vec<Component> {
    type Variable = (&'static [Field], fn(Field) -> Value);
    const ZERO: Value = Value::Constant(0.0);
    let identity = |field: Field| Value::Constant(f64::from(u8::from(parity(field) == 0)));
    // Each variable has the parity of the field beside it.
    let variables: [Variable; 9] = [
        (&[Field::Lapse], |_| Value::Chi),
        (&Field::METRIC, identity),
        (&[Field::Lapse], |_| Value::Trace),
        (&Field::CURVATURE, Value::Traceless),
        (&[Field::Lapse], |_| ZERO),
        (&Field::SHIFT, |_| ZERO),
        (&[Field::Lapse], Value::Field),
        (&Field::SHIFT, Value::Field),
        (&Field::SHIFT, |_| ZERO),
    ];
    let ccz4 = (variables.into_iter()).flat_map(|(fields, value)| {
        fields
            .iter()
            .map(move |&field| (value(field), parity(field)))
    });
    let trailing = (layout.trailing_components().iter()).map(|name| (name.as_str(), (ZERO, 0)));
    let extra = (job.extra_fields().into_iter())
        .map(|field| (field.name(), (Value::Field(field), parity(field))));

    let mut components: Vec<Component> = Vec::new();
    for (name, (value, parity)) in CCZ4_NAMES
        .into_iter()
        .zip(ccz4)
        .chain(trailing)
        .chain(extra)
    {
        let value = if value.is_zero(job.source) {
            ZERO
        } else {
            value
        };
        // An extra field that is also listed as a trailing component takes that place.
        match components.iter_mut().find(|each| each.name == name) {
            Some(listed) => (listed.value, listed.parity) = (value, parity),
            None => components.push(Component {
                name: name.to_owned(),
                value,
                parity,
            }),
        }
    }
    components
}

/// [`Component::parity`] for `field`.
fn parity(field: Field) -> u8 {
    match field.is_odd() {
        [false, false, false] => 0,
        [true, false, false] => 1,
        [false, true, false] => 2,
        [false, false, true] => 3,
        [true, true, false] => 4,
        [false, true, true] => 5,
        [true, false, true] => 6,
        [true, true, true] => 7,
    }
}

impl Value {
    /// The fields to sample for it.
    pub fn fields(self) -> Vec<Field> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Field(field) => vec![field],
            Self::Chi => vec![Field::Gxx],
            Self::Traceless(field) if !DIAGONAL.contains(&field) => vec![Field::Gxx, field],
            Self::Trace | Self::Traceless(_) => [&[Field::Gxx], &DIAGONAL[..]].concat(),
        }
    }

    /// Puts its values in `out`, from the `samples` of its [`Value::fields`].
    pub fn compute(self, samples: &Samples<'_>, out: &mut [f64]) {
        match self {
            Self::Constant(value) => return out.fill(value),
            Self::Field(field) => return out.copy_from_slice(samples.values(field)),
            Self::Chi => out.fill(1.0),
            Self::Traceless(field) if !DIAGONAL.contains(&field) => {
                out.copy_from_slice(samples.values(field));
            }
            Self::Trace | Self::Traceless(_) => {
                let [xx, yy, zz] = DIAGONAL.map(|field| samples.values(field));
                for (point, trace) in out.iter_mut().enumerate() {
                    *trace = xx[point] + yy[point] + zz[point];
                }
                if let Self::Traceless(field) = self {
                    for (value, whole) in out.iter_mut().zip(samples.values(field)) {
                        *value = whole - *value / 3.0;
                    }
                }
            }
        }
        for (value, metric) in out.iter_mut().zip(samples.values(Field::Gxx)) {
            *value /= metric;
        }
    }

    fn is_zero(self, source: &dyn Source) -> bool {
        let vanishes = |field| field == Field::Gxx || sampled_as(source, field).is_none();
        !matches!(self, Self::Constant(_) | Self::Chi) && self.fields().into_iter().all(vanishes)
    }
}
