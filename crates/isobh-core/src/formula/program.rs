//! A formula as a list of steps, each of which is worked out once however often it is used.

use std::collections::HashMap;

use super::function::Function;
use crate::Taylor;
use crate::numerics::estimate::{Estimate, WideSeries, with_enough_digits};
use crate::numerics::taylor::Scalar;
use crate::numerics::wide::{Wide, Widest};
use crate::numerics::work;

/// The work of a step besides its arithmetic, for each coefficient.
const STEP_WORK: usize = 60;

/// The place of a step in its program.
pub(super) type Slot = usize;

#[derive(Clone, Debug)]
enum Step {
    Radius,
    Constant(Widest),
    Call(Function, Vec<Slot>),
}

/// Steps that each use only earlier ones. The last is the result.
#[derive(Clone, Debug)]
pub(super) struct Program(Vec<Step>);

/// A program that is being written.
pub(super) struct Builder {
    steps: Vec<Step>,
    numbers: HashMap<u64, Slot>,
    calls: HashMap<(Function, Vec<Slot>), Slot>,
}

impl Builder {
    pub(super) const RADIUS: Slot = 0;
    pub(super) const PI: Slot = 1;
    pub(super) const E: Slot = 2;

    pub(super) fn new() -> Self {
        let constants = [Widest::pi(), Widest::ONE.exp()].map(Step::Constant);
        Self {
            steps: [Step::Radius].into_iter().chain(constants).collect(),
            numbers: HashMap::new(),
            calls: HashMap::new(),
        }
    }

    pub(super) fn number(&mut self, value: f64) -> Slot {
        *self.numbers.entry(value.to_bits()).or_insert_with(|| {
            self.steps.push(Step::Constant(value.into()));
            self.steps.len() - 1
        })
    }

    pub(super) fn constant(&self, slot: Slot) -> Option<Widest> {
        match self.steps[slot] {
            Step::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Appends a call, working it out at once if its arguments are constants. Gives `None` if
    /// that value is not finite.
    pub(super) fn call(&mut self, function: Function, arguments: &[Slot]) -> Option<Slot> {
        if let (Function::Power, &[Self::E, exponent]) = (function, arguments) {
            return self.call(Function::Exp, &[exponent]);
        }
        let key = (function, arguments.to_vec());
        if let Some(&slot) = self.calls.get(&key) {
            return Some(slot);
        }
        let series = |&slot: &Slot| Some(WideSeries::linear(self.constant(slot)?, Wide::ZERO, 0));
        let step = match arguments.iter().map(series).collect::<Option<Vec<_>>>() {
            Some(constants) => {
                let value = function
                    .apply(&constants.iter().collect::<Vec<_>>())
                    .value();
                Step::Constant(Some(value).filter(Scalar::is_finite)?)
            }
            None => Step::Call(function, key.1.clone()),
        };
        self.steps.push(step);
        self.calls.insert(key, self.steps.len() - 1);
        Some(self.steps.len() - 1)
    }

    /// The program of the steps that `result` needs.
    pub(super) fn finish(mut self, result: Slot) -> Program {
        self.steps.truncate(result + 1);
        let mut needed = vec![false; result + 1];
        needed[result] = true;
        for slot in (0..=result).rev() {
            if let (true, Step::Call(_, arguments)) = (needed[slot], &self.steps[slot]) {
                arguments
                    .iter()
                    .for_each(|&argument| needed[argument] = true);
            }
        }
        let (mut steps, mut moved) = (Vec::new(), Vec::new());
        for (mut step, needed) in self.steps.into_iter().zip(needed) {
            moved.push(steps.len());
            if let Step::Call(_, arguments) = &mut step {
                arguments
                    .iter_mut()
                    .for_each(|argument| *argument = moved[*argument]);
            }
            steps.extend(needed.then_some(step));
        }
        Program(steps)
    }
}

impl Program {
    /// The first `count` steps at `r`.
    fn steps<const N: usize>(&self, r: &WideSeries<N>, count: usize) -> Vec<WideSeries<N>> {
        let mut results: Vec<WideSeries<N>> = Vec::with_capacity(count);
        for step in &self.0[..count] {
            work::spend(STEP_WORK * (r.order() + 1));
            results.push(match step {
                _ if work::is_exhausted() => r.constant(Wide::NAN),
                Step::Radius => r.clone(),
                Step::Constant(value) => r.constant(value.resized::<N>()),
                Step::Call(function, slots) => {
                    let arguments = [0, 1, 2, 3].map(|k| &results[slots[k % slots.len()]]);
                    function.apply(&arguments[..slots.len()])
                }
            });
        }
        results
    }

    /// The formula at `r`.
    pub(super) fn run<const N: usize>(&self, r: &WideSeries<N>) -> WideSeries<N> {
        if work::is_exhausted() {
            return r.constant(Wide::NAN);
        }
        self.steps(r, self.0.len()).swap_remove(self.0.len() - 1)
    }

    /// Everything that depends on r and is exponentiated on the way.
    pub(super) fn exponents(&self, r: &Taylor) -> Vec<Taylor> {
        /// An exponent only has to show where a feature lies.
        const ACCURACY: f64 = 1e-20;
        let mut slots = Vec::new();
        for step in &self.0 {
            if let Step::Call(function, arguments) = step {
                slots.extend(function.exponents().iter().map(|&k| arguments[k]));
            }
        }
        slots.retain(|&slot| !matches!(self.0[slot], Step::Constant(_)));
        let count = slots.iter().max().map_or(0, |last| last + 1);
        let is_good =
            |one: &Estimate| one.error.is_infinite() || one.error <= ACCURACY * (1.0 + one.size);
        let all = with_enough_digits!(|all: &Vec<Estimate>| all.iter().all(is_good), |N| {
            let results = self.steps::<N>(&WideSeries::exactly(r), count);
            slots
                .iter()
                .map(|&slot| results[slot].estimate())
                .collect::<Vec<_>>()
        });
        all.into_iter().map(|one| one.series).collect()
    }
}
