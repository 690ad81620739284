import RPP.Rewiring

/-!
# Terms that cannot be told apart, and `;;` and `‖` with any number of parts
-/

namespace RPP.Checker

/-- Either term can stand for the other, anywhere. -/
structure alike (f g : Term) : Prop where
  arity : f.arity = g.arity
  ev : ∀ X, ‹f› X = ‹g› X

namespace alike

variable {f f' g g' h h' : Term}

@[refl, simp] protected theorem refl (f : Term) : alike f f := ⟨rfl, fun _ => rfl⟩

@[symm] protected theorem symm (same : alike f g) : alike g f :=
  ⟨same.arity.symm, fun X => (same.ev X).symm⟩

protected theorem trans (first : alike f g) (second : alike g h) : alike f h :=
  ⟨first.arity.trans second.arity, fun X => (first.ev X).trans (second.ev X)⟩

protected theorem inv (same : alike f g) : alike f⁻¹ g⁻¹ :=
  ⟨by simp [same.arity], fun X => by simp [ev_inv_iff, same.ev]⟩

protected theorem co (left : alike f f') (right : alike g g') : alike (f ;; g) (f' ;; g') :=
  ⟨by simp [left.arity, right.arity], by simp [left.ev, right.ev]⟩

protected theorem pa (left : alike f f') (right : alike g g') : alike (f ‖ g) (f' ‖ g') :=
  ⟨by simp [left.arity, right.arity], by simp [left.arity, left.ev, right.ev]⟩

protected theorem it (same : alike f g) : alike (It f) (It g) :=
  ⟨by simp [same.arity], fun X => by cases X <;> simp [funext same.ev]⟩

protected theorem «if» (positive : alike f f') (zero : alike g g') (negative : alike h h') :
    alike (If f g h) (If f' g' h') :=
  ⟨by simp [positive.arity, zero.arity, negative.arity],
    fun X => by cases X <;> simp [positive.ev, zero.ev, negative.ev]⟩

end alike

/-- Parts grouped to the left, as `;;` and `‖` are read. -/
def chain (join : Term → Term → Term) : List Term → Term
  | [] => Id 0
  | first :: parts => parts.foldl join first

theorem co_assoc (f g h : Term) : alike (f ;; g ;; h) (f ;; (g ;; h)) :=
  ⟨Nat.max_assoc .., fun _ => rfl⟩

theorem pa_assoc (f g h : Term) : alike (f ‖ g ‖ h) (f ‖ (g ‖ h)) :=
  ⟨Nat.add_assoc .., by simp [List.take_take, List.drop_take]⟩

theorem chain_co_cons (f : Term) (parts : List Term) :
    alike (chain Co (f :: parts)) (f ;; chain Co parts) := by
  induction parts generalizing f with
  | nil => exact ⟨by simp [chain], fun _ => rfl⟩
  | cons g parts ih => exact (ih (f ;; g)).trans <| (co_assoc ..).trans <| .co (.refl f) (ih g).symm

theorem chain_pa_cons (f : Term) (parts : List Term) :
    alike (chain Pa (f :: parts)) (f ‖ chain Pa parts) := by
  induction parts generalizing f with
  | nil => exact ⟨rfl, ev_split f⟩
  | cons g parts ih => exact (ih (f ‖ g)).trans <| (pa_assoc ..).trans <| .pa (.refl f) (ih g).symm

theorem chain_co_app (first second : List Term) :
    alike (chain Co (first ++ second)) (chain Co first ;; chain Co second) := by
  induction first with
  | nil => exact ⟨by simp [chain], fun _ => rfl⟩
  | cons f first ih =>
    exact (chain_co_cons ..).trans <| (alike.co (.refl f) ih).trans <| (co_assoc ..).symm.trans <|
      .co (chain_co_cons ..).symm (.refl _)

end RPP.Checker
