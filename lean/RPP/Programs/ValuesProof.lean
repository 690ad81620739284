import RPP.Programs.Values

/-! # Rounds, paths and lists: what the proofs about procedures need of them -/

namespace RPP.Programs

variable {α β : Type}

/-! ## Rounds -/

section
variable {low high : ℤ} {f g : ℤ → α → Outcome α} {a b : α}

theorem upwards_none (empty : high ≤ low) : upwards low high f a = .done a := by
  rw [upwards, Int.toNat_of_nonpos (by omega), rounds]

theorem upwards_first (some : low < high) :
    upwards low high f a = f low a >>= upwards (low + 1) high f := by
  rw [upwards, show (high - low).toNat = (high - (low + 1)).toNat + 1 by omega]; rfl

theorem upwards_last (ordered : low ≤ high) :
    upwards low (high + 1) f a = upwards low high f a >>= f high := by
  induction counted : (high - low).toNat generalizing low a with
  | zero =>
    obtain rfl : low = high := by omega
    rw [upwards_first (by omega), upwards_none ordered, done_bind]
    exact (bind_congr fun _ => upwards_none (Int.le_refl _)).trans (bind_done_right _)
  | succ _ ih =>
    rw [upwards_first (by omega), upwards_first (high := high) (by omega), bind_assoc]
    exact bind_congr fun _ => ih (by omega) (by omega)

/-- The rule for a counted loop that must end and keep its promises. -/
theorem upwards_keeps (P : ℤ → α → Prop) (ordered : low ≤ high) (first : P low a)
    (next : ∀ i a, low ≤ i ∧ i < high → P i a → ∃ b, f i a = .done b ∧ P (i + 1) b) :
    ∃ b, upwards low high f a = .done b ∧ P high b := by
  induction counted : (high - low).toNat generalizing low a with
  | zero => exact ⟨a, upwards_none (by omega), (by omega : low = high) ▸ first⟩
  | succ _ ih =>
    obtain ⟨b, ran, soFar⟩ := next low a (by omega) first
    rw [upwards_first (by omega), ran]
    exact ih (by omega) soFar (fun i a _ => next i a (by omega)) (by omega)

/-- The rule for one that is known to have done so. -/
theorem upwards_ind (P : ℤ → α → Prop) (ordered : low ≤ high) (first : P low a)
    (next : ∀ i a b, low ≤ i ∧ i < high → P i a → f i a = .done b → P (i + 1) b)
    (ran : upwards low high f a = .done b) : P high b := by
  induction counted : (high - low).toNat generalizing low a with
  | zero =>
    rw [upwards_none (by omega)] at ran
    cases ran; exact (by omega : low = high) ▸ first
  | succ _ ih =>
    rw [upwards_first (by omega)] at ran
    obtain ⟨c, step, rest⟩ := bind_done.1 ran
    exact ih (by omega) (next low a c (by omega) first step)
      (fun i a b _ => next i a b (by omega)) rest (by omega)

theorem upwards_undone (undone : ∀ i a b, f i a = .done b → g (low + high - 1 - i) b = .done a)
    (ran : upwards low high f a = .done b) : upwards low high g b = .done a := by
  by_cases empty : high ≤ low
  · rw [upwards_none empty] at ran ⊢; exact ran.symm
  have := upwards_ind (fun i c => upwards (low + high - i) high g c = .done a) (by omega)
    (upwards_none (by omega)) ?_ ran
  · rwa [Int.add_sub_cancel] at this
  · intro i c d _ soFar step
    rw [upwards_first (by omega), show low + high - (i + 1) = low + high - 1 - i by omega,
      undone i c d step, ← soFar, done_bind]
    congr 1; omega
end

/-! ## Items -/

theorem item_nth (l : List α) (k : ℕ) :
    item l k = match l[k]? with | some a => .done a | none => .broken := rfl

