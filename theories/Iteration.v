(** [Z.iter n f] applies [f] [n] times, and not at all when [n] is negative. *)

From Coq Require Import ZArith Lia.
Local Open Scope Z_scope.

Section Iteration.
  Context {A : Type}.
  Implicit Types f g : A -> A.

  Lemma iter_nonpos n f x : n <= 0 -> Z.iter n f x = x.
  Proof. destruct n; [reflexivity | lia | reflexivity]. Qed.

  Lemma iter_succ n f x : 0 <= n -> Z.iter (n + 1) f x = f (Z.iter n f x).
  Proof.
    destruct n as [|p|p]; [reflexivity | intros _ | lia].
    simpl. rewrite Pos.add_1_r. apply Pos.iter_succ.
  Qed.

  Lemma iter_succ_r n f x : 0 <= n -> Z.iter (n + 1) f x = Z.iter n f (f x).
  Proof.
    intros natural. rewrite iter_succ by assumption.
    destruct n; simpl; auto using Pos.iter_swap.
  Qed.

  (** The rule for loops: [P k] holds after [k] rounds. *)
  Lemma iter_invariant (P : Z -> A -> Prop) n f x :
    0 <= n -> P 0 x -> (forall k y, 0 <= k -> P k y -> P (k + 1) (f y)) -> P n (Z.iter n f x).
  Proof.
    intros natural first next. pattern n. apply natlike_ind; [exact first | | exact natural].
    intros k k_natural holds. unfold Z.succ. rewrite iter_succ; auto.
  Qed.

  (** The same, for a loop whose state after [k] rounds is known. *)
  Lemma iter_states (state : Z -> A) n f x :
    0 <= n -> x = state 0 -> (forall k, 0 <= k -> f (state k) = state (k + 1)) ->
    Z.iter n f x = state n.
  Proof.
    intros natural first next. apply (iter_invariant (fun k y => y = state k)); auto.
    intros k y k_natural ->. auto.
  Qed.

  Lemma iter_preserves (P : A -> Prop) n f x :
    (forall y, P y -> P (f y)) -> P x -> P (Z.iter n f x).
  Proof. destruct n; simpl; auto. intros; now apply Pos.iter_invariant. Qed.

  Lemma iter_ext n f g x : (forall y, f y = g y) -> Z.iter n f x = Z.iter n g x.
  Proof.
    intros same. destruct n; try reflexivity.
    apply (Pos.iter_swap_gen _ _ (fun y => y)), same.
  Qed.

  Lemma iter_add m n f x : 0 <= m -> 0 <= n -> Z.iter (m + n) f x = Z.iter n f (Z.iter m f x).
  Proof.
    intros m_natural n_natural. symmetry.
    apply (iter_states (fun k => Z.iter (m + k) f x)); [assumption | now rewrite Z.add_0_r |].
    intros k k_natural. now rewrite Z.add_assoc, iter_succ by lia.
  Qed.

  Lemma iter_cancel n f g x : (forall y, g (f y) = y) -> Z.iter n g (Z.iter n f x) = x.
  Proof.
    intros undoes. destruct (Z.le_ge_cases n 0) as [idle | natural].
    - now rewrite !iter_nonpos.
    - pattern n. apply natlike_ind; [reflexivity | | exact natural].
      intros k k_natural holds. unfold Z.succ. now rewrite iter_succ_r, iter_succ, undoes.
  Qed.
End Iteration.
