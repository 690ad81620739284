(** Powers, shifts and words, on all of ℤ. *)

From Coq Require Import Bool ZArith.
Local Open Scope Z_scope.

(** These are [a ^ k], [a * 2 ^ k] and [a / 2 ^ k], where a negative [k] reads as 0: see
    [Programs/WordsProof.v]. They are written so that a huge [k] is quick if the result is small. *)
Definition power (a k : Z) : Z :=
  if (Z.abs a <=? 1) && (0 <? k) then (if Z.even k then a * a else a) else a ^ Z.max k 0.

Definition shift_left (a k : Z) : Z := if a =? 0 then 0 else Z.shiftl a (Z.max k 0).
Definition shift_right (a k : Z) : Z := Z.shiftr a (Z.min (Z.max k 0) (Z.log2 (Z.abs a) + 1)).

Section Words.
  Variable bits : positive.
  Let size := Z.shiftl 1 (Zpos bits).

  Definition is_word (n : Z) : bool := (0 <=? n) && (n <? size).

  (** [n] modulo [2 ^ bits]. *)
  Definition wrap (n : Z) : Z := Z.land n (size - 1).

  (** Towards the high bit. *)
  Definition rotate (n k : Z) : Z :=
    let k := k mod Zpos bits in wrap (Z.shiftl n k) + Z.shiftr n (Zpos bits - k).

  (** The word whose product with an odd [n] is 1. Each round doubles the bits that are right. *)
  Definition reciprocal (n : Z) : Z :=
    Z.iter (Z.log2_up (Zpos bits)) (fun r => wrap (r * (2 - n * r))) 1.
End Words.