theorem item_done {l : List α} {i : ℤ} {a : α} :
    item l i = .done a ↔ ∃ k : ℕ, i = k ∧ l[k]? = some a := by
  cases i with
  | ofNat k => cases h : l[k]? <;> simp [item, h, Int.natCast_inj]
  | negSucc => simp [item]

theorem item_outside {l : List α} {i : ℤ} (outside : ¬(0 ≤ i ∧ i < l.length)) :
    item l i = .broken := by
  match i with
  | (k : ℕ) => rw [item_nth, List.getElem?_eq_none (by omega)]
  | .negSucc _ => rfl

theorem item_map (f : α → β) (l : List α) (i : ℤ) :
    item (l.map f) i = item l i >>= fun a => .done (f a) := by
  cases i with
  | ofNat k => simp only [item, List.getElem?_map]; cases l[k]? <;> rfl
  | negSucc => rfl

theorem change_nat (l : List α) (k : ℕ) (f : α → α) : change l k f = l.modify k f := by
  apply List.ext_getElem?
  simp only [change]; grind

@[simp] theorem length_change (l : List α) (i : ℤ) (f : α → α) :
    (change l i f).length = l.length := by
  match i with
  | (k : ℕ) => rw [change_nat, List.length_modify]
  | .negSucc _ => rfl

theorem item_change (l : List α) (f : α → α) (i j : ℤ) :
    item (change l i f) j = if i = j then item l j >>= fun a => .done (f a) else item l j := by
  match i, j with
  | _, .negSucc _ => simp [item]
  | .negSucc _, (_ : ℕ) => simp [change]
  | (i : ℕ), (j : ℕ) =>
    simp only [change_nat, item_nth, List.getElem?_modify, Int.natCast_inj]
    by_cases same : i = j <;> cases l[j]? <;> simp [same]

/-- Lists with the same items are one. -/
theorem item_ext {l m : List α} (same : ∀ i, item l i = item m i) : l = m :=
  List.ext_getElem? fun k => by
    have := same k
    rw [item_nth, item_nth] at this
    split at this <;> split at this <;> simp_all

/-! ## Paths -/

variable {p q : Path} {ps : List Path} {v old new : Value}

theorem overlap_sym (p q : Path) : overlap p q = overlap q p := by
  induction p generalizing q with
  | nil => cases q <;> rfl
  | cons i p ih => cases q <;> simp [overlap, ih, BEq.comm (a := i)]

theorem get_put (found : get p v = .done old) : get p (put p new v) = .done new := by
  induction p generalizing v with
  | nil => rfl
  | cons i p ih =>
    obtain _ | l := v; cases found
    obtain ⟨row, there, found⟩ := bind_done.1 found
    simp [put, get, item_change, there, ih found]

theorem get_put_other (distinct : overlap p q = false) : get q (put p new v) = get q v := by
  induction p generalizing q v with
  | nil => cases distinct
  | cons i p ih =>
    obtain _ | ⟨j, q⟩ := q; cases distinct
    obtain _ | l := v; rfl
    simp only [put, get, item_change]
    split
    next same => simp [fun v => @ih q v (by simpa [overlap, same] using distinct)]
    next => rfl

theorem put_back (found : get p v = .done old) : put p old (put p new v) = v := by
  induction p generalizing v with
  | nil => cases found; rfl
  | cons i p ih =>
    obtain _ | l := v; cases found
    obtain ⟨row, there, found⟩ := bind_done.1 found
    refine congrArg Value.items (item_ext fun j => ?_)
    by_cases same : i = j <;> simp [item_change, same]
    simp [← same, there, ih found]

theorem put_comm {a b : Value} (distinct : overlap p q = false) :
    put p a (put q b v) = put q b (put p a v) := by
  induction p generalizing q v with
  | nil => cases distinct
  | cons i p ih =>
    obtain _ | ⟨j, q⟩ := q; cases distinct
    obtain _ | l := v; rfl
    refine congrArg Value.items (item_ext fun k => ?_)
    by_cases first : i = k <;> by_cases second : j = k <;> simp [item_change, first, second]
    simp [fun v => @ih q v (by simpa [overlap, first, second] using distinct)]

