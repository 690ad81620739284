//! Every rule gives a true formula.

use fastrand::Rng;

use super::Law;
use crate::algebra::Expr;
use crate::limits::Meter;

#[test]
fn the_laws_hold() {
    let (mut rng, meter) = (Rng::with_seed(1), &mut Meter::default());
    for &law in Law::ALL {
        for _ in 0..3000 {
            let most = [2, 9, 70][rng.usize(0..3)];
            let operands = [(); 3].map(|()| Expr::constant(rng.i32(-most..=most)));
            assert_eq!(law.at(&operands).eval(&[], meter), Ok(true), "{law:?} at {operands:?}");
        }
    }
}
