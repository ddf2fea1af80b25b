let rec f = let rec a () = f 1 and b () = a () in let n = b () in fun x -> x + n (* ! invalid-recursion: needs *)
let rec l = let rec a = 1 :: l and b = 2 :: a in List.length b :: l (* ! invalid-recursion: needs *)
let rec l = 1 :: (match l with [] -> [] | rest -> rest) (* ! invalid-recursion: needs *)
let rec l = if true then 1 :: l else [] (* ! invalid-recursion: written as a function or as data *)
let rec f = let rec _a () = f 1 and b () = b () in let n = b () in fun x -> x + n (* ! invalid-recursion: needs *)
let rec a = lazy b and b = 3 (* ! invalid-recursion: needs *)
let rec a = let f = if true then fun () -> Lazy.force a () else ignore in lazy f (* ! invalid-recursion: written as *)
let rec f = let () = () in fun n -> f n (* ! invalid-recursion: written as *)
let rec floats = [| x |] and x = 1. (* ! invalid-recursion: needs *)
type point = { x : float }
let rec point = { x } and x = 1. (* ! invalid-recursion: needs *)
let ( let* ) x f = f x
let rec f = let n = (let* x = 1 in f x) in fun x -> x + n (* ! invalid-recursion: needs *)
