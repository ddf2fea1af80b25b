main: R1 = 1
    R2 = R1 + 1          // ! syntax-error: expected a register
    mov R1, R2           // ! syntax-error: expected an instruction
    R3 = 99999999999999999999   // ! syntax-error: 64 bits
    R4 = call nothing(R1)       // ! unbound-name
    R5 = call int_rem(R1)       // ! arity-mismatch: takes 2 operands
    jmp R1               // ! unknown-label
    jmp table            // ! unknown-label: labels data
main: halt R1            // ! duplicate-label
table: data 1, 2
