(* The sorts: their results, where equal elements end up, and exactly which pairs they compare. *)

let comparisons = ref 0

let by_key (a, i) (b, j) =
  comparisons := ((!comparisons * 31) + (i * 1000) + j) mod 1_000_003;
  a - b

let in_place sort order elements =
  let array = Array.of_list elements in
  sort order array;
  Array.to_list array

let seed = ref 7

let sample size keys =
  List.init size (fun i ->
      seed := ((!seed * 1103515245) + 12345) land 0x7FFF_FFFF;
      (!seed / 65536 mod keys, i))

let sorts =
  [ ("List.sort", List.sort); ("List.stable_sort", List.stable_sort); ("List.fast_sort", List.fast_sort);
    ("List.sort_uniq", List.sort_uniq); ("Array.sort", in_place Array.sort);
    ("Array.stable_sort", in_place Array.stable_sort); ("Array.fast_sort", in_place Array.fast_sort) ]

let report (name, sort) =
  comparisons := 0;
  let places = ref 0 in
  for size = 0 to 33 do
    for keys = 1 to 4 do
      List.iter (fun (_, i) -> places := ((!places * 37) + i) mod 1_000_003) (sort by_key (sample size (keys * keys)))
    done
  done;
  Printf.printf "%s: comparisons %d, places %d," name !comparisons !places;
  List.iter (fun (key, i) -> Printf.printf " %d@%d" key i) (sort by_key (sample 12 4));
  print_newline ()

let () = List.iter report sorts
