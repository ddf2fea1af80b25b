type r = { mutable x : int; contents : int }
let built : r = { Nope.x = 2; contents = 1 } (* ! unbound-name: no module `Nope` *)
let read (r : r) = r.List.x (* ! unbound-name: has no field *)
let write (r : r) = r.Nope.x <- 1 (* ! unbound-name: no module `Nope` *)
let matched ({ Nope.x; _ } : r) = x (* ! unbound-name: no module `Nope` *)
let other (r : r) = r.Stdlib.contents (* ! type-mismatch *)
let of_cell cell = cell.Stdlib.contents (* : val of_cell : 'a ref -> 'a *)
type inline = C of { y : int }
let inline = C { Nope.y = 1 } (* ! unbound-name: no module `Nope` *)
let escaped (C r) = Some r (* ! type-mismatch: own record *)
let rebuilt (C r) = C r
type first = { n : int }
type second = { n : string }
let rec sum () = (make ()).n + 1 and make () : first = { n = 1 } (* : val sum : unit -> int *)
let size (first : first) = first.n
let piped = { n = 1 } |> size (* : val piped : int *)
