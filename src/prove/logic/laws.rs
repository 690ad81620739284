//! What the operators mean, as formulas that hold for all integers `x`, `y` and `z`.

use crate::algebra::{Condition, Expr, Operator, Relation};

macro_rules! laws {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Law {
            $($(#[$doc])* $name,)*
        }

        #[cfg(test)]
        impl Law {
            pub const ALL: &[Law] = &[$(Law::$name),*];
        }
    };
}

laws! {
    Division,
    /// A multiple of a positive number is 0, or at least as large.
    Multiple,
    Root,
    Abs,
    Min,
    Max,
    Monus,
    Mkpair,
    Unpair,
    Power,
    PowerOfSum,
    PowerGrows,
    ShiftLeft,
    ShiftRight,
    Xor,
    Or,
    /// It commutes, and is bounded by an operand that is not negative.
    And,
    /// With itself, with 0 and with -1.
    AndUnits,
    AndComplement,
    AndMask,
    /// The bits below a position, and those from it on.
    AndSplits,
    AndAssociates,
    XorAssociates,
    XorUndoes,
    AndDistributes,
    OrFits,
}

impl Law {
    pub fn at(self, [x, y, z]: &[Expr; 3]) -> Condition {
        use Operator::{BitAnd, BitOr, BitXor, Div, Mod};
        let (x, y, z) = (|| x.clone(), || y.clone(), || z.clone());
        let n = |value: i32| Expr::constant(value);
        let at_most = |a: Expr, b| a.compare(Relation::Le, b);
        let below = |a: Expr, b| a.compare(Relation::Lt, b);
        let and = |a, b| BitAnd.of([a, b]);
        let xor = |a, b| BitXor.of([a, b]);
        let power = |a, b| Operator::Power.of([a, b]);
        let two_to = |a| power(n(2), a);
        let cases = |value: Expr, test: Condition, yes, no| {
            test.clone().implies(value.clone().equals(yes)) & (!test).implies(value.equals(no))
        };
        match self {
            Law::Division => {
                let (q, r) = (|| Div.of([x(), y()]), || Mod.of([x(), y()]));
                Condition::all([
                    x().equals(y() * q() + r()),
                    below(n(0), y()).implies(at_most(n(0), r()) & below(r(), y())),
                    below(y(), n(0)).implies(at_most(n(0), r()) & below(r() + y(), n(0))),
                    y().equals(n(0)).implies(q().equals(n(0))),
                ])
            }
            Law::Multiple => below(n(0), x()).implies(Condition::all([
                below(n(0), y()).implies(at_most(x(), x() * y())),
                below(y(), n(0)).implies(at_most(x() * y() + x(), n(0))),
                y().equals(n(0)).implies((x() * y()).equals(n(0))),
            ])),
            Law::Root => {
                let r = || Operator::Sqrt.of([x()]);
                Condition::all([
                    at_most(n(0), r()),
                    below(x(), (r() + n(1)) * (r() + n(1))),
                    at_most(n(0), x()).implies(at_most(r() * r(), x())),
                    at_most(x(), n(0)).implies(r().equals(n(0))),
                ])
            }
            Law::Abs => cases(Operator::Abs.of([x()]), below(x(), n(0)), n(0) - x(), x()),
            Law::Min => cases(Operator::Min.of([x(), y()]), below(x(), y()), x(), y()),
            Law::Max => cases(Operator::Max.of([x(), y()]), below(x(), y()), y(), x()),
            Law::Monus => cases(Operator::Monus.of([x(), y()]), below(x(), y()), n(0), x() - y()),
            Law::Mkpair => {
                let pair = Operator::Mkpair.of([x(), y()]);
                cases(pair, below(x(), y()), y() * y() + x(), x() * x() + x() + y())
            }
            Law::Unpair => {
                let r = || Operator::Sqrt.of([x()]);
                let rest = || x() - r() * r();
                cases(Operator::First.of([x()]), below(rest(), r()), rest(), r())
                    & cases(Operator::Second.of([x()]), below(rest(), r()), r(), rest() - r())
            }
            Law::Power => {
                cases(power(x(), y()), below(n(0), y()), x() * power(x(), y() - n(1)), n(1))
            }
            Law::PowerOfSum => (at_most(n(0), y()) & at_most(n(0), z()))
                .implies(power(x(), y() + z()).equals(power(x(), y()) * power(x(), z()))),
            Law::PowerGrows => below(n(0), x()).implies(
                below(n(0), power(x(), y()))
                    & at_most(y(), z()).implies(at_most(power(x(), y()), power(x(), z()))),
            ),
            Law::ShiftLeft => Operator::ShiftLeft.of([x(), y()]).equals(x() * two_to(y())),
            Law::ShiftRight => {
                Operator::ShiftRight.of([x(), y()]).equals(Div.of([x(), two_to(y())]))
            }
            Law::Xor => xor(x(), y()).equals(x() + y() - n(2) * and(x(), y())),
            Law::Or => BitOr.of([x(), y()]).equals(x() + y() - and(x(), y())),
            Law::And => {
                let both = || and(x(), y());
                Condition::all([
                    both().equals(and(y(), x())),
                    at_most(n(0), x()).implies(at_most(n(0), both()) & at_most(both(), x())),
                    (below(x(), n(0)) & below(y(), n(0))).implies(at_most(both(), x())),
                ])
            }
            Law::AndUnits => Condition::all([
                x().equals(y()).implies(and(x(), y()).equals(x())),
                y().equals(n(0)).implies(and(x(), y()).equals(n(0))),
                y().equals(n(-1)).implies(and(x(), y()).equals(x())),
            ]),
            Law::AndComplement => and(x(), n(-1) - y()).equals(x() - and(x(), y())),
            Law::AndMask => y()
                .equals(two_to(z()) - n(1))
                .implies(and(x(), y()).equals(Mod.of([x(), two_to(z())]))),
            Law::AndSplits => {
                let [high, low] = [Div, Mod].map(|part| {
                    and(part.clone().of([x(), two_to(z())]), part.of([y(), two_to(z())]))
                });
                and(x(), y()).equals(two_to(z()) * high + low)
            }
            Law::AndAssociates => and(and(x(), y()), z()).equals(and(x(), and(y(), z()))),
            Law::XorAssociates => xor(xor(x(), y()), z()).equals(xor(x(), xor(y(), z()))),
            Law::XorUndoes => z().equals(xor(x(), y())).implies(Condition::all([
                xor(z(), y()).equals(x()),
                xor(y(), z()).equals(x()),
                xor(z(), x()).equals(y()),
                xor(x(), z()).equals(y()),
            ])),
            Law::AndDistributes => {
                and(xor(x(), y()), z()).equals(xor(and(x(), z()), and(y(), z())))
            }
            Law::OrFits => {
                let fits = |a: Expr| at_most(n(0), a.clone()) & below(a, two_to(z()));
                (fits(x()) & fits(y())).implies(below(x() + y() - and(x(), y()), two_to(z())))
            }
        }
    }
}