theorem put_all_other (alone : ps.any (overlap p) = false) (news : List Value) (v : Value) :
    get p (putAll ps news v) = get p v ∧
      ∀ a, put p a (putAll ps news v) = putAll ps news (put p a v) := by
  induction ps generalizing news with
  | nil => exact ⟨rfl, fun _ => rfl⟩
  | cons q ps ih =>
    obtain _ | ⟨new, news⟩ := news; exact ⟨rfl, fun _ => rfl⟩
    have ⟨distinct, rest⟩ := Bool.or_eq_false_iff.1 alone
    have ⟨kept, commutes⟩ := ih rest news
    simp only [putAll, get_put_other (overlap_sym p q ▸ distinct), put_comm distinct, kept,
      commutes, implies_true, and_self]

theorem map_all_ext {f g : α → Outcome β} {l : List α} (same : ∀ a ∈ l, f a = g a) :
    mapAll f l = mapAll g l := by
  induction l with
  | nil => rfl
  | cons a l ih => rw [List.forall_mem_cons] at same; simp only [mapAll, same.1, ih same.2]

theorem map_all_cons {f : α → Outcome β} {a : α} {l : List α} {all : List β} :
    mapAll f (a :: l) = .done all ↔
      ∃ b, f a = .done b ∧ ∃ bs, mapAll f l = .done bs ∧ b :: bs = all := by
  simp only [mapAll, bind_done, Outcome.done.injEq]

theorem map_all_length {f : α → Outcome β} {l : List α} {bs : List β}
    (ran : mapAll f l = .done bs) : bs.length = l.length := by
  induction l generalizing bs with
  | nil => cases ran; rfl
  | cons a l ih => obtain ⟨_, _, _, rest, rfl⟩ := map_all_cons.1 ran; simp [ih rest]

theorem map_all_done {f : α → Outcome β} {g : α → β} {l : List α}
    (each : ∀ a ∈ l, f a = .done (g a)) : mapAll f l = .done (l.map g) := by
  induction l with
  | nil => rfl
  | cons a l ih => rw [List.forall_mem_cons] at each; simp [mapAll, each.1, ih each.2]

theorem map_all_map {γ : Type} (f : β → Outcome γ) (g : α → β) (l : List α) :
    mapAll f (l.map g) = mapAll (fun a => f (g a)) l := by
  induction l <;> simp only [List.map, mapAll, *]

theorem put_all_back {olds news : List Value} (distinct : apart ps)
    (long : news.length = ps.length) (fetched : mapAll (get · v) ps = .done olds) :
    mapAll (get · (putAll ps news v)) ps = .done news ∧ putAll ps olds (putAll ps news v) = v := by
  induction ps generalizing olds news with
  | nil => cases List.length_eq_zero_iff.1 long; exact ⟨rfl, rfl⟩
  | cons p ps ih =>
    obtain _ | ⟨new, news⟩ := news; cases long
    simp only [apart, Bool.and_eq_true, Bool.not_eq_true'] at distinct
    obtain ⟨old, found, rest, later, rfl⟩ := map_all_cons.1 fetched
    have ⟨again, back⟩ := ih distinct.2 (Nat.succ.inj long) later
    have aside := put_all_other distinct.1
    simp only [putAll]
    refine ⟨map_all_cons.2 ⟨new, get_put ((aside _ _).1 ▸ found), news, ?_, rfl⟩, ?_⟩
    · rw [← again]
      exact map_all_ext fun q listed =>
        get_put_other (by simpa using List.any_eq_false.1 distinct.1 q listed)
    · rw [← (aside _ _).2, back, put_back found]

end RPP.Programs
