(** What a statement does to the values of its places: [src/procedure/exec/change.rs]. *)

From RPP Require Export Semantics Programs.Evaluation.
From RPP Require Import Programs.Words.

Definition action : Type := list value -> outcome (list value).

Definition inverse (how : operation) : operation :=
  match how with
  | Increase => Decrease | Decrease => Increase
  | Xor => Xor
  | Multiply => Divide | Divide => Multiply
  | RotateLeft => RotateRight | RotateRight => RotateLeft
  end.

Definition updated_integer (how : operation) (operands : list Z) (n : Z) : outcome Z :=
  match how, operands with
  | Increase, [e] => Done (n + e)
  | Decrease, [e] => Done (n - e)
  | Increase, [e; m] => promise (0 <=? n) && (n <? m); Done ((n + e) mod m)
  | Decrease, [e; m] => promise (0 <=? n) && (n <? m); Done ((n - e) mod m)
  | Xor, [e] => Done (Z.lxor n e)
  | Multiply, [e] => promise is_set e; Done (n * e)
  | Divide, [e] => promise is_set e && (n mod e =? 0); Done (n / e)
  | _, _ => Broken
  end.

Definition updated_word (bits : positive) (how : operation) (operands : list Z) (n : Z) :
  outcome Z :=
  match how, operands with
  | Increase, [e] => Done (wrap bits (n + e))
  | Decrease, [e] => Done (wrap bits (n - e))
  | Xor, [e] => Done (wrap bits (Z.lxor n e))
  | Multiply, [e] => promise Z.odd e; Done (wrap bits (n * e))
  | Divide, [e] => promise Z.odd e; Done (wrap bits (n * reciprocal bits e))
  | RotateLeft, [k] => Done (rotate bits n k)
  | RotateRight, [k] => Done (rotate bits n (- k))
  | _, _ => Broken
  end.

(** Changes one number, in a variable of type [t]. *)
Definition on_number (t : type) (f : Z -> outcome Z) : action := fun vs =>
  match vs with
  | [Number n] => promise wrapped t n =? n; n <- f n; Done [Number n]
  | _ => Broken
  end.

Definition updating (t : type) (how : operation) (operands : list Z) : action :=
  on_number t match width t with
              | Some bits => updated_word bits how operands
              | None => updated_integer how operands
              end.

Definition negating (t : type) : action := on_number t (fun n => Done (wrapped t (- n))).

Definition swapping (t : type) : action := fun vs =>
  match vs with
  | [v; w] => promise match t with Array _ _ => same_shape v w | _ => true end; Done [w; v]
  | _ => Broken
  end.

Definition pushing : action := fun vs =>
  match vs with [v; Items l] => Done [Number 0; Items (l ++ [v])] | _ => Broken end.

Definition popping : action := fun vs =>
  match vs with
  | [Number 0; Items l] => match rev l with v :: l => Done [v; Items (rev l)] | [] => Broken end
  | _ => Broken
  end.

(** The term's further wires start as 0, and must end so. *)
Definition running_term (f : rpp) : action := fun vs =>
  ns <- map_all (fun v => match v with Number n => Done n | Items _ => Broken end) vs;
  let wires := ‹f› (ns ++ repeat 0 (arity f - length ns)) in
  promise forallb (Z.eqb 0) (skipn (length ns) wires);
  Done (map Number (firstn (length ns) wires)).
