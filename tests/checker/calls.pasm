// A routine is called twice, and what the first call left is no false alarm after the second.
double: Rx = Rx + Rx
    jmp *Rback

main: Rx = table
    R1 = 1
    Rx = Rx[R1]
    Rback = Return
    jmp double
Return: Rfirst = Rx
    Rback = second
    jmp double
second: Rx = Rx × Rfirst
    halt Rx              // > 392
table: data 0xff, −7
