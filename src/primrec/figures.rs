//! Encodes Figure 11's forms, with `prec` as in Figures 12 and 13 or with a smaller history.
//!
//! `theories/` defines the same terms in Coq and proves them correct, and a test compares the two.

use std::sync::Arc;

use super::declare::is_addition;
use super::lemma::{self, FunctionClaim, filled, kept};
use super::meaning::call;
use super::{Encoder, NotAForm, named};
use crate::algebra::{Expr, Function, Relation};
use crate::circuit::{Operators, below, rewire};
use crate::program::{Claim, Combinator, Encoding, Role, Sort};
use crate::source::Span;
use crate::term::{Note, Term};

/// How the loop of `prec` gets rid of the old value `r` in each round.
#[derive(Clone, Copy, PartialEq)]
enum History {
    /// `s ↦ mkpair s r`, on the wires `s a n r`.
    Paired,
    /// The library's `push`, on the wires `t s a n r`.
    Pushed,
    /// The step adds to `r` in place, on the wires `r a n`.
    None,
}

impl Encoder<'_> {
    pub(super) fn form(
        &mut self,
        function: &Arc<Function>,
        form: &Combinator,
        span: Span,
    ) -> Result<Term, NotAForm> {
        let Operators { mkpair, unpair, .. } = self.operators;
        let parts = form.parts().into_iter().map(|part| self.encode(part));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        // `n 0 ↦ F(n), n`
        let beside = |index: usize| Term::co([Term::sw(), parts[index].clone()]);
        Ok(match form {
            Combinator::Zero => Term::id(2),
            Combinator::Succ => Term::co([Term::su(), self.via(Term::sw())]),
            Combinator::Left => self.via(Term::co([below(1, unpair.clone()), rewire([1])])),
            Combinator::Right => self.via(Term::co([below(1, unpair.clone()), rewire([2])])),
            Combinator::Pair(..) => self.via(Term::co([
                below(1, beside(0)),
                below(2, beside(1)),
                rewire([0, 3]),
                below(2, mkpair.clone()),
                rewire([2]),
            ])),
            Combinator::Comp(..) => self.via(Term::co([
                below(1, beside(1)),
                rewire([0, 2, 3, 1]),
                below(2, parts[0].clone()),
                rewire([2]),
            ])),
            Combinator::Prec(base, step) => {
                let history = match self.encoding {
                    Encoding::Paper => History::Paired,
                    _ if self.program.primrecs.role(step) == Role::Adds => History::None,
                    _ => History::Pushed,
                };
                let rounds =
                    Term::it(named(self.round(history, &parts[1]), "R", &[&parts[1]], span));
                let rounds = rounds.noted(Note::Place(span, Vec::new()));
                self.state_rounds(function, base, history, &rounds);
                self.prec(history, [&parts[0], &parts[1]], rounds, span)
            }
        })
    }

    /// Figure 12a: from `h`, which takes `z n 0…` to `F(n), z` and garbage, an encoding of `F`.
    fn via(&self, h: Term) -> Term {
        Term::co([h.clone(), self.operators.inc.clone(), h.inv()])
    }

    /// Figure 12.
    fn prec(&self, history: History, parts: [&Term; 2], rounds: Term, span: Span) -> Term {
        // `z ⟨a, n⟩ 0… ↦ z, n, F(a), a, 0…`
        let mut h = vec![
            below(1, self.operators.unpair.clone()),
            rewire([0, 2, 3, 1]),
            below(2, parts[0].clone()),
        ];
        let rounds = below(1, rounds);
        h.extend(match history {
            History::Paired => vec![rewire([0, 1, 4, 3, 5, 2]), rounds, rewire([5, 0])],
            History::Pushed => vec![rewire([0, 1, 4, 5, 3, 6, 2]), rounds, rewire([6, 0])],
            History::None => vec![rounds, rewire([2])],
        });
        named(self.via(named(Term::co(h), "H", &parts, span)), "prec", &parts, span)
    }

    /// Figure 13, and its two variants.
    fn round(&self, history: History, g: &Term) -> Term {
        let Operators { mkpair, unpair, push, .. } = self.operators;
        let (pack, unpack) = (|at| below(at, mkpair.clone()), |at| below(at, unpair.clone()));
        // Figures 13a and 13b: `s a n r 0… ↦ a, n, G⟨a, ⟨n, r⟩⟩, s, r, 0…`
        let advance = [
            pack(2),
            pack(1),
            below(1, Term::sw()),
            below(1, g.clone()),
            unpack(2),
            unpack(3),
            rewire([2, 3, 1, 0, 4]),
        ];
        let count_and =
            |save: &Term| Term::pa([Term::id(1), Term::su(), Term::id(1), save.clone()]);
        match history {
            History::Paired => {
                Term::co(advance.into_iter().chain([count_and(mkpair), rewire([3, 0, 1, 2])]))
            }
            History::Pushed => Term::co([
                below(1, Term::co(advance)),
                rewire([1, 2, 3, 0]),
                count_and(push),
                rewire([3, 4]),
            ]),
            History::None => {
                Term::co([pack(2), pack(1), g.clone(), unpack(1), unpack(2), below(2, Term::su())])
            }
        }
    }

    /// States that `n` rounds take `F(a)` to the value of `prec F G` at `⟨a, n⟩`.
    fn state_rounds(
        &mut self,
        function: &Function,
        base: &Arc<Function>,
        history: History,
        rounds: &Term,
    ) {
        let unpacked = &function.body.expressions()[0].calls()[0];
        self.state(function, "rounds_natural", lemma::natural(unpacked));
        let (a, n) = (0, 1);
        let result = (call(base, [Expr::Var(a)]), lemma::value(unpacked));
        let (saved, wires): (&[&str], _) = match history {
            History::Paired => (&["s"], vec![kept(n), filled(2), kept(a), filled(n), result]),
            History::Pushed => {
                (&["t", "s"], vec![kept(n), filled(2), filled(3), kept(a), filled(n), result])
            }
            History::None => (&[], vec![kept(n), result, kept(a), filled(n)]),
        };
        let saved: Vec<_> = saved.iter().map(|&name| (name, Sort::Output)).collect();
        let lemma = FunctionClaim::new(unpacked, &saved, lemma::run(rounds, wires));
        self.state(function, "rounds", lemma.by_induction(unpacked));
        if history == History::None && is_addition(&self.program.primrecs, function) {
            // A step that calls this function needs no history only because of what it computes.
            let sum = Expr::Var(a) + Expr::Var(n);
            let claim = Claim::Compare(lemma::value(unpacked), Relation::Eq, sum);
            self.state(
                function,
                "adds",
                FunctionClaim::new(unpacked, &[], claim).by_induction(unpacked),
            );
        }
    }
}
