let () =
  let number i = (i * 1103515245 + 12345) land 0xfffff in
  let numbers = Array.init 400_000 number in
  Array.sort compare numbers;
  let pairs = List.sort compare (List.init 200_000 (fun i -> (number i mod 1000, i))) in
  let words = List.sort compare (List.init 100_000 (fun i -> string_of_int (number i))) in
  Printf.printf "%d %d %s\n" numbers.(1000) (snd (List.nth pairs 1000)) (List.nth words 1000)
