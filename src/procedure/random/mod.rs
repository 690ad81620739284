//! Seeded random procedures and arguments for property tests.

mod formulas;
mod plain;
mod scope;
mod whole;

use fastrand::Rng;
pub use plain::program;
pub use scope::Scale;
pub use whole::whole_program;

use crate::algebra::{Cells, Int, List, Value, integer};
use crate::program::{Procedure, Shape, Type};

/// A value of the right type for each parameter. Arrays are mostly equally long.
pub fn arguments(procedure: &Procedure, scale: Scale, rng: &mut Rng) -> Vec<Value> {
    let longest = match scale {
        Scale::Tiny => 3,
        Scale::Small => 6,
        _ => [5, 12, 40][rng.usize(0..3)],
    };
    let usual = rng.usize(longest.min(4) - 1..=longest);
    let is_extreme = scale >= Scale::Large && rng.usize(0..3) == 0;
    let argument = |ty: &Type| {
        let mut length = |at| match ty.stated_length(at) {
            Some(stated) => stated,
            None if ty.shape == Shape::Stack => rng.usize(0..longest.min(5)),
            None if rng.usize(0..20) == 0 => rng.usize(0..=longest),
            None if ty.dimensions() > 1 => usual.min(4),
            None => usual,
        };
        let lengths: Vec<usize> = (0..ty.dimensions()).map(&mut length).collect();
        let mut number = || number(ty.width, scale, is_extreme, rng);
        if lengths.is_empty() {
            return number().into();
        }
        let cells: Cells = (0..lengths.iter().product::<usize>()).map(|_| number()).collect();
        List { lengths: lengths.into(), cells: cells.stored_for(ty.width) }.into()
    };
    procedure.types[..procedure.parameters].iter().map(argument).collect()
}

fn number(width: Option<usize>, scale: Scale, is_extreme: bool, rng: &mut Rng) -> Int {
    let near = Int::from(rng.i32(-3..=3));
    match width {
        Some(width) if rng.bool() => integer::wrap(&near, width),
        Some(width) => integer::wrap(&rng.u128(..).into(), width),
        None if scale == Scale::Tiny => rng.i32(-1..=2).into(),
        None if is_extreme && rng.usize(0..4) == 0 => {
            let edge: Int = (Int::ONE << [31, 32, 62, 63][rng.usize(0..4)]) + near;
            let edge = if rng.bool() { edge } else { -edge };
            if scale == Scale::Huge { edge } else { edge.clamp(i64::MIN.into(), i64::MAX.into()) }
        }
        None if rng.bool() => near,
        None => rng.i32(-40..=40).into(),
    }
}
