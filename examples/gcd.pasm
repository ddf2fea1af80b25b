// Euclid's algorithm. Hover a line for its live registers, and open the SSA lens to see a phi for Ra and one for Rb.
// Prints: 21
main:
    Ra = 1071
    Rb = 462
    R0 = 0
loop:
    jeq Rb, R0, done
    Rq = Ra / Rb
    Rq = Rq * Rb
    Rr = Ra - Rq
    Ra = Rb
    Rb = Rr
    jmp loop
done:
    halt Ra
