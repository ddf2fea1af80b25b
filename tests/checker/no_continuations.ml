let one = cwcc (fun _ -> 1) (* ! unbound-name *)
let two = Stdlib.cwcc (fun _ -> 2) (* ! unbound-name *)
