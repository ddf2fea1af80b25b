(* String and Char: results, bounds, and the order in which function arguments are called. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let unit () = "()"
let text s = "\"" ^ String.escaped s ^ "\""
let char = Char.escaped
let bytes b = text (Bytes.to_string b)
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"

let shown c = print_string (char c); c
let after change = let b = Bytes.of_string "01234" in change b; b
let sample = "aba\200"

let () =
  List.iter
    (fun s ->
      check "length" int (fun () -> String.length s);
      check "cat" text (fun () -> String.cat s (String.copy s));
      check "concat" text (fun () -> String.concat (", ") [s; String.empty; s]);
      check "split_on_char" (list text) (fun () -> String.split_on_char ' ' s);
      check "equal" (pair bool int) (fun () -> (String.equal s ("a b"), String.compare s ("a b")));
      check "iter" unit (fun () -> String.iter (fun c -> ignore (shown c)) s);
      check "iteri" unit (fun () -> String.iteri (fun i c -> print_int i; ignore (shown c)) s);
      check "map" text (fun () -> String.map (fun c -> Char.uppercase_ascii (shown c)) s);
      check "mapi" text (fun () -> String.mapi (fun i c -> if i = 1 then '_' else shown c) s);
      check "fold_left" int (fun () -> String.fold_left (fun n c -> (3 * n) + Char.code (shown c)) 0 s);
      check "fold_right" int (fun () -> String.fold_right (fun c n -> (3 * n) + Char.code (shown c)) s 0);
      check "for_all" bool (fun () -> String.for_all (fun c -> shown c <> ' ') s);
      check "exists" bool (fun () -> String.exists (fun c -> shown c = 'b') s);
      check "trim" text (fun () -> String.trim s);
      check "escaped" text (fun () -> String.escaped s);
      check "uppercase_ascii" (list text) (fun () -> [String.uppercase_ascii s; String.lowercase_ascii s]);
      check "capitalize_ascii" (list text) (fun () -> [String.capitalize_ascii s; String.uncapitalize_ascii s]);
      check "uppercase" (list text) (fun () ->
          [String.uppercase s; String.lowercase s; String.capitalize s; String.uncapitalize s]);
      check "index" (pair int int) (fun () -> (String.index s ' ', String.rindex s ' '));
      check "index_opt" (list (option int)) (fun () -> [String.index_opt s ' '; String.rindex_opt s ' ']);
      check "contains" bool (fun () -> String.contains s 'b'))
    [""; "a b"; " \t\012Ab  c\r\n"; "\233\"'\\\b\000\201"; "Zz"; "  "]

let () =
  List.iter
    (fun i ->
      check "get" char (fun () -> String.get sample i);
      check "make" text (fun () -> String.make i 'x');
      check "init" text (fun () -> String.init i (fun n -> shown (Char.chr (97 + n))));
      check "sub" text (fun () -> String.sub sample i 2);
      check "index_from" int (fun () -> String.index_from sample i 'a');
      check "index_from_opt" (option int) (fun () -> String.index_from_opt sample i 'a');
      check "rindex_from" int (fun () -> String.rindex_from sample i 'b');
      check "rindex_from_opt" (option int) (fun () -> String.rindex_from_opt sample i 'b');
      check "contains_from" bool (fun () -> String.contains_from sample i 'a');
      check "rcontains_from" bool (fun () -> String.rcontains_from sample i 'b');
      check "get_uint8" (pair int int) (fun () -> (String.get_uint8 sample i, String.get_int8 sample i));
      check "get_uint16_le" (list int) (fun () ->
          [String.get_uint16_le sample i; String.get_uint16_be sample i; String.get_uint16_ne sample i]);
      check "get_int16_le" (list int) (fun () ->
          [String.get_int16_le sample i; String.get_int16_be sample i; String.get_int16_ne sample i]))
    [-2; -1; 0; 2; 3; 4; 5]

let () =
  check "of_bytes" text (fun () -> String.of_bytes (String.to_bytes "copy"));
  check "unsafe_get" char (fun () -> String.unsafe_get "abc" 1);
  check "concat" text (fun () -> String.concat "-" [] ^ String.concat "-" ["one"]);
  check "length" int (fun () -> Bytes.length (String.create 3));
  check "blit" bytes (fun () -> after (fun b -> String.blit "abc" 1 b 2 2; String.set b 0 'x'; String.fill b 4 1 'y'));
  check "blit" bytes (fun () -> after (fun b -> String.blit "abc" 2 b 0 2));
  check "unsafe_blit" bytes (fun () ->
      after (fun b -> String.unsafe_blit "abc" 1 b 2 2; String.unsafe_set b 0 'x'; String.unsafe_fill b 4 1 'y'));
  check "UTF-8" int (fun () -> String.length "λ→")

let () =
  List.iter
    (fun code ->
      check "chr" char (fun () -> Char.chr code);
      check "char_of_int" char (fun () -> char_of_int code);
      check "map" (list int) (fun () ->
          List.map (fun f -> Char.code (f (Char.chr code))) [Char.lowercase_ascii; Char.uppercase_ascii]);
      check "map" (list int) (fun () ->
          List.map (fun f -> int_of_char (f (Char.chr code))) [Char.lowercase; Char.uppercase]);
      check "compare" (pair int bool) (fun () ->
          (Char.compare (Char.chr code) 'a', Char.equal (Char.unsafe_chr 97) (Char.chr code))))
    [-1; 0; 9; 34; 39; 64; 90; 92; 97; 127; 192; 215; 247; 254; 255; 256]
