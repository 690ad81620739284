import RPP.Syntax

/-! # The grammar of a procedure of the whole language

`Programs/Spelling.lean` gives its meaning, and an example of every form. -/

namespace RPP.Programs.Written

/-- An expression or a condition. -/
declare_syntax_cat rpp_value (behavior := both)

/-- What a call runs. -/
declare_syntax_cat rpp_callee (behavior := both)

/-- A statement. -/
declare_syntax_cat rpp_command (behavior := both)

/-- A variable, a row or a cell. -/
syntax place := ident ("[" rpp_value "]")*

-- A leading sign that Lean lacks is `atomic`, or it would be read as a word.
scoped syntax:max num : rpp_value
scoped syntax:max atomic("⌜") term "⌝" : rpp_value
scoped syntax:max "(" rpp_value ")" : rpp_value
scoped syntax:max place : rpp_value
scoped syntax:max ident "(" rpp_value,* ")" : rpp_value
scoped syntax:max &"len " place : rpp_value
scoped syntax:max atomic("√") rpp_value:max : rpp_value
scoped syntax:max (priority := high) &"abs " rpp_value:max : rpp_value
scoped syntax:max (priority := high) &"unpair1 " rpp_value:max : rpp_value
scoped syntax:max (priority := high) &"unpair2 " rpp_value:max : rpp_value
scoped syntax:max (priority := high) &"min " "(" rpp_value ", " rpp_value ")" : rpp_value
scoped syntax:max (priority := high) &"max " "(" rpp_value ", " rpp_value ")" : rpp_value
scoped syntax:max (priority := high) &"mkpair " "(" rpp_value ", " rpp_value ")" : rpp_value
scoped syntax:max &"promised " ident rpp_value:max : rpp_value
scoped syntax:80 (name := powers) rpp_value:81 " ^ " rpp_value:75 : rpp_value
scoped syntax:75 "-" rpp_value:75 : rpp_value
scoped syntax:70 (name := products)
  rpp_value:70 (" * " <|> " / " <|> " % ") rpp_value:71 : rpp_value
scoped syntax:65 (name := sums) rpp_value:65 (" + " <|> " - " <|> " ∸ ") rpp_value:66 : rpp_value
scoped syntax:62 (name := shifts) rpp_value:62 (" << " <|> " >> ") rpp_value:63 : rpp_value
scoped syntax:60 (name := bitAnd) rpp_value:60 " & " rpp_value:61 : rpp_value
scoped syntax:58 (name := bitXor) rpp_value:58 " ⊕ " rpp_value:59 : rpp_value
scoped syntax:55 (name := bitOr) rpp_value:55 " ||| " rpp_value:56 : rpp_value
scoped syntax:50 (name := comparison)
  rpp_value:51 (" = " <|> " ≠ " <|> " < " <|> " ≤ " <|> " > " <|> " ≥ ") rpp_value:51 : rpp_value
scoped syntax:40 "¬" rpp_value:40 : rpp_value
scoped syntax:35 rpp_value:36 " ∧ " rpp_value:35 : rpp_value
scoped syntax:30 rpp_value:31 " ∨ " rpp_value:30 : rpp_value
scoped syntax:25 rpp_value:26 " → " rpp_value:25 : rpp_value
scoped syntax "if " rpp_value " then " rpp_value " else " rpp_value : rpp_value
scoped syntax (name := ranging) ("∑ " <|> "∏ " <|> "∀ " <|> "∃ ")
  ident " in " rpp_value ".." rpp_value ", " rpp_value : rpp_value

/-- One dimension of an array, with or without its length. -/
syntax dimension := "[" (rpp_value)? "]"

/-- A variable with its type. It holds integers unless it says otherwise. -/
syntax declaration := ident dimension* (" : " ("ℤ" <|> &"stack" <|> (&"word " num)))?

/-- A place that is `const` may be read by an index of its call. -/
syntax argument := (&"const ")? place

scoped syntax ident : rpp_callee
scoped syntax "‹" term "›" : rpp_callee
scoped syntax (priority := high) &"itself" : rpp_callee
scoped syntax &"member " num : rpp_callee

/-- Statements in sequence. -/
syntax statements := "{" sepBy(rpp_command, "; ") "}"

scoped syntax (name := update)
  place (" += " <|> " -= " <|> " ^= " <|> " *= " <|> " /= " <|> " <<= " <|> " >>= ") rpp_value
  (&" mod " rpp_value)? : rpp_command
scoped syntax &"negate " place : rpp_command
scoped syntax &"swap " place ", " place : rpp_command
scoped syntax &"push " place ", " place : rpp_command
scoped syntax &"pop " place ", " place : rpp_command
scoped syntax &"assert " rpp_value : rpp_command
scoped syntax "repeat " rpp_value statements : rpp_command
scoped syntax "for " rpp_value statements : rpp_command
scoped syntax "for " ident " in " (&"rev ")? rpp_value ".." rpp_value statements : rpp_command
scoped syntax "from " rpp_value statements &" loop " statements &" until " rpp_value : rpp_command
scoped syntax "if " rpp_value statements (" else " statements)? (&" fi " rpp_value)? : rpp_command
scoped syntax "local " declaration,+ statements : rpp_command
scoped syntax "local " declaration " = " rpp_value statements &" delocal " rpp_value : rpp_command
scoped syntax "with " statements " do " statements : rpp_command
scoped syntax &"call " rpp_callee "(" argument,* ")" : rpp_command
scoped syntax &"uncall " rpp_callee "(" argument,* ")" : rpp_command

end RPP.Programs.Written
