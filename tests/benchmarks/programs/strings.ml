let distance a b =
  let row = Array.init (String.length b + 1) (fun j -> j) in
  String.iteri (fun i x ->
      let diagonal = ref row.(0) in
      row.(0) <- i + 1;
      for j = 1 to String.length b do
        let best = min (min row.(j) row.(j - 1) + 1) (!diagonal + if x = b.[j - 1] then 0 else 1) in
        diagonal := row.(j);
        row.(j) <- best
      done) a;
  row.(String.length b)

let () =
  let text = Buffer.create 16 and counts = Hashtbl.create 16 in
  for i = 1 to 1_000_000 do Buffer.add_string text (string_of_int (i * i mod 1009) ^ " ") done;
  let text = Buffer.contents text in
  String.split_on_char ' ' text
  |> List.iter (fun word -> Hashtbl.replace counts word (try Hashtbl.find counts word + 1 with Not_found -> 1));
  Printf.printf "%d %d\n" (Hashtbl.length counts) (distance (String.sub text 0 3000) (String.sub text 500 3000))
