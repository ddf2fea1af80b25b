main:
    Rcount = 3
    Rc = 0
loop:
    jeq Rcount, Rc, done
    Rcount = Rc
    jmp loop
done:
    halt Rc
