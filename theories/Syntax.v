(** Terms, their arity and their inverse: Figures 1, 2 and 4 of the paper. *)

From Coq Require Import Arith Lia.

Inductive rpp : Type :=
| Id (n : nat)
| Ne
| Su
| Pr
| Sw
| Co (f g : rpp)
| Pa (f g : rpp)
| It (f : rpp)
| If (f g h : rpp).

Infix "‖" := Pa (at level 56, left associativity).
Infix ";;" := Co (at level 58, left associativity).

Fixpoint arity (f : rpp) : nat :=
  match f with
  | Id n => n
  | Ne | Su | Pr => 1
  | Sw => 2
  | f ‖ g => arity f + arity g
  | f ;; g => Nat.max (arity f) (arity g)
  | It f => 1 + arity f
  | If f g h => 1 + Nat.max (Nat.max (arity f) (arity g)) (arity h)
  end.

Fixpoint inv (f : rpp) : rpp :=
  match f with
  | Id n => Id n
  | Ne => Ne
  | Su => Pr
  | Pr => Su
  | Sw => Sw
  | f ‖ g => inv f ‖ inv g
  | f ;; g => inv g ;; inv f
  | It f => It (inv f)
  | If f g h => If (inv f) (inv g) (inv h)
  end.

Notation "f ⁻¹" := (inv f) (at level 1, left associativity, format "f ⁻¹").

Lemma arity_inv f : arity f⁻¹ = arity f.
Proof. induction f; simpl; lia. Qed.

Lemma inv_involute f : (f⁻¹)⁻¹ = f.
Proof. induction f; simpl; congruence. Qed.
