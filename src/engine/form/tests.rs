use super::*;

fn listing(term: &Term) -> String {
    Form::lower(term, &Default::default(), false).to_string()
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
    assert!(Form::lower(&term, &Default::default(), false).routines.len() < 500);
    let counting = (0..200).fold(Term::su(), |term, _| Term::co([term.clone(), term]));
    let total = crate::algebra::Int::ONE << 200;
    assert_eq!(listing(&counting), format!("main:\n  r0 += {total}\n"));
}
