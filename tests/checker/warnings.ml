type shape = Dot | Line of int | Box of int * int
let a = function Dot -> 0 | Line _ -> 1 (* ! non-exhaustive-match: `Box (_, _)` *)
let b = function [] -> 0 | [ _ ] -> 1 (* ! non-exhaustive-match: `_ :: _ :: _` *)
let c = function true, _ -> 0 | _, true -> 1 (* ! non-exhaustive-match: `(false, false)` *)
let d = function 0 | 1 -> 0 (* ! non-exhaustive-match: `2` *)
let e = function 'a' .. 'z' -> 0 (* ! non-exhaustive-match: `'A'` *)
let f = function '\000' .. '\255' -> 0
let g = function n when n > 0 -> 0 (* ! non-exhaustive-match *)
let h (Some x) = x (* ! non-exhaustive-match: `None` *)
let i = function _ -> 0 | Dot -> 1 (* ! unused-case *)
let j = function Some (true | false) | None -> 0 | _ -> 1 (* ! unused-case *)
let k x = try x () with Not_found -> 0
let l x = match x () with Some y -> y | None | (exception Exit) -> 0
let m x = let y = 1 in x (* ! unused-variable *)
let n x = let _y = 1 and a, b = x in a
