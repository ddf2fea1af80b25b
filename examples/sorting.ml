(* Plain OCaml works too.
   Running a .ml file prints only what it prints itself. *)

(** Puts `x` in its place in a sorted list. *)
let rec insert x sorted =
  match sorted with
  | first :: rest when first < x -> first :: insert x rest
  | _ -> x :: sorted

let sort items = List.fold_right insert items []

let () =
  let words = sort ["pear"; "apple"; "fig"] in
  print_endline (String.concat " " words)

(* Prints: apple fig pear *)
