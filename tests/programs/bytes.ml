(* Bytes: results, bounds, and which functions copy. *)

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
let sample = Bytes.of_string "aba\200"

let () =
  List.iter
    (fun s ->
      check "length" int (fun () -> Bytes.length s);
      check "cat" bytes (fun () -> Bytes.cat s (Bytes.copy s));
      check "concat" bytes (fun () -> Bytes.concat (Bytes.of_string ", ") [s; Bytes.empty; s]);
      check "split_on_char" (list bytes) (fun () -> Bytes.split_on_char ' ' s);
      check "equal" (pair bool int) (fun () ->
          (Bytes.equal s (Bytes.of_string "a b"), Bytes.compare s (Bytes.of_string "a b")));
      check "iter" unit (fun () -> Bytes.iter (fun c -> ignore (shown c)) s);
      check "iteri" unit (fun () -> Bytes.iteri (fun i c -> print_int i; ignore (shown c)) s);
      check "map" bytes (fun () -> Bytes.map (fun c -> Char.uppercase_ascii (shown c)) s);
      check "mapi" bytes (fun () -> Bytes.mapi (fun i c -> if i = 1 then '_' else shown c) s);
      check "fold_left" int (fun () -> Bytes.fold_left (fun n c -> (3 * n) + Char.code (shown c)) 0 s);
      check "fold_right" int (fun () -> Bytes.fold_right (fun c n -> (3 * n) + Char.code (shown c)) s 0);
      check "for_all" bool (fun () -> Bytes.for_all (fun c -> shown c <> ' ') s);
      check "exists" bool (fun () -> Bytes.exists (fun c -> shown c = 'b') s);
      check "trim" bytes (fun () -> Bytes.trim s);
      check "escaped" bytes (fun () -> Bytes.escaped s);
      check "uppercase_ascii" (list bytes) (fun () -> [Bytes.uppercase_ascii s; Bytes.lowercase_ascii s]);
      check "capitalize_ascii" (list bytes) (fun () -> [Bytes.capitalize_ascii s; Bytes.uncapitalize_ascii s]);
      check "uppercase" (list bytes) (fun () ->
          [Bytes.uppercase s; Bytes.lowercase s; Bytes.capitalize s; Bytes.uncapitalize s]);
      check "index" (pair int int) (fun () -> (Bytes.index s ' ', Bytes.rindex s ' '));
      check "index_opt" (list (option int)) (fun () -> [Bytes.index_opt s ' '; Bytes.rindex_opt s ' ']);
      check "contains" bool (fun () -> Bytes.contains s 'b'))
    (List.map Bytes.of_string [""; "a b"; " \t\012Ab  c\r\n"; "\233\"'\\\b\000\201"; "Zz"; "  "])

let () =
  List.iter
    (fun i ->
      check "get" char (fun () -> Bytes.get sample i);
      check "make" bytes (fun () -> Bytes.make i 'x');
      check "init" bytes (fun () -> Bytes.init i (fun n -> shown (Char.chr (97 + n))));
      check "sub" bytes (fun () -> Bytes.sub sample i 2);
      check "index_from" int (fun () -> Bytes.index_from sample i 'a');
      check "index_from_opt" (option int) (fun () -> Bytes.index_from_opt sample i 'a');
      check "rindex_from" int (fun () -> Bytes.rindex_from sample i 'b');
      check "rindex_from_opt" (option int) (fun () -> Bytes.rindex_from_opt sample i 'b');
      check "contains_from" bool (fun () -> Bytes.contains_from sample i 'a');
      check "rcontains_from" bool (fun () -> Bytes.rcontains_from sample i 'b');
      check "get_uint8" (pair int int) (fun () -> (Bytes.get_uint8 sample i, Bytes.get_int8 sample i));
      check "get_uint16_le" (list int) (fun () ->
          [Bytes.get_uint16_le sample i; Bytes.get_uint16_be sample i; Bytes.get_uint16_ne sample i]);
      check "get_int16_le" (list int) (fun () ->
          [Bytes.get_int16_le sample i; Bytes.get_int16_be sample i; Bytes.get_int16_ne sample i]))
    [-2; -1; 0; 2; 3; 4; 5]

let () =
  List.iter
    (fun i ->
      check "length" int (fun () -> Bytes.length (Bytes.create i));
      check "sub_string" text (fun () -> Bytes.sub_string sample i 1);
      check "set" bytes (fun () -> after (fun b -> Bytes.set b i 'x'));
      check "fill" bytes (fun () -> after (fun b -> Bytes.fill b i 2 'x'));
      check "blit" bytes (fun () -> after (fun b -> Bytes.blit b i b 1 3));
      check "blit_string" bytes (fun () -> after (fun b -> Bytes.blit_string "abc" 0 b i 3));
      check "sub" bytes (fun () -> Bytes.sub (Bytes.extend sample (-i) 1) 1 (3 - i));
      check "set_uint8" bytes (fun () -> after (fun b -> Bytes.set_uint8 b i 321; Bytes.set_int8 b 1 (-2)));
      check "map" (list bytes) (fun () ->
          List.map (fun set -> after (fun b -> set b i 0x14142)) [Bytes.set_uint16_le; Bytes.set_uint16_be]);
      check "map" (list bytes) (fun () ->
          List.map (fun set -> after (fun b -> set b i (-2))) [Bytes.set_int16_le; Bytes.set_int16_be]);
      check "map" (list bytes) (fun () ->
          List.map (fun set -> after (fun b -> set b i 258)) [Bytes.set_int16_ne; Bytes.set_uint16_ne]))
    [-1; 0; 2; 4; 5]

let () =
  check "unsafe_set" bytes (fun () ->
      after (fun b -> Bytes.unsafe_set b 0 (Bytes.unsafe_get b 4); Bytes.unsafe_fill b 3 2 'x'));
  check "unsafe_blit" bytes (fun () ->
      after (fun b -> Bytes.unsafe_blit b 0 b 1 2; Bytes.unsafe_blit_string "z" 0 b 4 1));
  check "unsafe_to_string" text (fun () -> Bytes.unsafe_to_string (Bytes.unsafe_of_string "same"));
  check "make" text (fun () -> let b = Bytes.make 2 'a' in let s = Bytes.to_string b in Bytes.set b 0 'b'; s);
  check "set" bytes (fun () -> after (fun b -> Bytes.set (Bytes.copy b) 0 'x'; Bytes.set (Bytes.concat b [b]) 1 'x'))
