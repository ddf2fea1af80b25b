let malloc x = x
let fine = malloc 1
let gone = unfold (* ! unbound-name *)
let field p = #1 p (* ! syntax-error *)
