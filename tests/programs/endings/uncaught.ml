let () = at_exit (fun () -> print_string "cleaned up")
let half, rest = (21, [])
let () = Printf.printf "%d, not flushed; " half
let first = List.hd rest + 1
let () = print_int first
