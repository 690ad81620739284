import RPP.Checker.Graph

/-!
# The graph tells the truth about the terms that its numbers stand for
-/

namespace RPP.Checker

variable {entries : Table Term} {g : Graph} {r : Ref} {s : Shape} {w : ℕ}

theorem term_in_eq (entries : Table Term) (r : ℕ) :
    termIn entries r =
      let f := (lookup entries (r / 2)).getD (Id 0)
      if r % 2 = 0 then f else f⁻¹ := by
  show (match lookup entries (r / 2), Nat.beq (r % 2) 0 with
    | some f, true => f | some f, false => f⁻¹ | none, _ => Term.Id 0) = _
  cases lookup entries (r / 2) <;> rcases Nat.mod_two_eq_zero_or_one r with parity | parity <;>
    simp [parity, Nat.beq]

@[simp] theorem term_opposite (entries : Table Term) (r : ℕ) :
    termIn entries (opposite r) = (termIn entries r)⁻¹ := by
  have half : opposite r / 2 = r / 2 := by simp [opposite, Nat.xor_div_two]
  have parity : opposite r % 2 = 1 ↔ r % 2 = 0 := by simp [opposite]
  simp only [term_in_eq, half, ← Nat.mod_two_ne_one (n := opposite r), ne_eq, parity]
  split <;> simp_all

theorem build_inverse (entries : Table Term) (s : Shape) :
    alike (build (termIn entries) (invertShape s)) (build (termIn entries) s)⁻¹ := by
  cases s with
  | sCo parts =>
    simp only [invertShape, build]
    induction parts with
    | nil => rfl
    | cons r parts ih =>
      simp only [List.reverse_cons, List.map_append, List.map_cons, term_opposite]
      exact (chain_co_app ..).trans <| (ih.co (.refl _)).trans (chain_co_cons ..).inv.symm
  | sPa parts =>
    simp only [invertShape, mapShape, build]
    induction parts with
    | nil => rfl
    | cons r parts ih =>
      simp only [List.map_cons, term_opposite]
      exact (chain_pa_cons ..).trans <| (alike.pa (.refl _) ih).trans (chain_pa_cons ..).inv.symm
  | sRewire inverted => cases inverted <;> simp [invertShape, build]
  | _ => simp [invertShape, mapShape, build]

theorem build_mapped {term : Ref → Term} {change : Ref → Ref}
    (harmless : ∀ r, alike (term (change r)) (term r)) (s : Shape) :
    alike (build term (mapShape change s)) (build term s) := by
  cases s with
  | sCo parts =>
    induction parts with
    | nil => rfl
    | cons r _ ih =>
      exact (chain_co_cons ..).trans <| ((harmless r).co ih).trans (chain_co_cons ..).symm
  | sPa parts =>
    induction parts with
    | nil => rfl
    | cons r _ ih =>
      exact (chain_pa_cons ..).trans <| ((harmless r).pa ih).trans (chain_pa_cons ..).symm
  | sIt f => exact (harmless f).it
  | sIf f g h => exact .if (harmless f) (harmless g) (harmless h)
  | same _ f => exact harmless f
  | _ => rfl

theorem distinct_iff {wires : List ℕ} : distinct wires = true ↔ wires.Nodup := by
  induction wires <;> simp [distinct, *]

theorem canonical_right (right : graphRight entries g) (r : Ref) :
    alike (termIn entries (canonicalIn g r)) (termIn entries r) := by
  unfold canonicalIn
  split
  · exact (right.1 _ _ ‹_›).1.symm
  · rfl

theorem combined_right {op : ℕ → ℕ → ℕ} {join : Term → Term → Term} (right : graphRight entries g)
    (adds : ∀ f parts, (chain join (f :: parts)).arity = op f.arity (chain join parts).arity)
    {parts : List Ref} (found : combined op g parts = some w) :
    (chain join (parts.map (termIn entries))).arity = w := by
  fun_induction combined op g parts generalizing w <;> cases found
  · rfl
  · next node _ ih => rw [List.map_cons, adds, ih ‹_›, (right.1 _ _ ‹_›).2.2]

theorem width_of_right (right : graphRight entries g) (found : widthOf g s = some w) :
    (build (termIn entries) s).arity = w := by
  have series {w parts} := combined_right (w := w) (parts := parts) (op := max) right
    fun f parts => (chain_co_cons f parts).arity
  cases s with
  | sCo => exact series found
  | sPa => exact combined_right right (fun f parts => (chain_pa_cons f parts).arity) found
  | sIt | sIf =>
    obtain ⟨_, inner, rfl⟩ := Option.map_eq_some_iff.1 found
    rw [← series inner]; exact Nat.add_comm ..
  | sRewire inverted front =>
    obtain ⟨different, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 found
    cases inverted <;> simp [build, arity_rewire (distinct_iff.1 different)]
  | _ => cases found <;> rfl

theorem intern_right (right : graphRight entries g)
    (shaped : alike (termIn entries r) (build (termIn entries) s))
    (wide : (termIn entries r).arity = w) : graphRight entries (intern g r w s) := by
  have bucket : ∀ old ∈ (lookup g.byHash (hashShape s)).getD [],
      alike (termIn entries old.2) (build (termIn entries) old.1) := by
    cases found : lookup g.byHash (hashShape s)
    · nofun
    · exact right.2 _ _ found
  simp only [intern]
  split
  · next other first found =>
    obtain rfl : other = s := by simpa using List.find?_some found
    have same := shaped.trans (bucket _ (List.mem_of_find?_eq_some found)).symm
    exact ⟨everywhere_store right.1 ⟨same, shaped, wide⟩, right.2⟩
  · exact ⟨everywhere_store right.1 ⟨.refl _, shaped, wide⟩,
      everywhere_store right.2 (List.forall_mem_cons.2 ⟨shaped, bucket⟩)⟩

theorem add_node_right (right : graphRight entries g)
    (shaped : alike (termIn entries r) (build (termIn entries) s)) :
    graphRight entries (addNode g r s) := by
  unfold addNode
  split
  · exact intern_right right (shaped.trans (build_mapped (canonical_right right) _).symm)
      (shaped.arity.trans (width_of_right right ‹_›))
  · split
    · obtain ⟨first, view, wide⟩ := right.1 _ _ ‹_›
      exact ⟨everywhere_store right.1
        ⟨shaped.trans first, shaped.trans view, shaped.arity.trans wide⟩, right.2⟩
    · exact right
  · exact right

theorem graph_of_right {shapes : List Shape} (all : shaped entries 1 shapes) :
    graphRight entries (graphOf shapes) := by
  suffices ∀ g k, graphRight entries g → shaped entries k shapes →
      graphRight entries (addEntries g k shapes) from this _ 1 ⟨nofun, nofun⟩ all
  clear all
  induction shapes with
  | nil => exact fun _ _ right _ => right
  | cons s shapes ih =>
    intro g k right all
    obtain ⟨first, rest⟩ : termIn entries (2 * k) = _ ∧ _ := List.cons.inj all
    have back : termIn entries (2 * k + 1) = (termIn entries (2 * k))⁻¹ := by
      simp [term_in_eq, show (2 * k + 1) / 2 = k by omega]
    refine ih _ _ (add_node_right (add_node_right right (first ▸ .refl _)) ?_) rest
    rw [back, first]
    exact (build_inverse ..).symm

end RPP.Checker
