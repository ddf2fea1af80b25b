exception Custom of int
let () =
  at_exit (fun () -> print_endline "never twice"); do_at_exit ();
  at_exit (fun () -> print_endline "last"); at_exit (fun () -> print_string "first, ");
  Printexc.register_printer (function Custom n -> Some ("custom " ^ string_of_int n) | _ -> None);
  Printexc.register_printer (function Custom 0 -> raise Exit | Custom 1 -> Some "one" | _ -> None);
  List.iter (fun e -> Printf.printf "%s / %s / %b\n" (Printexc.to_string e) (Printexc.to_string_default e) (Printexc.use_printers e = None))
    [Custom 0; Custom 1; Sys.Break; Sys_blocked_io];
  (try Printexc.print failwith "x" with Failure s -> print_string s);
  print_int (Printexc.catch succ 1);
  Printexc.print_backtrace stdout;
  Printf.printf "[%s] %b" (Printexc.get_backtrace ()) (Printexc.backtrace_status ());
  Printexc.record_backtrace true; Printf.printf " %b\n" (Printexc.backtrace_status ());
  Printf.printf "%s %b %b %b %b %b %b\n" Sys.os_type Sys.unix Sys.win32 Sys.cygwin !Sys.interactive
    (Sys.backend_type = Sys.Bytecode) (Sys.executable_name <> "");
  set_binary_mode_out stdout true; set_binary_mode_in stdin true;
  output_binary_int stdout 0x4f4b210a;
  (try print_int (input_binary_int stdin) with End_of_file -> print_endline "no input");
  let v = ([1; 2; 3; 4], "key", 2.5) in
  List.iter (Printf.printf "%d ") [Hashtbl.hash_param 2 100 v; Hashtbl.hash_param 10 2 v; Hashtbl.hash_param 0 0 v;
    Hashtbl.hash_param 10 0 7; Hashtbl.seeded_hash (-7) v; Hashtbl.seeded_hash_param 1000 1000 3 (List.init 300 succ)];
  Printf.printf "%h %h %h\n" (Float.fma 0.1 10. (-1.)) (Float.log2 10.) (Float.exp2 0.3);
  List.iter (fun x -> Printf.printf "%h %H %.0h %.2h %.15h %+h [%12h] [%012h] [%-12h] %#F\n" x x x x x x x x x x)
    [0.; -0.; 1.; 1.5; 2.5; 0.1; -255.99; 5e-324; 1e-310; max_float; infinity; neg_infinity; nan];
  Printf.printf "%n %l %L %N\n" 1 2 3 4
let () =
  let g = Random.State.make [|4; 2|] in
  let h = Random.State.copy g in
  for _ = 1 to 3 do
    Printf.printf "%d %d %d %ld %Ld %f %b %d\n" (Random.State.bits g) (Random.State.int g 10) (Random.State.full_int g max_int)
      (Random.State.int32 g 2000000000l) (Random.State.int64 g 5000000000000000000L) (Random.State.float g 2.) (Random.State.bool g)
      (Random.State.int (Random.State.make_self_init ()) 1)
  done;
  Random.set_state h;
  let saved = Random.get_state () in
  Printf.printf "%ld %Ld " (Random.int32 99l) (Random.int64 99L);
  print_int Random.State.(bits (copy h));
  let open Random in
  print_int (State.bits saved - State.bits h); print_newline ()
