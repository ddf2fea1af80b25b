let keep (type t) (x : t) = x (* : val keep : 't -> 't *)
let first : type a b. a -> b -> a = fun x _ -> x (* : val first : 'a -> 'b -> 'a *)
let fixed (type a) (x : a) = x + 1 (* ! type-mismatch: needs it to be `int` *)
let tied (type a b) (x : a) (y : b) = x = y (* ! type-mismatch: another such type *)
let escaped outer (type a) (x : a) = [outer; x] (* ! type-mismatch: a type from outside *)
let narrow : type a. a -> a = fun _ -> 1 (* ! type-mismatch: needs it to be `int` *)
let thrown (type a) (x : a) = let exception E of a in try raise (E 1) with E _ -> x (* ! type-mismatch *)

type 'a box = Empty | Full of 'a
type 'a swapped = 'a box = Full of 'a | Empty (* ! type-mismatch: does not repeat *)
type 'a special = 'a box = Empty | Full of int (* ! type-mismatch: does not repeat *)

exception Alias = Nowhere (* ! unbound-name: exception *)
exception Inline of { code : int }
let leak = function Inline r -> r | e -> raise e (* ! type-mismatch: own record *)

let wide = 2147483649l (* ! syntax-error: 32 bits *)
let partial = function 0L -> 1 (* ! non-exhaustive-match *)
let native = 1n (* ! unsupported: nativeint *)
let labelled = Option.value ~default:1 None (* ! unsupported: labelled *)
let file = open_in "data" (* ! unsupported: files *)
let once () = let f = let exception E in fun x -> x in (f 1, f true) (* ! type-mismatch *)
