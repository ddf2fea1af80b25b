let () =
  let lengths = Hashtbl.create 16 and seen = Hashtbl.create 16 in
  let rec length n =
    if n = 1 then 1
    else
      match Hashtbl.find_opt lengths n with
      | Some known -> known
      | None ->
        let found = 1 + length (if n mod 2 = 0 then n / 2 else 3 * n + 1) in
        Hashtbl.add lengths n found;
        found
  in
  let longest = ref 0 in
  for n = 1 to 200_000 do longest := max !longest (length n) done;
  for i = 1 to 2_000_000 do Hashtbl.replace seen (i mod 101, i * i mod 97) i done;
  Printf.printf "%d %d\n" !longest (Hashtbl.length seen)
