//! What the names of Carpet's files and datasets, and its `active` attribute, say.

use isobh_fields::{Field, GridBox};

/// The parts of a name such as `ADMBASE::gxx it=0 tl=0 rl=2 c=0`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct DatasetName {
    pub text: String,
    pub field: Field,
    pub iteration: u64,
    pub map: usize,
    pub level: usize,
    pub component: usize,
}

impl DatasetName {
    /// Nothing for other variables, past time levels and multigrid levels.
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        let (thorn, variable) = words.next()?.split_once("::")?;
        let is = |other: &str| thorn.eq_ignore_ascii_case(other);
        let field = match Field::from_name(variable) {
            Some(field) if is(field.group().thorn) => field,
            Some(field) if is("ProcaBase") && Field::ELECTRIC_FIELD.contains(&field) => field,
            None if is("StaticConformal") && variable == "psi" => Field::ConformalFactor,
            _ => return None,
        };
        let mut name = Self {
            text: text.into(),
            field,
            iteration: 0,
            map: 0,
            level: 0,
            component: 0,
        };
        for word in words {
            let (key, value) = word.split_once('=')?;
            let value: u32 = value.parse().ok()?;
            match key {
                "it" => name.iteration = value.into(),
                "m" => name.map = value as usize,
                "rl" => name.level = value as usize,
                "c" => name.component = value as usize,
                _ if value == 0 => {}
                _ => return None,
            }
        }
        Some(name)
    }

    pub fn is_from(&self, thorn: &str) -> bool {
        (self.text.split_once("::")).is_some_and(|(own, _)| own.eq_ignore_ascii_case(thorn))
    }
}

/// Whether a dataset holds the rest-mass density of a fluid.
pub(super) fn is_fluid(text: &str) -> bool {
    let variable = text.split(' ').next().unwrap_or_default();
    variable.eq_ignore_ascii_case("HydroBase::rho")
}

/// Whether a file of this name would hold `field` in three dimensions.
pub(super) fn suggests(file_name: &str, field: Field) -> bool {
    const SLICES: [&str; 7] = ["x", "y", "z", "d", "xy", "xz", "yz"];
    let name = file_name.replace("::", "-");
    let mut parts = name.split('.');
    let stem = parts.next().unwrap_or_default();
    let stems = [field.group().file, field.name()];
    stems.iter().any(|each| each.eq_ignore_ascii_case(stem))
        && !parts.any(|part| SLICES.contains(&part))
}

/// The boxes of an `active` attribute, in the units of `iorigin`.
///
/// Each is written `([lower]:[upper]:[stride]/...)`, with both ends included.
pub(super) fn active_regions(text: &str) -> Option<Vec<GridBox>> {
    let (_, boxes) = text.split_once('{')?;
    let (boxes, _) = boxes.split_once('}')?;
    boxes.split('(').skip(1).map(active_region).collect()
}

fn active_region(text: &str) -> Option<GridBox> {
    let mut vectors = text.split('[').skip(1).map(|vector| {
        let numbers = vector.split_once(']')?.0.split(',');
        let numbers: Option<Vec<i32>> = numbers.map(|word| word.trim().parse().ok()).collect();
        Some(<[i32; 3]>::try_from(numbers?).ok()?.map(i64::from))
    });
    let (lower, upper, stride) = (vectors.next()??, vectors.next()??, vectors.next()??);
    stride.iter().all(|&step| step > 0).then(|| {
        GridBox::from_ends(|axis| {
            (
                lower[axis].div_euclid(stride[axis]),
                upper[axis].div_euclid(stride[axis]),
            )
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dataset_names_may_leave_out_any_part() {
        let name = DatasetName::parse("TMUNUBASE::eTxy it=128 tl=0 m=1 rl=3 c=17").unwrap();
        let parts = (name.iteration, name.map, name.level, name.component);
        assert_eq!((name.field, parts), (Field::Txy, (128, 1, 3, 17)));
        let name = DatasetName::parse("ADMBase::alp it=0 tl=0 rl=1").unwrap();
        assert_eq!((name.field, name.component), (Field::Lapse, 0));
        for other in ["ADMBASE::gxx it=0 tl=1 rl=0", "ADMBASE::dtalp it=0", "gxx"] {
            assert_eq!(DatasetName::parse(other), None);
        }
    }

    #[test]
    fn active_regions_are_divided_by_their_stride() {
        let text = "bboxset<CCTK_INT4,3>(set<bbox>:{\
            ([6,-2,10]:[14,2,10]:[4,4,4]/[1,-1,2]:[3,0,2]/[3,2,1]/6),\
            ([18,2,2]:[18,2,2]:[4,4,4]/[4,0,0]:[4,0,0]/[1,1,1]/1)},stride:[4,4,4],offset:[2,2,2])";
        let expected = [
            GridBox::new([1, -1, 2], [3, 2, 1]),
            GridBox::new([4, 0, 0], [1; 3]),
        ];
        assert_eq!(active_regions(text).unwrap(), expected);
        assert_eq!(
            active_regions("bboxset(set<bbox>:{},stride:[1,1,1])"),
            Some(vec![])
        );
        assert_eq!(active_regions("{([1,1,1]:[2,2,2]:[0,1,1])}"), None);
    }
}
