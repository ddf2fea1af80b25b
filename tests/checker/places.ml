let report f = try f () with Match_failure (_, line, column) -> Printf.printf "%d:%d\n" line column
let () = report (fun () -> (match 1 with 0 -> ())) (* ! non-exhaustive-match *) (* > 2:27 *)
let () = report (fun () -> let Some x = None in x) (* ! non-exhaustive-match *) (* > 3:27 *)
