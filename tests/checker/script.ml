#!/usr/bin/env ocaml
# 2 "script.ml"
(* see {|a"b|} and {id|*)|id} *)
let ( let* ) = Option.bind
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let add x y = let* x and* y in Some (x + y) (* : val add : int option -> int option -> int option *)
let () =
#9"other.ml"
  Printf.printf "%d\n" (Option.get (add (Some 1) (Some 2))) (* > 3 *)
