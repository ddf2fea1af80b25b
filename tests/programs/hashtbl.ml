(* Hashtbl: hidden bindings, hashes, and the order of the entries as a table grows. *)

let check name show compute =
  let outcome = try show (compute ()) with error -> "raises " ^ Printexc.to_string error in
  print_endline (name ^ ": " ^ outcome)

let int = string_of_int
let bool = string_of_bool
let unit () = "()"
let text s = "\"" ^ String.escaped s ^ "\""
let list show xs = "[" ^ String.concat "; " (List.map show xs) ^ "]"
let array show xs = list show (Array.to_list xs)
let option show = function None -> "None" | Some x -> "Some " ^ show x
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"

type key = Leaf | Node of key * string

let table = Hashtbl.create 1
let entries t = Hashtbl.fold (fun key value rest -> (key, value) :: rest) t []
let contents = list (pair int int)
let fill t = for i = 0 to 79 do Hashtbl.add t (i * i mod 61) i done

let shape t =
  let { Hashtbl.num_bindings; num_buckets; max_bucket_length; bucket_histogram } = Hashtbl.stats t in
  num_bindings :: num_buckets :: max_bucket_length :: Array.to_list bucket_histogram

let () =
  check "map" (list int) (fun () -> List.map Hashtbl.hash [0; 1; -1; max_int; min_int; 1 lsl 32]);
  check "map" (list int) (fun () -> List.map Hashtbl.hash [""; "a"; "ab"; "abc"; "abcd"; "abcde"; String.make 300 'x']);
  check "map" (list int) (fun () -> List.map Hashtbl.hash [Leaf; Node (Leaf, "a"); Node (Node (Leaf, "b"), "a")]);
  check "hash" (list int) (fun () ->
      [Hashtbl.hash (1, 2.5, 'c'); Hashtbl.hash (List.init 30 Fun.id); Hashtbl.hash [|Some 1; None|]]);
  check "find" int (fun () -> Hashtbl.find table 1);
  check "fill" contents (fun () -> fill table; entries table);
  check "iter" unit (fun () -> Hashtbl.iter (fun key _ -> print_string (int key ^ " ")) table);
  check "shape" (list int) (fun () -> shape table);
  check "find_all" (list int) (fun () -> Hashtbl.find_all table 1);
  check "replace" (list int) (fun () ->
      Hashtbl.replace table 1 100; Hashtbl.replace table 2 200; Hashtbl.find_all table 1);
  check "remove" int (fun () -> Hashtbl.remove table 1; Hashtbl.remove table 1000; Hashtbl.find table 1);
  check "find_opt" (list (option int)) (fun () -> [Hashtbl.find_opt table 2; Hashtbl.find_opt table 6]);
  check "mem" (list bool) (fun () -> [Hashtbl.mem table 2; Hashtbl.mem table 6]);
  check "copy" int (fun () -> let other = Hashtbl.copy table in Hashtbl.replace other 2 0; Hashtbl.find table 2);
  check "filter_map_inplace" contents (fun () ->
      Hashtbl.filter_map_inplace (fun k v -> if v mod 3 = 0 then Some (k + v) else None) table; entries table);
  check "length" int (fun () -> Hashtbl.length table);
  check "clear" (list int) (fun () -> Hashtbl.clear table; shape table);
  check "reset" (list int) (fun () -> Hashtbl.reset table; shape table);
  check "create" (list int) (fun () -> let large = Hashtbl.create 100 in fill large; shape large)

let () =
  let words = Hashtbl.create 8 in
  let count word = Hashtbl.replace words word (1 + try Hashtbl.find words word with Not_found -> 0) in
  List.iter count (String.split_on_char ' ' "the cat saw the dog and the dog saw a bird");
  check "words" (list (pair text int)) (fun () -> entries words)
