let () = at_exit (fun () -> print_string "bye"; at_exit (fun () -> ()))
let () = print_string "unflushed "; try exit 7 with _ -> print_string "caught"
let () = print_string "unreached"
