use super::*;
use crate::syntax;
use crate::term::{ev, random};

fn parse(text: &str) -> Term {
    syntax::parse_term(&mut syntax::library(), text).expect(text)
}

/// A term that needs each law, and what it becomes.
fn example(law: Law) -> (&'static str, &'static str) {
    match law {
        Law::DropIdentity => ("Id 1 ;; Su ;; Id 0 ‖ Ne", "Su ;; Ne"),
        Law::CancelInverse => ("Ne ;; sqrt ;; sqrt⁻¹", "Ne ‖ Id 4"),
        Law::Regroup => ("(Ne ;; Su) ;; (Pr ;; Ne ;; Su)", "Su"),
        Law::FuseParallel => ("Su ‖ Id 1 ;; Id 1 ‖ inc ;; Id 3 ‖ Ne", "Su ‖ inc ‖ Ne"),
        Law::MergeRewirings => ("Id 1 ‖ Sw ;; Sw", "⌊2⌉"),
        Law::SlideRewiring => ("⌊1, 2⌉ ;; inc ;; ⌊2⌉", "Id 1 ‖ inc"),
        Law::IdleLoop => ("It (It (Su ;; Pr))", "Id 3"),
        Law::CancelLoops => ("It ⌊2⌉ ;; It ⌊1, 2⌉", "Id 4"),
        Law::SameBranches => ("If Su (Su ;; Id 1) Su", "Id 1 ‖ Su"),
        Law::FuseBranches => ("If Su Ne (Id 1) ;; If Pr (Id 1) Su", "If (Id 0) Ne Su"),
    }
}

#[test]
fn every_law_is_used_and_is_a_theorem() {
    for &law in Law::ALL {
        let (before, after) = example(law);
        let simplified = simplify(&parse(before));
        assert_eq!(simplified.term, parse(after), "{before}");
        assert!(simplified.laws.iter().any(|used| used == law), "{before}");
    }
    let theory = include_str!("../../theories/Simplify.v").lines();
    let theorems = theory.filter_map(|line| line.strip_prefix("Theorem ")?.split(' ').next());
    let mut theorems: Vec<&str> = theorems.collect();
    let mut laws: Vec<&str> = Law::ALL.iter().map(|law| law.theorem()).collect();
    theorems.sort_unstable();
    laws.sort_unstable();
    assert_eq!(laws, theorems);
}

#[test]
fn random_terms_keep_their_meaning_and_arity_and_never_grow() {
    let (mut rng, mut shrunk) = (fastrand::Rng::with_seed(9), 0);
    for round in 0..3000 {
        let parts = (0..=round % 5).map(|_| random::term(&mut rng, 2 + round % 4, 1 + round % 3));
        let term = Term::co(parts);
        let (simpler, kept) = (simplify(&term).term, simplify_keeping(&term, &Default::default()));
        shrunk += usize::from(simpler.size() < term.size());
        for simpler in [simpler, kept] {
            assert_eq!(simpler.arity(), term.arity(), "{term:?}");
            assert!(simpler.size() <= term.size(), "{term:?}");
            for _ in 0..3 {
                let input = random::wires(&mut rng, term.arity(), 2);
                let mut wires = input.clone();
                ev(&Term::co([term.clone(), simpler.inv()]), &mut wires);
                assert_eq!(wires, input, "{term:?} became {simpler:?}");
            }
        }
    }
    assert!(shrunk > 2000, "{shrunk}");
}

#[test]
fn a_term_cancels_with_its_inverse_however_they_are_bracketed() {
    let mut rng = fastrand::Rng::with_seed(10);
    for _ in 0..1000 {
        let [f, g, h] = [(); 3].map(|()| random::term(&mut rng, 4, 3));
        let there = Term::co([Term::co([f.clone(), g.clone()]), h.clone()]);
        let term = Term::co([there, Term::co([g, h]).inv(), f.inv()]);
        assert_eq!(simplify(&term).term, Term::id(term.arity()), "{term:?}");
    }
}

#[test]
fn shared_and_long_terms_take_linear_work() {
    let doubled = |seed: Term| (0..200).fold(seed, |term, _| Term::co([term.clone(), term]));
    assert_eq!(simplify(&doubled(Term::ne())).term, Term::id(1));
    assert_eq!(simplify(&Term::co([doubled(Term::su()), doubled(Term::pr())])).term, Term::id(1));
    let padded = doubled(Term::co([Term::su(), Term::id(1)]));
    assert_eq!(simplify(&padded).term.size(), doubled(Term::su()).size());
    let there_and_back = [Term::su(), Term::pr()].map(|step| vec![step; 50_000]).concat();
    assert_eq!(simplify(&Term::co(there_and_back)).term, Term::id(1));
}

#[test]
fn back_ends_keep_promises() {
    let mut program = syntax::library();
    syntax::load_text(&mut program, "f.rpp", "proc f(x) { local t { t += x } }").unwrap();
    let term = syntax::parse_term(&mut program, "f ;; f⁻¹").unwrap();
    assert_eq!(simplify(&term).term, Term::id(term.arity()));
    assert!(*simplify_keeping(&term, &FxHashSet::default()).size() > Int::ONE);
}

#[test]
fn back_ends_keep_known_terms_whole() {
    let known = FxHashSet::from_iter([parse("sqrt")]);
    let simpler = simplify_keeping(&parse("Su ;; Pr ;; sqrt⁻¹"), &known);
    assert_eq!(simpler, parse("sqrt⁻¹"));
    assert!(simplify(&simpler).term.size() < simpler.size());
}
