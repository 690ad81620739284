/-!
# Terms

Terms, their arity and their inverse: Figures 1, 2 and 4 of the paper. All notation is scoped:
`open RPP` brings it in.
-/

namespace RPP

@[inherit_doc] scoped notation "ℕ" => Nat
@[inherit_doc] scoped notation "ℤ" => Int

/-- Figure 1: the Reversible Primitive Permutations, which the paper calls `rpp`. -/
inductive Term where
  /-- The identity on `n` wires. -/
  | Id (n : ℕ)
  /-- Sign change. -/
  | Ne
  /-- Successor. -/
  | Su
  /-- Predecessor. -/
  | Pr
  /-- Swap. -/
  | Sw
  /-- Series composition: `f`, and then `g`. -/
  | Co (f g : Term)
  /-- Parallel composition: `f` on the upper wires, and `g` on those below. -/
  | Pa (f g : Term)
  /-- Finite iteration: `f`, as many times as the first wire says. -/
  | It (f : Term)
  /-- Selection: `f`, `g` or `h`, as the first wire is positive, zero or negative. -/
  | If (f g h : Term)
  deriving DecidableEq, Inhabited

export Term (Id Ne Su Pr Sw Co Pa It If)

attribute [pp_nodot] It If

@[inherit_doc] scoped infixl:60 " ‖ " => Term.Pa
@[inherit_doc] scoped infixl:55 " ;; " => Term.Co

namespace Term

/-- Figure 2: how many wires a term acts on. -/
@[simp] def arity : Term → ℕ
  | Id n     => n
  | Ne       => 1
  | Su       => 1
  | Pr       => 1
  | Sw       => 2
  | f ‖ g    => f.arity + g.arity
  | f ;; g   => max f.arity g.arity
  | It f     => 1 + f.arity
  | If f g h => 1 + max (max f.arity g.arity) h.arity

/-- Figure 4: the inverse, written `f⁻¹`. -/
def inv : Term → Term
  | Id n     => Id n
  | Ne       => Ne
  | Su       => Pr
  | Pr       => Su
  | Sw       => Sw
  | f ‖ g    => inv f ‖ inv g
  | f ;; g   => inv g ;; inv f
  | It f     => It (inv f)
  | If f g h => If (inv f) (inv g) (inv h)

instance : Inv Term := ⟨inv⟩

/-- A term as it is written, in a context of precedence `outer`. -/
protected def format (outer : ℕ) : Term → Std.Format
  | Id n     => within 1023 f!"Id {n}"
  | Ne       => "Ne"
  | Su       => "Su"
  | Pr       => "Pr"
  | Sw       => "Sw"
  | f ‖ g    => within 60 (f.format 60 ++ " ‖" ++ .line ++ g.format 61)
  | f ;; g   => within 55 (f.format 55 ++ " ;;" ++ .line ++ g.format 56)
  | It f     => within 1023 f!"It {f.format 1024}"
  | If f g h => within 1023 f!"If {f.format 1024} {g.format 1024} {h.format 1024}"
where
  /-- Adds parentheses if the context binds more tightly than `inner`. -/
  within (inner : ℕ) (text : Std.Format) : Std.Format :=
    if inner < outer then .paren text else .fill text

instance : Repr Term := ⟨fun f outer => f.format outer⟩

end Term

export Term (arity inv)

variable (f g h : Term)

@[simp] theorem inv_eq : f.inv = f⁻¹ := rfl
@[simp] theorem inv_id (n : ℕ) : (Id n)⁻¹ = Id n := rfl
@[simp] theorem inv_ne : Ne⁻¹ = Ne := rfl
@[simp] theorem inv_su : Su⁻¹ = Pr := rfl
@[simp] theorem inv_pr : Pr⁻¹ = Su := rfl
@[simp] theorem inv_sw : Sw⁻¹ = Sw := rfl
@[simp] theorem inv_pa : (f ‖ g)⁻¹ = f⁻¹ ‖ g⁻¹ := rfl
@[simp] theorem inv_co : (f ;; g)⁻¹ = g⁻¹ ;; f⁻¹ := rfl
@[simp] theorem inv_it : (It f)⁻¹ = It f⁻¹ := rfl
@[simp] theorem inv_if : (If f g h)⁻¹ = If f⁻¹ g⁻¹ h⁻¹ := rfl

@[simp] theorem arity_inv : f⁻¹.arity = f.arity := by
  induction f <;> simp [*, Nat.max_comm]

@[simp] theorem inv_involute : f⁻¹⁻¹ = f := by
  induction f <;> simp [*]

end RPP
