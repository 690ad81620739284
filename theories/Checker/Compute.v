(** Proofs by running: [src/prove/kernel/compute.rs]. *)

From RPP Require Export Checker.CheckProof.

Record range := Range { least : Z; greatest : Z }.

(** One for each parameter. *)
Definition ranges : Type := list range.

Fixpoint leading_premises (c : claim) : list claim :=
  match c with Implies premise c => premise :: leading_premises c | _ => [] end.

Fixpoint bounds (first : N) (rs : ranges) : claim :=
  match rs with
  | [] => Compare (Const 0) Equal (Const 0)
  | Range least greatest :: rs =>
      Both (Compare (Const least) AtMost (Var first))
           (Both (Compare (Var first) AtMost (Const greatest)) (bounds (N.succ first) rs))
  end.

(** Under the statement's premises, the leading ones of its claim included, every parameter is in
    its range. *)
Definition bounded (s : statement) (rs : ranges) : statement :=
  Statement (parameters s) (lists s) (premises s ++ leading_premises (conclusion s)) (bounds 0 rs).

Definition vacuous (s : statement) : statement :=
  Statement (parameters s) (lists s) (premises s) (Compare (Const 0) Less (Const 0)).

Fixpoint all_points (test : list Z -> bool) (rs : ranges) : bool :=
  match rs with
  | [] => test []
  | Range least greatest :: rs =>
      let next '(x, so_far) :=
        (x + 1, if so_far : bool then all_points (fun rest => test (x :: rest)) rs else false) in
      snd (Z.iter (greatest - least + 1) next (least, true))
  end.

Section Compute.
  Context `{Program}.

  Definition arity_at (f : ref) : nat :=
    match lookup (nodes terms) f with Some n => N.to_nat (width n) | None => O end.

  (** [ev] on the graph. A term's parts have lesser numbers, so its own is enough [fuel]. *)
  Fixpoint run_term (fuel : nat) (f : ref) (X : list Z) : list Z :=
    match fuel, lookup (nodes terms) f with
    | S fuel, Some n =>
        match view n, X with
        | SCo parts, _ => fold_left (fun X part => run_term fuel part X) parts X
        | SPa parts, _ =>
            fold_right (fun part others X => let w := arity_at part in
                          run_term fuel part (firstn w X) ++ others (skipn w X))
                       (fun X => X) parts X
        | SIt body, x :: X => x :: Z.iter x (run_term fuel body) X
        | SIf f g h, x :: X => x :: run_term fuel (by_sign x f g h) X
        | Same _ f, _ => run_term fuel f X
        | (SId _ | SIt _ | SIf _ _ _), _ => X
        | leaf, _ => ‹build (fun _ => Id 0) leaf› X
        end
    | _, _ => X
    end.

  Definition grounded (limit : positive) : bool :=
    let earlier f part := if lookup (nodes terms) part then (part <? f)%positive else false in
    all_pass (fun f n => (f <=? limit)%positive && forallb (earlier f) (children (view n)))
             (nodes terms)
    && all_pass (fun number _ => (number <=? limit)%positive) blocks.

  Definition computer_of (callable : Bodies) (fuel : nat) : computer :=
    {| on_numbers := callable; run_numbers := act_by (run_term fuel) fuel |}.

  Definition true_at (how : computer) (s : statement) (point : list Z) : bool :=
    match of_statement (Some how) s (map constant point) (Known 0 [] [] [] [] []) with
    | Some (f, _) => formula_within 0 f && truth (fun _ => 0) f
    | None => false
    end.

  (** The claim is computed only where the premises hold. No code has a number over [limit]. *)
  Definition tabulates (callable : Bodies) (limit : positive) (s : statement) (rs : ranges)
      : bool :=
    let how := computer_of callable (Pos.to_nat limit) in
    grounded limit && (size rs =? parameters s)%N
    && all_points (fun point => if true_at how (vacuous s) point then true else true_at how s point)
                  rs.
End Compute.
