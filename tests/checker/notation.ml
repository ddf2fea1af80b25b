let at_most a b = a ≤ b (* ! handout-notation: `<=` *)
let id = λx. x (* ! handout-notation: `fun` *)
let text = "≤" (* ≤ *)
