(** The primitive recursive functions: Figure 11 of the paper. *)

From Coq Require Import ZArith Lia.
From RPP Require Import Operators.

(** The pairing of Figure 8d, on natural numbers. *)
Definition pack (a b : nat) : nat := Z.to_nat (Pair.mkpair (Z.of_nat a) (Z.of_nat b)).
Definition first (n : nat) : nat := Z.to_nat (fst (Pair.unpair (Z.of_nat n))).
Definition second (n : nat) : nat := Z.to_nat (snd (Pair.unpair (Z.of_nat n))).

(** [F z], and then [n] rounds of [G]. *)
Fixpoint recursion (F G : nat -> nat) (z n : nat) : nat :=
  match n with
  | O => F z
  | S n => G (pack z (pack n (recursion F G z n)))
  end.

(** Figure 11 as it is printed: a property of functions. *)
Inductive primrec : (nat -> nat) -> Prop :=
| primrec_zero : primrec (fun _ => O)
| primrec_succ : primrec S
| primrec_left : primrec first
| primrec_right : primrec second
| primrec_pair F G : primrec F -> primrec G -> primrec (fun n => pack (F n) (G n))
| primrec_comp F G : primrec F -> primrec G -> primrec (fun n => F (G n))
| primrec_prec F G :
  primrec F -> primrec G -> primrec (fun n => recursion F G (first n) (second n)).

(** Figure 11 as syntax, which an encoder can look at. *)
Inductive code : Type :=
| Zero
| Succ
| Left
| Right
| Pair (F G : code)
| Comp (F G : code)
| Prec (F G : code).

Fixpoint meaning (F : code) : nat -> nat :=
  match F with
  | Zero => fun _ => O
  | Succ => S
  | Left => first
  | Right => second
  | Pair F G => fun n => pack (meaning F n) (meaning G n)
  | Comp F G => fun n => meaning F (meaning G n)
  | Prec F G => fun n => recursion (meaning F) (meaning G) (first n) (second n)
  end.

Theorem primrec_iff_code F : primrec F <-> exists c, F = meaning c.
Proof.
  split.
  - induction 1 as [| | | | ? ? _ [f ->] _ [g ->] | ? ? _ [f ->] _ [g ->] | ? ? _ [f ->] _ [g ->]];
      [ now exists Zero | now exists Succ | now exists Left | now exists Right
      | now exists (Pair f g) | now exists (Comp f g) | now exists (Prec f g) ].
  - intros [c ->]. induction c; simpl; now constructor.
Qed.

Lemma of_nat_pack a b : Z.of_nat (pack a b) = Pair.mkpair (Z.of_nat a) (Z.of_nat b).
Proof. apply Z2Nat.id, mkpair_natural; apply Nat2Z.is_nonneg. Qed.

Lemma first_pack a b : first (pack a b) = a.
Proof.
  unfold first. rewrite of_nat_pack, unpair_mkpair by apply Nat2Z.is_nonneg. apply Nat2Z.id.
Qed.

Lemma second_pack a b : second (pack a b) = b.
Proof.
  unfold second. rewrite of_nat_pack, unpair_mkpair by apply Nat2Z.is_nonneg. apply Nat2Z.id.
Qed.

Lemma pack_first_second n : pack (first n) (second n) = n.
Proof.
  unfold pack, first, second. destruct (unpair_natural _ (Nat2Z.is_nonneg n)).
  now rewrite !Z2Nat.id, mkpair_unpair, Nat2Z.id.
Qed.

(** * Steps that only add to the accumulator

    A step is applied to [pack z (pack n r)], where [r] is the accumulator. *)

Definition accumulator : code := Comp Right Right.
Definition addition : code := Prec (Pair Left Right) (Comp Succ accumulator).

Definition code_eq_dec (F G : code) : {F = G} + {F <> G}.
Proof. decide equality. Defined.

Fixpoint ignores (E : code) : bool :=
  match E with
  | Zero | Left => true
  | Comp _ B => if code_eq_dec E (Comp Left Right) then true else ignores B
  | Pair A B => ignores A && ignores B
  | _ => false
  end.

Fixpoint adds (G : code) : bool :=
  match G with
  | Comp Right Right => true
  | Comp Succ B => adds B
  | Comp F (Pair A B) =>
      if code_eq_dec F addition then adds A && ignores B || ignores A && adds B else false
  | _ => false
  end.

Lemma meaning_addition a b : meaning addition (pack a b) = a + b.
Proof.
  simpl. rewrite first_pack, second_pack. induction b as [|b IH]; simpl.
  - now rewrite pack_first_second.
  - now rewrite !second_pack, IH.
Qed.

Lemma ignores_correct E z n r :
  ignores E = true -> meaning E (pack z (pack n r)) = meaning E (pack z (pack n 0)).
Proof.
  induction E as [| | | | A IHA B IHB | A _ B IHB |]; cbn [ignores]; try easy.
  - simpl. now rewrite !first_pack.
  - intros [? ?]%andb_prop. simpl. now rewrite IHA, IHB.
  - destruct code_eq_dec as [-> | _]; intros ignored; simpl.
    + now rewrite !second_pack, !first_pack.
    + now rewrite IHB.
Qed.

Lemma adds_correct z n r : forall G,
  adds G = true -> meaning G (pack z (pack n r)) = r + meaning G (pack z (pack n 0)).
Proof.
  fix IH 1. intros [| | | | | F B |]; try discriminate.
  destruct F as [| | | | | | F1 F2]; try (destruct B; discriminate).
  - intros added. simpl. now rewrite (IH B added).
  - destruct B; try discriminate. simpl. now rewrite !second_pack.
  - destruct B as [| | | | A B | |]; try discriminate. cbn [adds].
    destruct code_eq_dec as [-> | _]; [| discriminate].
    change (meaning (Comp addition (Pair A B)) ?x)
      with (meaning addition (pack (meaning A x) (meaning B x))).
    rewrite !meaning_addition.
    intros [[added ignored]%andb_prop | [ignored added]%andb_prop]%Bool.orb_prop.
    + rewrite (IH A added), (ignores_correct B _ _ _ ignored). lia.
    + rewrite (IH B added), (ignores_correct A _ _ _ ignored). lia.
Qed.
