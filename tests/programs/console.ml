(* Console input and output, and ending the program. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let unit () = "()"
let text s = "\"" ^ String.escaped s ^ "\""
let char = Char.escaped
let bytes b = text (Bytes.to_string b)
let option show = function None -> "None" | Some x -> "Some " ^ show x

let into read = let b = Bytes.make 6 '.' in read b; b

let () =
  print_char 'a';
  print_bytes (Bytes.make 2 'b');
  print_int (-3);
  print_float 4.;
  print_newline ();
  output_char stdout 'c';
  output_byte stdout 356;
  output_bytes stdout (Bytes.make 1 'e');
  output_substring stdout "efgh" 1 2;
  output stdout (Bytes.of_string "ghi") 1 2;
  output_string stdout "\n";
  flush stdout;
  check "output_substring" unit (fun () -> output_substring stdout "a" 1 1);
  check "empty" unit (fun () -> output stdout Bytes.empty 0 1)

let () =
  prerr_char 'a';
  prerr_string "b";
  prerr_bytes (Bytes.make 1 'c');
  prerr_int 1;
  prerr_float 2.;
  prerr_newline ();
  prerr_endline "d";
  output_string stderr "e\n";
  flush_all ()

let () =
  check "read_line" text (fun () -> read_line ());
  check "input_line" text (fun () -> input_line stdin);
  check "read_int" int (fun () -> read_int ());
  check "read_int" int (fun () -> read_int ());
  check "read_int_opt" (option int) (fun () -> read_int_opt ());
  check "read_float" string_of_float (fun () -> read_float ());
  check "read_float_opt" (option string_of_float) (fun () -> read_float_opt ());
  check "input_char" char (fun () -> input_char stdin);
  check "input_byte" int (fun () -> input_byte stdin);
  check "really_input_string" text (fun () -> really_input_string stdin 3);
  check "really_input" bytes (fun () -> into (fun b -> really_input stdin b 1 2));
  check "really_input" bytes (fun () -> into (fun b -> really_input stdin b 5 2));
  check "input" bytes (fun () -> into (fun b -> print_int (input stdin b 2 3)));
  check "input" bytes (fun () -> into (fun b -> print_int (input stdin b 7 0)));
  check "add_channel" text (fun () -> let b = Buffer.create 1 in Buffer.add_channel b stdin 2; Buffer.contents b);
  check "read_line" text (fun () -> read_line ());
  check "read_line" text (fun () -> read_line ());
  check "input_char" char (fun () -> input_char stdin);
  check "really_input_string" text (fun () -> really_input_string stdin 1);
  check "create" int (fun () -> input stdin (Bytes.create 1) 0 1);
  print_string "not lost";
  ignore (exit 0);
  print_string "never"
