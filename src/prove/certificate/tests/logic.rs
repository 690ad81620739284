//! All three kernels judge the same proofs of sequents alike, good ones and corrupted ones.

use fastrand::Rng;

use super::super::coq::data::Terms;
use super::super::data::Logic;
use super::super::written::Definitions;
use super::super::{lean, skeleton};
use super::equations::{Equations, pick};
use crate::algebra::{Expr, Int};
use crate::limits::Meter;
use crate::prove::instances::{Reach, prove, tests::sequents};
use crate::prove::kernel::Step;
use crate::prove::logic::{Proof, Rule, check_sequent};
use crate::prove::theory::Assistant;
use crate::syntax;

/// A function calls only those before it, so this much fuel reaches them all.
const COQ: &str = "
Fixpoint functions (fuel : nat) : Functions := {| function_at k :=
  match fuel, nth_error equations (N.to_nat k) with
  | S fuel, Some (parameters, f) => @defined (functions fuel) parameters f
  | _, _ => fun _ => 0%Z
  end |}.
Definition judge dimensions facts claim proofs :=
  map (@check_sequent (functions (List.length equations)) dimensions equations (facts, claim)) proofs.
";

const LEAN: &str = "
@[instance_reducible] noncomputable def functions : Nat → Functions
  | 0 => ⟨fun _ _ => 0⟩
  | fuel + 1 => ⟨fun k => match table[k]? with
    | some (parameters, f) => @defined (functions fuel) parameters f
    | none => fun _ => 0⟩
noncomputable def judge (dimensions : List Nat) (facts : List Condition) (claim : Condition)
    (proofs : List Proof) (verdicts : List Bool) : Bool :=
  verdicts == proofs.map (@checkSequent (functions table.length) dimensions table
    ⟨facts.foldl .push .empty, claim⟩)
derive_fast judge
";

with_each_assistant![proofs_of_sequents_get_the_kernel_s_verdicts];

fn corrupted(proof: &Proof, variables: usize, rng: &mut Rng) -> Proof {
    let mut proof = proof.clone();
    let (rules, facts) = (proof.rules.len(), proof.facts.len());
    match rng.usize(0..6) {
        0 if rules > 0 => drop(proof.rules.remove(rng.usize(0..rules))),
        1 if rules > 1 => proof.rules.swap(rng.usize(0..rules), rng.usize(0..rules)),
        2 if facts > 0 => drop(proof.facts.remove(rng.usize(0..facts))),
        // A witness that is used before it is made.
        3 => proof.rules.insert(0, Rule::Compute(Expr::Var(variables))),
        4 if rules > 0 => match &mut proof.rules[rng.usize(0..rules)] {
            Rule::Instance(_, index) | Rule::Split(_, index) | Rule::Congruent(_, index) => {
                *index = index.clone() + Expr::constant(1);
            }
            Rule::Law(_, operands) => operands.swap(0, 1),
            rule => *rule = Rule::Compute(Expr::constant(1)),
        },
        _ => match proof.refutation.last_mut() {
            Some(Step::Derive { factor, .. }) if rng.bool() => *factor = Int::ZERO,
            _ => drop(proof.refutation.pop()),
        },
    }
    proof
}

fn proofs_of_sequents_get_the_kernel_s_verdicts(assistant: Assistant) {
    let (library, mut rng) = (syntax::library(), Rng::with_seed(3));
    let (mut logic, mut data) =
        (Logic::new(Definitions::of_library(skeleton(assistant), &library)), Terms::default());
    let (mut goals, mut counts) = (String::new(), [0, 0]);
    for (name, dimensions, sequent) in
        sequents().into_iter().filter(|it| !it.0.starts_with("false_"))
    {
        let found =
            prove(&dimensions, &sequent, Reach::FAR, &mut Meter::default()).unwrap().unwrap();
        let mut proofs = vec![found.clone()];
        proofs.extend((0..4).map(|_| corrupted(&found, dimensions.len(), &mut rng)));
        let verdicts = proofs.iter().map(|proof| {
            let is_accepted =
                check_sequent(&dimensions, &sequent, proof, &mut Meter::default()).is_ok();
            counts[usize::from(is_accepted)] += 1;
            is_accepted.to_string()
        });
        let verdicts = verdicts.collect::<Vec<_>>().join(pick(assistant, "; ", ", "));
        let facts = logic.each(&Vec::from_iter(sequent.facts), Logic::condition);
        let (claim, proofs) = (logic.condition(&sequent.claim), logic.proofs(&proofs));
        goals += &if assistant == Assistant::Coq {
            let [facts, claim, proofs] = [facts, claim, proofs].map(|it| data.term(&it));
            let dimensions = format!("{dimensions:?}%nat").replace(',', ";");
            format!(
                "Goal judge {dimensions} ({facts}) ({claim}) ({proofs}) = [{verdicts}]. (* {name} *)\n\
                 Proof. vm_compute. reflexivity. Qed.\n"
            )
        } else {
            let [facts, claim, proofs] = [facts, claim, proofs].map(|it| lean::data::term(&it));
            let judged =
                format!("judge {dimensions:?} ({facts}) ({claim}) ({proofs}) [{verdicts}]");
            format!("theorem {name}_{} : {judged} = true := computed%\n", goals.len())
        };
    }
    assert!(counts[0] > 80 && counts[1] > 25, "{counts:?}");
    let table = logic.table();
    let defined = format!("Definition equations := {}.\n{COQ}", data.term(&table));
    let lean = "import RPP.Logic.Fast\nopen RPP.Logic\nset_option maxHeartbeats 0\n";
    let mut file = Equations::new(assistant, &(data.text_of_logic() + &defined), lean);
    let defined = lean::data::define("table : List (Nat × Definition)", &table) + LEAN;
    file.text += &(pick(assistant, String::new(), defined) + &goals);
    file.check(&[]);
}
