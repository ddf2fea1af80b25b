let say n = print_int n; n
let ( let* ) a f = f a
let ( and* ) a b = print_string "&"; (a, b)
let () = let* _ = say 1 and* _ = say 2 and* _ = say 3 in print_newline () (* > 12&3& *)
let () = ignore (( and* ) (say 1) (say 2)); print_newline () (* > 21& *)
let () = let _, _ = (say 1, say 2) in print_newline () (* > 21 *)
let () = let _, () = (say 1, print_int 2) in print_newline () (* > 12 *)
let () = match ((say 1, say 2) : int * int) with _, _ -> print_newline () (* > 12 *)
let rec _a = say 1 :: _b and _b = (print_int 2; [ 0 ]) and _c = say 3
let () = print_newline () (* > 231 *)
