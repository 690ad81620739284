import RPP.Stack.Emit.Layout

/-!
# The meaning of code

Code is run like steps, but for its calls: a subroutine sees all the caller's registers and cells,
and its way back in `$2`.
-/

namespace RPP.Stack.Emit

class Bodies where
  /-- This code may stand under the label. -/
  has : Label → Step → Prop

variable [Bodies]

/-- `Exec true` is a pair from the start of its body, and `Exec false` any code from its start. -/
inductive Exec : Bool → Step → State → State → Prop
  | skip {s} : Exec false .skip s s
  | seq {first rest s t u} : Exec false first s t → Exec false rest t u →
      Exec false (.seq first rest) s u
  | update {how target a b s} : Exec false (.update how target a b) s
      (s.set target (how.apply (s.reg target) (s.get a) (s.get b)))
  | exch {r address s value} : s.mem (s.reg address) = some value →
      Exec false (.exch r address) s ((s.store (s.reg address) (s.reg r)).set r value)
  | «show» {a s} : Exec false (.show a) s { s with out := s.get a :: s.out }
  | bypass {entry body exit s} : entry.holds s = false → exit.holds s = false →
      Exec false (.pair entry body exit) s s
  | enter {entry body exit s t} : entry.holds s = true → Exec true (.pair entry body exit) s t →
      Exec false (.pair entry body exit) s t
  | leave {entry body exit s t} : Exec false body s t → exit.holds t = true →
      Exec true (.pair entry body exit) s t
  | again {entry body exit s t u} : Exec false body s t → exit.holds t = false →
      entry.holds t = false → Exec true (.pair entry body exit) t u →
      Exec true (.pair entry body exit) s u
  | call {label wires backwards} {s t : State} : s.reg (.cpu 2) = 0 → t.reg (.cpu 2) = 0 →
      (∀ body way, Bodies.has label body →
        Exec false (body.inverseIf backwards) (s.set (.cpu 2) way) (t.set (.cpu 2) way)) →
      Exec false (.call label wires backwards) s t

variable {inside back : Bool} {code first rest : Step} {s t u : State}

omit [Bodies] in
theorem same_state (cpu : ∀ number, s.reg (.cpu number) = t.reg (.cpu number))
    (mem : ∀ address, s.mem address = t.mem address)
    (wire : ∀ number, s.reg (.wire number) = t.reg (.wire number) := by exact fun _ => rfl)
    (out : s.out = t.out := by rfl) : s = t :=
  State.ext (funext fun | .cpu _ => cpu _ | .wire _ => wire _) (funext mem) out

theorem Exec.to (run : Exec inside code s t) (same : t = u) : Exec inside code s u := same ▸ run

theorem Exec.andThen (a : Exec false first s t) (b : Exec false rest t u) :
    Exec false (first.andThen rest) s u := by
  unfold Step.andThen
  split
  · cases a; exact b
  · cases b; exact a
  · exact a.seq b

theorem Exec.andThen_inverse (b : Exec false rest.inverse s t) (a : Exec false first.inverse t u) :
    Exec false (first.andThen rest).inverse s u := by
  unfold Step.andThen
  split
  · cases a; exact b
  · cases b; exact a
  · exact b.seq a

/-- A pair with nothing in it may be left out. -/
theorem Exec.pair {entry exit} (run : Exec false (.pair entry (code.inverseIf back) exit) s t) :
    Exec false ((Build.pair (bif back then exit else entry) code
      (bif back then entry else exit)).inverseIf back) s t := by
  have idle {inside code s t} (run : Exec inside code s t) :
      code = .skip ∨ code = .pair entry .skip exit → s = t := by
    induction run <;> simp_all
  unfold Build.pair
  split
  · cases back <;> exact Exec.skip.to (idle run (.inr rfl))
  · cases back <;> exact run

/-- The code takes one state to the other, and its inverse takes it back. -/
structure Both (code : Step) (s t : State) : Prop where
  there : Exec false code s t
  back : Exec false code.inverse t s

namespace Both

theorem to (run : Both code s t) (same : t = u) : Both code s u := same ▸ run

theorem skip : Both .skip s s := ⟨.skip, .skip⟩

theorem seq (a : Both first s t) (b : Both rest t u) : Both (.seq first rest) s u :=
  ⟨a.there.seq b.there, b.back.seq a.back⟩

theorem inverse (run : Both code s t) : Both code.inverse t s :=
  ⟨run.back, by simpa using run.there⟩

theorem update {how target} {a b : Operand} (first : a ≠ .reg target := by simp)
    (second : b ≠ .reg target := by simp) :
    Both (.update how target a b) s (s.set target (how.apply (s.reg target) (s.get a) (s.get b))) :=
  ⟨.update, Exec.update.to (by simp [State.get_set_of_ne, first, second, Update.inverse_apply])⟩

theorem addTo {r amount} : Both (addTo r amount) s (s.set r (s.reg r + amount)) := update

theorem exch {r address value} (apart : address ≠ r) (found : s.mem (s.reg address) = some value) :
    Both (.exch r address) s ((s.store (s.reg address) (s.reg r)).set r value) := by
  refine ⟨.exch found, (Exec.exch (value := s.reg r) (by simp [apart])).to ?_⟩
  refine State.ext (funext fun other => ?_) (funext fun other => ?_) rfl
  · by_cases other = r <;> simp [*]
  · by_cases other = s.reg address <;> simp [*]

theorem around {s' t'} (before : Both first s s') (run : Both code s' t')
    (after : Both first t t') :
    Both (around first code) s t := before.seq (run.seq after.inverse)

end Both

theorem Exec.around {s' t'} (before : Both first s s')
    (run : Exec false (code.inverseIf back) s' t') (after : Both first t t') :
    Exec false ((around first code).inverseIf back) s t := by
  cases back
  · exact before.there.seq (run.seq after.back)
  · exact (before.inverse.back.seq run).seq after.back

end RPP.Stack.Emit
