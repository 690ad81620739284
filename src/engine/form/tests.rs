use super::*;
use crate::program::Program;
use crate::syntax::{library, load_onto};
use crate::term::Term;

fn lowered(term: &Term) -> RegisterForm {
    RegisterForm::of_term(&Program::default(), term, Options::default()).unwrap()
}

fn listing(term: &Term) -> String {
    lowered(term).to_string()
}

fn for_loop(body: Term) -> Term {
    Term::co([Term::it(body.clone()), Term::ne(), Term::it(body.inv()), Term::ne()])
}

#[test]
fn loops_that_only_add_are_closed() {
    let add = for_loop(Term::su());
    assert_eq!(listing(&add), "main:\n  r1 += r0\n");
    assert_eq!(listing(&for_loop(add.clone())), "main:\n  r2 += r0·r1\n");
    assert_eq!(
        listing(&Term::it(Term::co([Term::su(), add]))),
        "main:\n  r2 += (2·r0⁺·r1 + r0⁺^2 + r0⁺) / 2\n  r1 += r0⁺\n"
    );
}

#[test]
fn swaps_only_rename() {
    let term = Term::co([Term::sw(), Term::su(), Term::sw()]);
    assert_eq!(listing(&term), "main:\n  r1 += 1\n");
}

#[test]
fn a_shared_node_is_lowered_once() {
    let seed = Term::co([Term::select(Term::su(), Term::id(1), Term::pr()), Term::sw()]);
    let term = (0..200).fold(seed, |term, _| Term::co([term.clone(), term]));
    assert!(lowered(&term).routines.len() < 500);
    let counting = (0..200).fold(Term::su(), |term, _| Term::co([term.clone(), term]));
    let total = crate::algebra::Int::ONE << 200;
    assert_eq!(listing(&counting), format!("main:\n  r0 += {total}\n"));
}

#[test]
fn statements_are_lowered_without_their_term() {
    let text = "proc haar(a, b) { b -= a; a += b / 2 }
        proc f(n, a, b, z) { uncall haar(a, b); repeat n { z += (a + 1) * b }; swap a, b }";
    let program = load_onto(&library(), text);
    let [haar, f] = ["haar", "f"].map(|name| program.scope.term(name).unwrap());
    assert_eq!(
        RegisterForm::of_procedure(&program, f, Options::default()).unwrap().to_string(),
        "main:\n  r1 -= e0(r2)\n  r2 += r1\n  r3 += r0⁺·r1·r2 + r0⁺·r2\n  swap r1, r2\n"
    );
    assert!(haar.is_unbuilt() && f.is_unbuilt());
}
