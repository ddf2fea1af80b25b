main: R0 = 0
    jeq R0, R0, join
    Ra = 1
join: Rb = phi(R0, Ra)
    Rc = phi(Ra, R0)     // ! unassigned-register: some path
    Rd = phi(R0)         // ! phi-arity: has 1 operand, but its block has 2 predecessors
    Rb = Rb + Rb         // ! not-ssa: assigned twice
    Re = phi(R0, R0)     // ! not-ssa: must come first
    halt Ra              // ! unassigned-register: some path
