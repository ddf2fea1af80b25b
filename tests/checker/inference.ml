let s x y z = x z (y z) (* : val s : ('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c *)
let named (x : 'b) y = (y, x) (* : val named : 'b -> 'a -> 'a * 'b *)
let ( +++ ) a b = a @ b (* : val ( +++ ) : 'a list -> 'a list -> 'a list *)
let id x = x
let covariant = id [] (* : val covariant : 'a list *)
let weak = id id (* : val weak : '_weak1 -> '_weak1 *)
let settled = ref [] (* : val settled : int list ref *)
let () = settled := [ 1 ]
let () = settled := [ true ] (* ! type-mismatch *)
let left = ref None and right = ref None (* : val right : char option ref *)
let () = left := !right
let () = left := Some 'a'
let early = ref []
type late = Late
let () = early := [ Late ] (* ! type-mismatch: defined after *)
let by_match = match [] with nil -> (1 :: nil, true :: nil) (* : val by_match : int list * bool list *)
let bind r f = match r with Ok x -> f x | Error _ as e -> e
(* : val bind : ('a, 'b) result -> ('a -> ('c, 'b) result) -> ('c, 'b) result *)

type point = int * int
let move ((x, y) : point) : point = (x + 1, y) (* : val move : point -> point *)
type 'a nested = Flat of 'a | Deep of ('a * 'a) nested
let rec depth : 'a. 'a nested -> int = function Flat _ -> 0 | Deep n -> 1 + depth n (* : val depth : 'a nested -> int *)
let narrow : 'a. 'a -> 'a = fun x -> x + 1 (* ! type-mismatch: less general *)

type 'a box = { item : 'a; label : string }
type other = { label : int; size : int }
let relabel b = { b with item = 1 } (* : val relabel : 'a box -> int box *)
let latest r = r.label (* : val latest : other -> int *)
let chosen (r : 'a box) = r.label (* : val chosen : 'a box -> string *)
type first = Same | Only
type second = Same
let pick : first = Same (* : val pick : first *)
let report n = Printf.sprintf "%d %a %5.2f" n (* : val report : int -> (unit -> 'a -> string) -> 'a -> float -> string *)
let opened length = List.(length [ 1 ]) (* : val opened : 'a -> int *)
type 'a same = 'a
let kept (x : 'a same) : 'a = x (* : val kept : 'a same -> 'a *)
let qualified = (Option.Some 1, Result.Ok 1)
let expected_name (x : 'b) (y : 'a) = [ y; x ] (* : val expected_name : 'a -> 'a -> 'a list *)
type ('a, 'b) either = Both of 'a * int | Second of 'b
let retyped = function Both _ as x -> x | Second _ -> Second 1 (* : val retyped : ('a, 'b) either -> ('a, int) either *)
