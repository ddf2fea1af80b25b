let nested = ref []
let merged = ref []
let plain = ref []
type t = A
type number = int
let () = nested := [ [] ]
let () = nested := [ [ A ] ] (* ! type-mismatch: defined after *)
let later = ref []
let () = later := !merged
let () = later := [ A ] (* ! type-mismatch: defined after *)
let () = plain := [ (1 : number) ] (* : val plain : int list ref *)
let own = ref []
let () = own := [ A ] (* : val own : t list ref *)
